"""What a rule is given, and how its payoffs become a solution."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from matchcore.core.blossoms import Blossom
from matchcore.core.conflict import blocking_group
from matchcore.core.excess import best_component, worst_coalition
from matchcore.exact import Vector
from matchcore.game import Game, PerPlayer
from matchcore.proof.certificates import Cover
from matchcore.results.parts import Group
from matchcore.results.solution import Solution

if TYPE_CHECKING:
    from concurrent.futures import Executor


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
        base, game, blocking = self.base, self.game, None
        if base.conflict is not None:
            blocking = blocking_group(game, payoffs, base.matching.edges, base.conflict)
        elif cover is None:
            worst = worst_coalition(game.graph, payoffs)
            if worst.excess:
                players, edges = best_component(game.graph, payoffs, worst.edges)
                blocking = Group.of(game, payoffs, edges, players)
            else:
                cover = worst.cover
        certificate = replace(base.certificate, stable_payoffs=None if base.subsidy else base.payoffs, in_core=cover)
        split, in_core = PerPlayer(game, payoffs.reduced()), blocking is None
        return replace(base, rule=self.rule, payoffs=split, in_core=in_core, blocking=blocking, certificate=certificate)
