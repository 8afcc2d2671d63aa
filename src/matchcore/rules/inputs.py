"""What a rule is given, and how its payoffs become a solution."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from matchcore.core.conflict.finding import blocking_group
from matchcore.core.models import CoalitionModel
from matchcore.core.values.blossoms import Blossom
from matchcore.errors import LimitError
from matchcore.exact import Number, Vector
from matchcore.market import PerPlayer
from matchcore.proof.certificates import Stability
from matchcore.results import Estimate, RuleFigures, RuleName, Solution, SolutionCertificate
from matchcore.work import overdue

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from matchcore.core.programs.points import PayoffProgram


@dataclass(frozen=True)
class RuleOptions:
    target: Mapping[Any, Number] | None = None
    samples: int | None = None
    seed: int | None = None
    executor: "Executor | None" = None
    subsidized: bool = False


@dataclass(frozen=True, eq=False)
class RuleInput:
    """A rule is a function from this to a solution. The options suit the rule, and the model meets its needs."""

    rule: RuleName
    model: CoalitionModel
    base: Solution  # by the midpoint rule: the verdict, value, subsidy and matching are the same for all rules
    blossoms: Sequence[Blossom]  # the free blossoms that settled the verdict
    options: RuleOptions

    @property
    def stable(self) -> Vector:
        """Stable payoffs that total ν(N) + subsidy."""
        return (self.base.subsidized_payoffs or self.base.payoffs).vector

    def core(self) -> "PayoffProgram":
        """The stable splits that the rule picks from. Their subsidy, if one is allowed, is the base's."""
        program = self.model.core(subsidized=self.options.subsidized)
        if program.subsidy is not None and (self.base.conflict is None or program.subsidy.amount != self.base.subsidy):
            raise overdue("finding the least subsidy")
        return program

    def certificate(self, **proofs: Any) -> SolutionCertificate:
        """The base's, with the rule's proofs. Only a game with quantities still needs its extreme prices."""
        proof = self.base.certificate
        return replace(proof, midpoint=None if self.base.flows is None else proof.midpoint, **proofs)

    def picked(
        self,
        program: "PayoffProgram",
        point: Vector,
        cover: Stability | None,
        figures: RuleFigures = Solution.figures,
        **proofs: Any,
    ) -> Solution:
        """The solution for a point of that program. With a subsidy, the payoffs are that point scaled down to ν(N)."""
        if program.subsidy is None:
            return self.solution(point, cover, figures, **proofs)
        base = self.base
        found = self.solution(point.scaled(base.value / point.total()), cover, figures, **proofs)
        proof = replace(found.certificate, stable_payoffs=base.subsidized_payoffs)
        picked = replace(found.instability, subsidized_payoffs=PerPlayer(base.game.parties, point), subsidized=True)
        return replace(found, certificate=proof, instability=picked)

    def solution(
        self,
        payoffs: Vector,
        cover: Stability | None = None,
        figures: RuleFigures = Solution.figures,
        estimate: Estimate | None = None,
        **proofs: Any,
    ) -> Solution:
        """The solution with this split of ν(N), and whether it is in the core or who blocks it.

        A `cover` that shows the split to be stable saves a matching. `proofs` are the rule's fields of the certificate.
        """
        base, payoffs, blocking, cases, search = self.base, payoffs.reduced(), None, None, None
        if base.conflict is not None:
            blocking = blocking_group(base.game, payoffs, base.matching.edges, base.conflict)
        elif cover is None:
            worst = self.model.worst(payoffs, any_gain=True)
            if worst.excess:
                blocking = self.model.reason(base.game, payoffs, worst)
            else:
                cover, cases, search = worst.cover, worst.cases, worst.search
        proofs |= {"in_core": cover, "in_core_cases": cases, "stable_payoffs": None if base.subsidy else base.payoffs}
        proofs["ceilings"] = self.model.ceilings(*proofs.values())
        return replace(
            base,
            rule=self.rule,
            payoffs=PerPlayer(base.game.parties, payoffs),
            in_core=False if blocking else None if search and not search.finished else True,
            certificate=self.certificate(**proofs),
            instability=replace(base.instability, blocking=blocking),
            figures=figures,
            caveats=replace(base.caveats, estimate=estimate, split_search=search),
        )


def require_at_most(most: int, players: str, count: int, done: str, instead: str) -> None:
    """A rule's limit. `players` says which are counted, and `done` what is done for so many."""
    if count > most:
        raise LimitError(f"{done} for up to {most:,} {players}, and this game has {count:,}. {instead}")
