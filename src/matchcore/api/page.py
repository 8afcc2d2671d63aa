"""`matchcore.write_report`: working out all that a page says about a result, for `report/page/` to lay out."""

import base64
import gzip
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from matchcore.api.figures import core_drawing
from matchcore.api.solving import solve
from matchcore.core.questions.ranges import ranges
from matchcore.deal.contracts import contracts
from matchcore.deal.rounding import cover_of_payoffs
from matchcore.errors import InputError, LimitError, option
from matchcore.files import PathLike, write_whole
from matchcore.io.output import utf8
from matchcore.io.result_json import result_bytes
from matchcore.market import Game, Player
from matchcore.report.figures.drawing import Drawing
from matchcore.report.figures.scene import scene_of
from matchcore.report.page.content import Download, PageContent, player_order
from matchcore.report.page.writing import page
from matchcore.results import Finding, Ranges, Result, Solution, verified
from matchcore.work import limited_to, progress, searches_taking, seconds_left

# A range costs two LP solves. Unasked, a page finds all ranges of a small game and a few of a middling one.
SMALL_PLAYERS, SMALL_EDGES, MIDDLING_EDGES = 200, 5_000, 50_000
SOME_RANGES = 20
SECONDS = 30

PLAIN_BYTES = 500_000  # a larger result is packed
PACKED_BYTES = 6_000_000  # and one that is still larger is left out, as it would make the page slow to open
MOST_EDGES = 500_000  # beyond this it is left out without trying


def write_report(
    subject: Game | Result,
    path: PathLike,
    *,
    title: str | None = None,
    players: Iterable[Player] | None = None,
    time_limit: float | None = None,
) -> None:
    """Save one HTML page on a result, or on a game's default solution. It works offline, and holds the result's JSON.

    For a proposal, pass the result of `check`. The page adds contracts and core ranges: those of all players of a
    small game, and else of `players` or of the 20 that matter most. The ranges take most of the time.
    After `time_limit` seconds it raises `LimitError`.

    >>> write_report(Game([("a", "b", 4), ("b", "c", 6)]), "report.html", title="Three partners")
    """
    if not isinstance(subject, Game | Result):
        raise InputError(f"write_report takes a game or a result of matchcore, not a {type(subject).__name__}.")
    with limited_to(time_limit):
        if isinstance(subject, Game):
            with searches_taking(1 / 2):
                subject = solve(subject)
        else:
            verified(subject)  # the page will say that it holds
        content = _content_of(subject, players)
        progress("writing the page")
        html = page(content, title or "Stability report", _core(content), _downloads(content))
    write_whole(path, [utf8(html)])


def _content_of(result: Result, players: Iterable[Player] | None = None) -> PageContent:
    scene = scene_of(result)
    if players is not None:
        scene = replace(scene, centre=scene.game.locate(players))
    content = PageContent(result, scene, player_order(scene), ranges=result if isinstance(result, Ranges) else None)
    if isinstance(result, Solution):
        signed, side_payments = result.contracts, result.side_payments
        if signed is None and result.game.ownership is None:
            signed, side_payments = contracts(result.matching, result.payoffs.vector, cover=cover_of_payoffs(result))
        return _with_ranges(replace(content, contracts=signed, side_payments=side_payments), result.verdict)
    return _on_proposal(content, result) if isinstance(result, Finding) else content


def _on_proposal(content: PageContent, finding: Finding) -> PageContent:
    if finding.total == finding.value and finding.game.ownership is None:
        matching, payoffs = finding.certificate.best_matching, finding.payoffs.vector
        signed, side_payments = contracts(matching, payoffs)
        content = replace(content, contracts=signed, side_payments=side_payments)
    if finding.repair is not None or (finding.total == finding.value and not finding.excess):
        return _with_ranges(content, "stable")
    if (solution := _alternative(finding)) is None:
        return content
    return _with_ranges(replace(content, solution=solution), solution.verdict)


def _alternative(finding: Finding) -> Solution | None:
    """The stable split nearest to a proposal where that is quick, and else the default one. None if it is unproved."""
    game, solution = finding.game, None
    with suppress(LimitError):
        solution = solve(game, time_limit=SECONDS if game.graph.capacity.max() > 2 or game.ownership else None)
        if solution.in_core and game.graph.m <= SMALL_EDGES:
            solution = solve(game, "nearest", target=finding.payoffs, time_limit=SECONDS)
    return solution if solution and solution.search is None and solution.split_search is None else None


def _with_ranges(content: PageContent, verdict: str) -> PageContent:
    game, parties, asked = content.result.game, content.scene.game, content.scene.centre
    if verdict not in ("stable", "pairwise-stable"):
        return content
    naming = option("players", flag="--player")
    small = parties.graph.n <= SMALL_PLAYERS and game.graph.m <= SMALL_EDGES
    small |= game.ownership is not None and parties.graph.n <= SOME_RANGES
    if game.graph.m > MIDDLING_EDGES and not len(asked):
        return replace(content, on_ranges=f"Ranges are left out for a game of this size. Ask for some with {naming}.")
    chosen = None if small else parties.labels(asked if len(asked) else content.order[:SOME_RANGES])
    with limited_to(None if len(asked) else SECONDS):
        try:
            found = ranges(game, chosen)
        except LimitError as error:
            why = error if seconds_left() else f"They took more than {SECONDS} seconds. Ask for some with {naming}."
            return replace(content, on_ranges=f"Ranges are left out. {why}")
    among = f"{len(found.ranges):,} of the {parties.graph.n:,} {content.scene.role}s"
    some = f"Ranges were found for {among}. Ask for others with {naming}."
    return replace(content, ranges=found, on_ranges="" if small else some)


def _core(content: PageContent) -> Drawing | None:
    """The core as a polygon, for a game of three or for two players that were asked for."""
    scene = content.scene
    players = list(dict.fromkeys(scene.centre.tolist()))
    if content.ranges is None or (scene.game.graph.n != 3 and len(players) != 2):
        return None
    try:
        return core_drawing(scene, [] if scene.game.graph.n == 3 else players)
    except LimitError:
        return None


def _downloads(content: PageContent) -> list[Download | None]:
    companions = {"solution": content.solution, "ranges": content.ranges}
    others = (_download(each, stem) for stem, each in companions.items() if each and each is not content.result)
    return [_download(content.result, "result"), *others]


def _download(result: Result, stem: str) -> Download | None:
    if result.game.graph.m > MOST_EDGES:
        return None
    saved, name, kind = b"".join(result_bytes(result)), f"{stem}.json", "json"
    if len(saved) > PLAIN_BYTES:
        saved, name, kind = gzip.compress(saved, 6, mtime=0), f"{name}.gz", "gzip"
    if len(saved) > PACKED_BYTES:
        return None
    address = f"data:application/{kind};base64,{base64.b64encode(saved).decode()}"
    return Download(name, address, f"{-(-len(saved) // 1000):,} kB")
