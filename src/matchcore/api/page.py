"""What only the page adds to a report: ranges, the core as a polygon, and the results to download."""

import base64
import gzip
from dataclasses import replace

from matchcore.api.figures import core_drawing
from matchcore.core.budget import SECONDS_WITH_QUANTITIES, has_quick_core, workload
from matchcore.core.questions.ranges import ranges
from matchcore.errors import LimitError, call_of, option
from matchcore.io.output import utf8
from matchcore.io.result_json import result_bytes
from matchcore.report.content.gathered import Content
from matchcore.report.figures.drawing import Drawing
from matchcore.report.page.writing import Download, page
from matchcore.results import Finding, Remedy, Result
from matchcore.work import limited_to, progress, seconds_left

# A range costs two LP solves. Unasked, a page finds all ranges of a small game and a few of a middling one.
SMALL_PLAYERS, SMALL_EDGES, MIDDLING_EDGES = 200, 5_000, 50_000
SOME_RANGES = 20
SECONDS = 30

PLAIN_BYTES = 500_000  # a larger result is packed
PACKED_BYTES = 6_000_000  # and one that is still larger is left out, as it would make the page slow to open
MOST_EDGES = 500_000  # beyond this workload it is left out without trying


def page_of(content: Content, title: str) -> bytes:
    content = _with_ranges(content) if _has_core(content) else content
    progress("writing the page")
    return utf8(page(content, title, _core(content), _downloads(content)))


def _has_core(content: Content) -> bool:
    """Whether the page is about a split, in a game that is known to have a stable one, with any subsidy."""
    result = content.result
    if content.subsidy or (
        isinstance(result, Finding) and (result.repair or (result.total == result.value and not result.excess))
    ):
        return True
    solved = None if isinstance(result, Remedy) else content.solved
    return solved is not None and solved.verdict in ("stable", "pairwise-stable")


def _with_ranges(content: Content) -> Content:
    game, parties, asked = content.result.game, content.scene.game, content.scene.centre
    naming = option("players", flag="--player")
    small = parties.graph.n <= SMALL_PLAYERS and game.graph.m <= SMALL_EDGES
    small |= game.ownership is not None and parties.graph.n <= SOME_RANGES
    is_large, seconds, ask = game.graph.m > MIDDLING_EDGES and not len(asked), None if len(asked) else SECONDS, naming
    if game.supply is not None:  # a single range can take hours, so naming players lifts no limit
        is_large, seconds, ask = not has_quick_core(game), SECONDS_WITH_QUANTITIES, call_of("ranges")
    if is_large:
        return replace(content, on_ranges=f"Ranges are left out for a game of this size. Ask for some with {ask}.")
    chosen = None if small else parties.labels(asked if len(asked) else content.order[:SOME_RANGES])
    with limited_to(seconds):
        try:
            found = ranges(game, chosen, subsidized=bool(content.subsidy))
        except LimitError as error:
            why = (
                error
                if seconds_left()
                else f"They took more than {seconds or SECONDS} seconds. Ask for some with {ask}."
            )
            return replace(content, on_ranges=f"Ranges are left out. {why}")
    among = f"{len(found.ranges):,} of the {parties.graph.n:,} {content.scene.role}s"
    some = f"Ranges were found for {among}. Ask for others with {naming}."
    return replace(content, ranges=found, on_ranges="" if small else some)


def _core(content: Content) -> Drawing | None:
    """The core as a polygon, for a game of three or for two players that were asked for."""
    scene = content.scene
    players = list(dict.fromkeys(scene.centre.tolist()))
    if content.ranges is None or content.ranges.subsidy or (scene.game.graph.n != 3 and len(players) != 2):
        return None
    try:
        return core_drawing(scene, [] if scene.game.graph.n == 3 else players)
    except LimitError:
        return None


def _downloads(content: Content) -> list[Download | None]:
    companions = {"solution": content.solution, "ranges": content.ranges, "remedy": content.remedy}
    others = (_download(each, stem) for stem, each in companions.items() if each and each is not content.proof)
    return [_download(content.proof, "result"), *others]


def _download(result: Result, stem: str) -> Download | None:
    if workload(result.game) > MOST_EDGES:
        return None
    saved, name, kind = b"".join(result_bytes(result)), f"{stem}.json", "json"
    if len(saved) > PLAIN_BYTES:
        saved, name, kind = gzip.compress(saved, 6, mtime=0), f"{name}.gz", "gzip"
    if len(saved) > PACKED_BYTES:
        return None
    address = f"data:application/{kind};base64,{base64.b64encode(saved).decode()}"
    return Download(name, address, f"{-(-len(saved) // 1000):,} kB")
