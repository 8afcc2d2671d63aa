"""What a rule is given, and how its payoffs become a solution."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from matchcore.core.conflict.finding import blocking_group
from matchcore.core.values.blossoms import Blossom
from matchcore.core.values.worst import Worst, best_component, worst_coalition
from matchcore.exact import Vector
from matchcore.market import Game, PerPlayer
from matchcore.proof.certificates import Cover
from matchcore.results import Group, Solution
from matchcore.work import until_time_is_up

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from matchcore.core.searches.worst import WorstSearch


@dataclass(frozen=True, eq=False)
class Request:
    """A rule is a function from a request to a solution. `solve` has checked that the options suit the rule."""

    rule: str
    base: Solution  # by the midpoint rule: the verdict, value, subsidy and matching are the same for all rules
    blossoms: Sequence[Blossom]  # the free blossoms that settled the verdict
    target: Vector | None = None
    samples: int | None = None
    seed: int | None = None
    executor: "Executor | None" = None

    @property
    def game(self) -> Game:
        return self.base.game

    @property
    def stable(self) -> Vector:
        """Stable payoffs that total ν(N) + subsidy."""
        return (self.base.subsidized_payoffs or self.base.payoffs).vector

    def solution(self, payoffs: Vector, cover: Cover | None = None) -> Solution:
        """The solution with this split of ν(N), and whether it is in the core or who blocks it.

        A `cover` that shows the split to be stable saves a matching.
        """
        base, game = self.base, self.game
        certificate = replace(base.certificate, stable_payoffs=None if base.subsidy else base.payoffs, in_core=cover)
        split = PerPlayer(game, payoffs.reduced())
        plain = replace(base, rule=self.rule, payoffs=split, in_core=True, blocking=None, certificate=certificate)
        if base.conflict is not None:
            blocking = blocking_group(game, payoffs, base.matching.edges, base.conflict)
            return replace(plain, in_core=False, blocking=blocking)
        return plain if cover is not None else _judged(plain)


def _judged(solution: Solution) -> Solution:
    game, payoffs, proof = solution.game, solution.payoffs.vector, solution.certificate
    worst: Worst | WorstSearch
    if game.graph.capacity.max() <= 2:
        worst, cases, search = worst_coalition(game.graph, payoffs), None, None
    else:
        from matchcore.core.searches import worst as searching

        worst = searching.WorstSearch(game.graph, payoffs, [proof.stability], solution.matching.edges)
        with until_time_is_up():
            worst.run(any_gain=True)
        cases, search = worst.cases, worst.search
    if worst.excess:
        players, edges = best_component(game.graph, payoffs, worst.edges)
        return replace(solution, in_core=False, blocking=Group.of(game, payoffs, edges, players))
    proof = replace(proof, in_core=worst.cover, in_core_cases=cases)
    return replace(
        solution, in_core=None if search and not search.finished else True, certificate=proof, split_search=search
    )
