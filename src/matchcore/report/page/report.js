"use strict";
// Sorting and searching. The rows are all in the page; this only orders and hides them, and never writes markup.

const collator = new Intl.Collator(undefined, { numeric: true });
const MORE_ROWS = 200;

// Without case and accents, so that "zurich" finds "Zürich".
const folded = (words) => words.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function comparison(column, numeric, direction) {
  if (!numeric) {
    return (one, other) => direction * collator.compare(one.texts[column], other.texts[column]);
  }
  // Empty cells stay at the end.
  const key = (row) => direction * (row.ranks[column] ?? direction * Number.MAX_SAFE_INTEGER);
  return (one, other) => key(one) - key(other);
}

function enliven(section) {
  const body = section.querySelector("tbody");
  const search = section.querySelector("input");
  const more = section.querySelector(".more");
  const headings = [...section.querySelectorAll("th")];
  const first = Number(section.dataset.first);
  const printed = Number(section.dataset.printed);
  const rows = [...body.rows].map((element) => ({
    element,
    texts: [...element.cells].map((cell) => cell.textContent),
    ranks: [...element.cells].map((cell) => cell.dataset.rank),
  }));
  let inView = first;

  function matching() {
    const wanted = folded(search?.value ?? "").trim();
    if (!wanted) return rows;
    rows.forEach((row) => (row.folded ??= row.texts.map(folded)));
    // A row that starts with the very name comes before those that only mention it.
    return rows
      .filter((row) => row.folded.some((text) => text.includes(wanted)))
      .sort((one, other) => (other.folded[0] === wanted) - (one.folded[0] === wanted));
  }

  function show() {
    const found = matching();
    const placed = found.slice(0, Math.max(inView, printed)).map((row, place) => {
      row.element.hidden = false;
      row.element.className = place < inView ? "" : "later";
      return row.element;
    });
    body.replaceChildren(...placed);
    const status = (shown) => {
      if (shown >= rows.length) return "";
      const of = found.length.toLocaleString("en");
      if (found === rows) return `${shown} of ${of} rows.`;
      return `${shown < found.length ? `${shown} of ` : ""}${of} matching row${found.length === 1 ? "" : "s"}.`;
    };
    section.querySelector(".count").textContent = status(Math.min(inView, found.length));
    section.querySelector(".printed").textContent = status(placed.length);
    more.hidden = inView >= found.length;
  }

  headings.forEach((heading, column) => {
    heading.addEventListener("click", () => {
      const numeric = heading.classList.contains("n");
      const before = heading.getAttribute("aria-sort");
      const descending = before ? before === "ascending" : numeric;
      headings.forEach((each) => each.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
      rows.sort(comparison(column, numeric, descending ? -1 : 1));
      show();
    });
  });
  if (search) {
    search.hidden = false;
    search.addEventListener("input", () => {
      inView = first;
      show();
    });
  }
  more.addEventListener("click", () => {
    inView += MORE_ROWS;
    show();
  });
  show();
}

document.querySelectorAll(".listing").forEach(enliven);

// A figure that is wider than the screen opens on its middle.
document.querySelectorAll("figure").forEach((figure) => {
  figure.scrollLeft = (figure.scrollWidth - figure.clientWidth) / 2;
});
