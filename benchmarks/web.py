"""How fast the page answers in a real browser, beside the command line and the library. Prints Markdown tables.

With a path as its argument it takes the README's screenshot instead. It needs chromium and chromedriver.
"""

import base64
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import matchcore as mc
from matchcore.research import generate

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from web_page import Page, serving, start_browser

EDGES, PLAYERS, EDITS, RUNS = 100_000, 1_000, 20, 3
SECONDS = 5  # the time limit of `check`, which only searches reach
DEGREES = {"random": 10, "bipartite": 10, "geometric": 10, "power-law": 10, "grid": 4, "path": 2, "triangles": 3}

# Each clock runs in the page, from the event to the frame after its parts have been filled.
_WAITING = """
const filled = (...ids) => new Promise((resolve) => {
  const isFilled = () => ids.every((id) => document.querySelector(`#${id}[aria-busy=false] > .content > *`));
  new MutationObserver((_, observer) => isFilled() && (observer.disconnect(), resolve()))
    .observe(document.body, {subtree: true, attributes: true, childList: true});
});
const since = (start) => new Promise(requestAnimationFrame).then(() => (performance.now() - start) / 1000);
"""
_FROM_FILE = """
window.seconds = new Promise((resolve) => document.addEventListener("change", async () => {
  const start = performance.now();
  await filled("reading");
  document.getElementById("go-on").click();
  await filled("verdict", "listing", "picture");
  resolve(await since(start));
}, {capture: true, once: true}));
"""
_EDIT = """
const [row, amount] = arguments, input = document.querySelectorAll("#editor td input")[row], start = performance.now();
input.value = amount;
input.dispatchEvent(new Event("input", {bubbles: true}));
return Promise.all(["judgement", "leavers"].map((id) => filled(id).then(() => since(start))));
"""


def family(name: str, players: int) -> mc.Game:
    drawn = {"degree": DEGREES[name]} if DEGREES[name] == 10 else {}
    return generate(name, round(players**0.5) ** 2 if name == "grid" else players, seed=1, **drawn)


def files(browser: object, folder: Path) -> Iterator[str]:
    yield "| file | players | edges | command line, s | page, s | ratio |\n|---|--:|--:|--:|--:|--:|"
    for name, form in [*((name, "csv") for name in DEGREES), ("bipartite", "xlsx")]:
        game, path = family(name, 2 * EDGES // DEGREES[name]), folder / f"{name}.{form}"
        mc.write(game, path)
        command, shown = [], []
        for _ in range(RUNS):
            start = time.perf_counter()
            subprocess.run([sys.executable, "-m", "matchcore", "solve", path], capture_output=True, check=True)
            command.append(time.perf_counter() - start)
            with serving(folder / "temporary", "--no-browser") as server:  # a new one, which remembers no answer
                page = Page(browser, server, folder)
                time.sleep(2)  # someone looks for the file
                page.browser.execute_script(_WAITING + _FROM_FILE)
                page.find("input[data-takes=game]").send_keys(str(path))
                shown.append(page.browser.execute_script("return window.seconds"))
        one, other = statistics.median(command), statistics.median(shown)
        yield f"| {path.name} | {game.graph.n:,} | {game.graph.m:,} | {one:.2f} | {other:.2f} | {other / one:.1f} |"


def markets() -> Iterator[tuple[str, mc.Game, bool]]:
    yield from ((name, family(name, PLAYERS), False) for name in DEGREES)
    yield "geometric, with its subsidy", family("geometric", PLAYERS), True
    for name in ("bipartite", "random"):
        game = family(name, PLAYERS)
        yield f"{name}, 10 owners", game.layered({each: f"o{at % 10}" for at, each in enumerate(game.players)}), False
    game, draws = family("bipartite", PLAYERS), random.Random(1)
    yield "bipartite, capacity 3", mc.Game(game.edges, 3), False
    traders = sorted({each for edge in game.edges for each in edge[:2]})
    yield "bipartite, quantities", mc.Game(game.edges, quantities={at: draws.randint(1, 20) for at in traders}), False


def edits(browser: object, folder: Path) -> Iterator[str]:
    yield "| game | `check`, s | verdict, s | slowest | with the picture, s | slowest |\n|---|--:|--:|--:|--:|--:|"
    for name, game, subsidized in markets():
        mc.write(game, folder / "game.json")
        payoffs, draws = dict(mc.solve(game, subsidized=subsidized).as_agreed().payoffs), random.Random(1)
        checks, verdicts, pictures = [], [], []
        with serving(folder / "temporary", "--no-browser", str(folder / "game.json")) as server:
            page = Page(browser, server, folder).click("See the answer", "nav")
            if subsidized:
                page.control("subsidized").click()
            names = [row[0] for row in page.settle().click("Negotiate").rows("#editor")]
            payoffs = {str(party): paid for party, paid in payoffs.items()}
            for _ in range(EDITS):
                row = draws.randrange(len(names))
                payoffs[names[row]] = amount = int(payoffs[names[row]]) + draws.choice([-1, 1]) * draws.randint(2, 30)
                verdict, picture = page.browser.execute_script(_WAITING + _EDIT, row, str(amount))
                start = time.perf_counter()
                mc.check(game, payoffs, subsidized=subsidized, time_limit=SECONDS)
                checks.append(time.perf_counter() - start)
                verdicts.append(verdict)
                pictures.append(picture)
        cells = [summary(each) for each in (verdicts, pictures) for summary in (statistics.median, max)]
        yield f"| {name} | {statistics.median(checks):.3f} | {' | '.join(f'{each:.2f}' for each in cells)} |"


def screenshot(browser: object, folder: Path, path: Path) -> None:
    with serving(folder / "temporary", "--no-browser") as server:
        page = Page(browser, server, folder, 1280, 985).click("Shared loads").click("Negotiate")
        page.browser.execute_cdp_cmd("Emulation.setScrollbarsHidden", {"hidden": True})
        page.pay("Lyon", "900").pay("Turin", "1500")
        path.write_bytes(base64.b64decode(page.browser.execute_cdp_cmd("Page.captureScreenshot", {})["data"]))


def main() -> None:
    with tempfile.TemporaryDirectory() as name, start_browser() as browser:
        if sys.argv[1:]:
            return screenshot(browser, Path(name), Path(sys.argv[1]))
        browser.set_script_timeout(120)
        for table in (files, edits):
            for line in table(browser, Path(name)):
                print(line, flush=True)
            print()
    return None


if __name__ == "__main__":
    main()
