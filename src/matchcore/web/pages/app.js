// The page's choices live in its address. This file keeps the controls and the parts in step with them. It computes
// nothing, and the only markup that it writes is what the server rendered.

const plan = JSON.parse(document.body.dataset.plan);
const views = new Map(plan.views);
const dialog = document.querySelector("dialog");
const GONE = "matchcore serve does not answer. If it was stopped, start it again and open the address that it prints.";

const groupOf = (key) => key.split(":", 1)[0];
const pastedName = (key) => `pasted-${key}.txt`;
const all = (selector) => [...document.querySelectorAll(selector)];
const copyOf = (id) => document.getElementById(id).content.firstElementChild.cloneNode(true);

// Choices

let choices = new URLSearchParams(location.hash ? location.hash.slice(1) : plan.start);
let typingIn = null; // the key whose keystrokes share one entry of the history

const step = () => (choices.has("game") && all("[data-step]").some((each) => each.dataset.step === choices.get("step"))
  ? choices.get("step")
  : "bring");

// Never empty, since a tab with no choices at all is given those that the server was started with.
const addressOf = (chosen) => `#${String(chosen) || "step=bring"}`;

function forget(name) {
  for (const key of [...choices.keys()]) if (key === name || groupOf(key) === name) choices.delete(key);
}

function choose(changes, typing = null) {
  const before = String(choices);
  const entries = Object.entries(changes);
  for (const [key, value] of entries) {
    if ((choices.get(key) ?? "") === value) continue;
    (plan.outdates[key] ?? plan.outdates[groupOf(key)] ?? []).forEach(forget);
  }
  for (const [key, value] of entries) {
    forget(key);
    if (value) choices.set(key, value);
  }
  if (String(choices) === before) return;
  history[typing && typing === typingIn ? "replaceState" : "pushState"](null, "", addressOf(choices));
  typingIn = typing;
  dismiss();
  refresh();
}

// Another market starts afresh. A file of the same name is a corrected one, and keeps what was chosen for it.
function begin(changes) {
  const nameOf = (file) => file?.slice(file.indexOf("/"));
  const isCorrected = Object.keys(changes).length === 1 && nameOf(changes.game) === nameOf(choices.get("game"))
    && nameOf(changes.game) !== `/${pastedName("game")}`;
  const others = isCorrected ? [] : [...choices.keys()];
  const inSheets = [...choices.keys()].filter((key) => isCorrected && key !== "game" && choices.get(key) === choices.get("game"));
  const kept = [...choices].filter(([key]) => inSheets.includes(groupOf(key)));
  const moved = kept.map(([key, value]) => [key, inSheets.includes(key) ? changes.game : value]);
  choose({ ...Object.fromEntries([...others.map((key) => [key, ""]), ...moved]), ...changes });
}

function fillControls(evenFocused = false) {
  for (const control of all("input[name], select[name]")) {
    const value = choices.get(control.name);
    if (control.type === "checkbox") {
      control.checked = value !== null;
    } else if (control.options) {
      if (value && ![...control.options].some((option) => option.value === value)) control.add(new Option(value));
      control.value = value ?? control.options[0].value;
    } else if (evenFocused || control !== document.activeElement) {
      control.value = value ?? control.defaultValue;
    }
    control.classList.toggle("chosen", value !== null);
  }
}

// Work

async function post(address, body) {
  try {
    return await (await fetch(address, { method: "POST", body })).json();
  } catch {
    return { failure: GONE };
  }
}

// Changes only what differs, and keeps the element with the focus, so that typing goes on undisturbed.
function mend(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (!old.contains(document.activeElement) || old.nodeName !== fresh.nodeName || old.id !== fresh.id) {
    old.replaceWith(fresh);
    return;
  }
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  mendChildren(old, fresh);
}

function mendChildren(old, fresh) {
  const [olds, freshes] = [[...old.childNodes], [...fresh.childNodes]];
  freshes.forEach((child, at) => (at < olds.length ? mend(olds[at], child) : old.append(child)));
  olds.slice(freshes.length).forEach((child) => child.remove());
}

// A place on the page that shows the progress of a job, and then its reply.
class Slot {
  constructor(id) {
    this.element = document.getElementById(id);
    [this.status, this.content] = this.element.children;
    this.watcher = null;
  }

  // The reply, or null once it is not wanted. Each request waits a moment at the server, so this needs no timer.
  async work(view, asked, isWanted) {
    const watcher = (this.watcher = crypto.randomUUID());
    const bar = copyOf("working");
    const [words, meter, clock, cancel] = bar.children;
    let reply;
    let isCancelled = false;
    cancel.onclick = () => (isCancelled = true);
    do {
      reply = await post(`work/${view}`, JSON.stringify({ choices: asked, watcher }));
      if (!reply.progress) break;
      const { doing, done, total, seconds } = reply.progress;
      const told = `${doing[0].toUpperCase()}${doing.slice(1)}…`;
      if (words.textContent !== told) words.textContent = told; // or a screen reader would say it again
      clock.textContent = `${seconds} s`;
      if (total) meter.value = done / total;
      else meter.removeAttribute("value");
      if (!bar.isConnected) this.status.replaceChildren(bar);
    } while (isWanted() && !isCancelled);
    if (reply.progress) await post("leave", JSON.stringify({ watcher }));
    if (bar.contains(document.activeElement)) this.element.focus();
    bar.remove();
    if (this.watcher === watcher) this.watcher = null;
    if (!isWanted()) return null;
    return reply.progress ? { failure: "The work was cancelled." } : reply;
  }

  show(html) {
    const fresh = document.createElement("template");
    fresh.innerHTML = html;
    for (const each of fresh.content.querySelectorAll("details[id]")) each.open ||= document.getElementById(each.id)?.open;
    const focused = this.content.contains(document.activeElement) && document.activeElement;
    mendChildren(this.content, fresh.content);
    if (focused && !focused.isConnected) (document.getElementById(focused.id) ?? this.element).focus({ preventScroll: true });
    // The policy forbids styles in markup.
    for (const each of this.content.querySelectorAll("[data-style]")) each.style.setProperty(...each.dataset.style.split(": "));
    for (const each of this.content.querySelectorAll("figure")) each.scrollLeft = (each.scrollWidth - each.clientWidth) / 2;
    fillControls();
  }

  fail(message, again) {
    const box = copyOf("failed");
    box.firstElementChild.textContent = message;
    box.querySelector("button").onclick = () => {
      this.element.focus();
      this.clear();
      again();
    };
    this.content.replaceChildren(box);
  }

  clear() {
    this.show("");
  }
}

const usedBy = (view) => Object.fromEntries([...choices].filter(([key]) => view.uses.includes(groupOf(key))).sort());

class Part extends Slot {
  constructor(name, view) {
    super(name);
    Object.assign(this, { name, view, shown: null, flight: null, hasFailed: false });
  }

  // What it should show, or null if it is not on this step.
  get wanted() {
    if (!this.view.steps.includes(step())) return null;
    return [...choices.keys()].some((key) => this.view.needs.includes(groupOf(key))) ? JSON.stringify(usedBy(this.view)) : "";
  }

  markIfOutdated() {
    if (this.wanted === "" && this.shown !== "") this.settle("", { html: "" });
    this.element.ariaBusy = this.wanted !== null && this.wanted !== this.shown;
  }

  settle(wanted, reply) {
    this.shown = wanted;
    this.hasFailed = Boolean(reply.failure || reply.refused);
    if (reply.failure) {
      this.fail(reply.failure, () => {
        this.shown = null;
        refresh();
      });
    } else {
      this.show(reply.html);
    }
    this.element.ariaBusy = false;
  }

  // One job at a time: while someone types, the next starts when the last has ended or has been given up.
  async update(isCurrent) {
    while (this.flight) await this.flight;
    const wanted = this.wanted;
    if (!isCurrent() || wanted === null || wanted === this.shown) return;
    this.flight = this.work(this.name, usedBy(this.view), () => this.wanted === wanted).then((reply) => {
      this.flight = null;
      if (reply) this.settle(wanted, reply);
    });
    await this.flight;
  }
}

const parts = [...views].filter(([, view]) => view.steps.length).map(([name, view]) => new Part(name, view));
const action = new Slot("action");
let turns = 0;
const queued = new Set();
let queue = Promise.resolve();
let opener = null; // the button to which the focus returns

async function refresh(evenFocused = false) {
  const turn = ++turns;
  showStep();
  fillControls(evenFocused);
  parts.forEach((part) => part.markIfOutdated());
  const [first, ...others] = parts.filter((part) => part.wanted !== null);
  for (const part of [first, ...others]) {
    if (turn !== turns) return;
    if (part !== first && first.hasFailed) {
      part.settle(null, { html: "" });
    } else {
      const updated = part.update(() => turn === turns);
      if (!part.view.is_aside) await updated;
    }
  }
}

function showStep() {
  const focused = document.activeElement;
  for (const each of all("[data-on]")) each.hidden = !each.dataset.on.split(" ").includes(step());
  for (const each of all("[data-unless]")) each.hidden = choices.has(each.dataset.unless);
  for (const each of all("[data-if]")) each.hidden = !choices.has(each.dataset.if);
  for (const each of all("[data-step]")) {
    each.ariaCurrent = each.dataset.step === step() ? "step" : null;
    each.disabled = each.dataset.step !== "bring" && !choices.has("game");
  }
  if (focused.closest("[hidden]")) {
    document.querySelector("main").focus({ preventScroll: true });
    scrollTo(0, 0);
  }
  const explains = choices.has("party") && views.get("explanation").steps.includes(step());
  if (explains && !dialog.open) dialog.showModal();
  if (!explains && dialog.open) dialog.close();
}

function dismiss() {
  if (action.element.contains(document.activeElement)) (opener?.offsetParent ? opener : document.querySelector("main")).focus();
  action.clear();
}

// The work of buttons, one after the other, each on the choices of the moment when it was pressed.
function act(name, given) {
  const asked = usedBy(views.get(name));
  const job = JSON.stringify([name, asked, given]);
  if (queued.has(job)) return;
  queued.add(job);
  if (!action.element.contains(document.activeElement)) opener = document.activeElement;
  action.element.ariaBusy = true;
  queue = queue.then(() => carryOut(name, asked, given)).finally(() => {
    queued.delete(job);
    action.element.ariaBusy = queued.size > 0;
  });
}

// A file is still wanted if the choices that it is made from change meanwhile. New choices are not.
async function carryOut(name, asked, given) {
  const isWanted = () => given.paper || given.template || JSON.stringify(usedBy(views.get(name))) === JSON.stringify(asked);
  if (queued.size === 1) dismiss();
  const reply = await action.work(name, { ...asked, ...given }, isWanted);
  if (reply?.failure) action.fail(reply.failure, () => act(name, given));
  else if (reply?.html) action.show(reply.html);
  else if (reply?.set) choose(reply.set);
  else if (reply?.start) begin(reply.start);
  else if (reply?.download) {
    Object.assign(document.createElement("a"), { href: `download?file=${encodeURIComponent(reply.download)}`, download: "" }).click();
  }
  if (reply?.failure || reply?.html) action.element.focus();
}

async function bring(key, file) {
  if (!file) return;
  dismiss();
  action.status.textContent = `Taking ${file.name}…`;
  const isTooLarge = file.size > plan.most_bytes;
  const reply = isTooLarge
    ? { failure: `${file.name} is above the limit of ${plan.most_bytes.toLocaleString("en")} bytes. Give a smaller part of the data.` }
    : await post(`upload?name=${encodeURIComponent(file.name.toWellFormed?.() ?? file.name)}`, file);
  action.status.textContent = "";
  if (reply.failure) action.fail(reply.failure, () => bring(key, file));
  else (key === "game" ? begin : choose)({ [key]: reply.file });
}

const pasted = (key, cells) => cells.trim() && bring(key, new File([cells], pastedName(key)));

// Events

const on = (kind, selector, handle) => document.addEventListener(kind, (event) => {
  const element = event.target.closest?.(selector);
  if (element) handle(element, event);
});

on("click", "[data-set]", (button) => choose(JSON.parse(button.dataset.set)));
on("click", "[data-do]", (button) => act(button.dataset.do, JSON.parse(button.dataset.with)));
on("click", "[data-pasted]", (button) => pasted(button.dataset.pasted, button.previousElementSibling.value));
on("click", "[data-copy]", (button) => navigator.clipboard.writeText(document.querySelector(button.dataset.copy).textContent));
on("click", "#dismiss", dismiss);
on("input", "[data-live]", ({ name, value, defaultValue }) => choose({ [name]: value === defaultValue ? "" : value }, name));
on("change", "[name]:not([data-live])", (control) => {
  choose({ [control.name]: control.type === "checkbox" ? (control.checked ? "yes" : "") : control.value });
});
on("change", "input[type=file]", (input) => {
  bring(input.dataset.takes, input.files[0]);
  input.value = "";
});
on("submit", "form[data-group]", (form, event) => {
  event.preventDefault();
  const names = [...form.querySelectorAll("[data-name]")].map((input) => input.value);
  choose({ [`${form.dataset.group}:${JSON.stringify(names)}`]: form.querySelector("[data-value]")?.value ?? "yes" });
  form.reset();
});
on("paste", "body", (_, { target, clipboardData }) => {
  if (step() !== "bring" || target.matches("input") || target.value) return;
  const key = target.closest("[data-takes]")?.dataset.takes ?? "game";
  // A spreadsheet also offers a picture of its cells, so the text comes first.
  if (!pasted(key, clipboardData.getData("text/plain"))) bring(key, clipboardData.files[0]);
});
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  const key = event.target.closest?.("[data-takes]")?.dataset.takes ?? (step() === "bring" && "game");
  if (key) bring(key, event.dataTransfer.files[0]);
});
dialog.addEventListener("close", () => dialog.open || choose({ party: "" }));
addEventListener("popstate", () => {
  choices = new URLSearchParams(location.hash.slice(1));
  typingIn = null;
  dismiss();
  refresh(true);
});
addEventListener("pagehide", () => {
  for (const { watcher } of [...parts, action]) {
    if (watcher) navigator.sendBeacon("leave", JSON.stringify({ watcher, reloading: true }));
  }
});

history.replaceState(null, "", addressOf(choices));
refresh();
