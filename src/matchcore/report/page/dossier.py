"""Everything that a page says about a result, worked out before any of it is laid out."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from matchcore.api.solving import solve
from matchcore.core.questions.ranges import ranges
from matchcore.deal.contracts import contracts
from matchcore.deal.rounding import cover_of_payoffs
from matchcore.errors import LimitError
from matchcore.exact import Index
from matchcore.market import PerPlayer, Player
from matchcore.report.amounts import places_for
from matchcore.report.figures.scene import Scene, scene_of
from matchcore.results import Contracts, Finding, Ranges, Result, Solution
from matchcore.work import limited_to, seconds_left

# A range costs two LP solves. Unasked, a page finds all ranges of a small game and a few of a middling one.
SMALL_PLAYERS, SMALL_EDGES, MIDDLING_EDGES = 200, 5_000, 50_000
SOME_RANGES = 20
SECONDS = 30


@dataclass(frozen=True)
class Dossier:
    result: Result
    scene: Scene
    order: Index  # all players: those asked for, then the marked ones, then by payoff
    solution: Solution | None = None  # beside a proposal that fails: the verdict, and a stable split if there is one
    ranges: Ranges | None = None
    on_ranges: str = ""  # why some or all are missing
    contracts: Contracts | None = None
    side_payments: PerPlayer | None = None

    @property
    def places(self) -> int:
        """The decimal places of the unit, which amounts keep even where they are zeros."""
        rounding = self.result.rounding if isinstance(self.result, Solution) else None
        return 0 if rounding is None else places_for([rounding.unit])


def dossier_of(result: Result, players: Iterable[Player] | None = None) -> Dossier:
    scene = scene_of(result)
    if players is not None:
        scene = replace(scene, centre=scene.game.locate(players))
    dossier = Dossier(result, scene, _order(scene), ranges=result if isinstance(result, Ranges) else None)
    if isinstance(result, Solution):
        signed, side_payments = result.contracts, result.side_payments
        if signed is None:
            signed, side_payments = contracts(result.matching, result.payoffs.vector, cover=cover_of_payoffs(result))
        return _with_ranges(replace(dossier, contracts=signed, side_payments=side_payments), result.verdict)
    return _on_proposal(dossier, result) if isinstance(result, Finding) else dossier


def _order(scene: Scene) -> Index:
    count = scene.game.graph.n
    order = np.arange(count) if scene.payoffs is None else np.argsort(-scene.payoffs.numerators, kind="stable")
    standing = np.zeros(count, dtype=np.int8)
    standing[scene.mark.players] = -1
    standing[scene.centre] = -2
    return order[np.argsort(standing[order], kind="stable")]


def _on_proposal(dossier: Dossier, finding: Finding) -> Dossier:
    if finding.total == finding.value:
        matching, payoffs = finding.certificate.best_matching, finding.payoffs.vector
        signed, side_payments = contracts(matching, payoffs)
        dossier = replace(dossier, contracts=signed, side_payments=side_payments)
    if finding.repair is not None or (finding.total == finding.value and not finding.excess):
        return _with_ranges(dossier, "stable")
    if (solution := _alternative(finding)) is None:
        return dossier
    return _with_ranges(replace(dossier, solution=solution), solution.verdict)


def _alternative(finding: Finding) -> Solution | None:
    """The stable split nearest to a proposal where that is quick, and else the default one. None if it is unproved."""
    game, solution = finding.game, None
    with suppress(LimitError):
        solution = solve(game, time_limit=SECONDS if game.graph.capacity.max() > 2 else None)
        if solution.in_core and game.graph.m <= SMALL_EDGES:
            solution = solve(game, "nearest", target=finding.payoffs, time_limit=SECONDS)
    return solution if solution and solution.search is None and solution.split_search is None else None


def _with_ranges(dossier: Dossier, verdict: str) -> Dossier:
    game, asked = dossier.scene.game, dossier.scene.centre
    if verdict not in ("stable", "pairwise-stable"):
        return dossier
    small = game.graph.n <= SMALL_PLAYERS and game.graph.m <= SMALL_EDGES
    if game.graph.m > MIDDLING_EDGES and not len(asked):
        return replace(dossier, on_ranges="Ranges are left out for a game of this size. Ask for some with --player.")
    chosen = None if small else game.labels(asked if len(asked) else dossier.order[:SOME_RANGES])
    with limited_to(None if len(asked) else SECONDS):
        try:
            found = ranges(game, chosen)
        except LimitError as error:
            why = error if seconds_left() else f"They took more than {SECONDS} seconds. Ask for some with --player."
            return replace(dossier, on_ranges=f"Ranges are left out. {why}")
    some = f"Ranges were found for {len(found.ranges):,} of the {game.graph.n:,} players. Ask for others with --player."
    return replace(dossier, ranges=found, on_ranges="" if small else some)
