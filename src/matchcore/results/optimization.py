"""The answer to "which core point is best for this objective?"."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from matchcore.exact import text
from matchcore.market import PerPlayer, Player
from matchcore.proof.certificates import OptimizationCertificate
from matchcore.results.base import Result
from matchcore.results.parts import Pairs
from matchcore.results.tables import Table, pairs_table, subsidy_fact, summary_table


@dataclass(frozen=True)
class Condition:
    """at_least ≤ Σ coefficient·payoff ≤ at_most. A bound of None does not apply."""

    coefficients: Mapping[Player, Fraction]
    at_least: Fraction | None = None
    at_most: Fraction | None = None

    def __str__(self) -> str:
        terms = " ".join(
            f"{'-' if factor < 0 else '+'} {'' if abs(factor) == 1 else f'{text(abs(factor))}*'}{player}"
            for player, factor in self.coefficients.items()
        ).removeprefix("+ ")
        terms, low, high = terms or "0", self.at_least, self.at_most
        if low is None or high is None:
            return terms + "".join(
                f" {sign} {text(end)}" for sign, end in ((">=", low), ("<=", high)) if end is not None
            )
        return f"{terms} = {text(low)}" if low == high else f"{text(low)} <= {terms} <= {text(high)}"


@dataclass(frozen=True)
class Optimization(Result):
    """The core point that meets `conditions` and has the least (or greatest) Σ coefficient·payoff, its `objective`.

    If no core point meets the conditions, `feasible` is false and `conflict` lists some that cannot hold together.
    Where `irreducible` is true, leaving out any one of those lets the rest hold.
    With a `subsidy`, the core stands for the stable splits of the value and that least subsidy.
    """

    kind = "optimize"

    feasible: bool
    objective: Fraction | None
    payoffs: PerPlayer | None
    maximize: bool
    value: Fraction
    coefficients: PerPlayer = field(repr=False)
    conditions: tuple[Condition, ...] = field(repr=False)
    conflict: tuple[Condition, ...]
    irreducible: bool = field(repr=False)
    matching: Pairs = field(repr=False)
    certificate: OptimizationCertificate = field(repr=False, compare=False)
    subsidy: Fraction | None = field(default=None, repr=False)

    def tables(self) -> list[Table]:
        facts = {name: getattr(self, name) for name in ("kind", "feasible", "objective", "maximize", "value")}
        if self.payoffs is None:
            first = Table("conflict", {"condition": list(map(str, self.conflict))})
        else:
            columns = {"payoff": self.payoffs.vector, "coefficient": self.coefficients.vector}
            first = Table("players", {self.game.parties.role: self.game.parties.players, **columns})
        conditions = [Table("conditions", {"condition": list(map(str, self.conditions))})] * bool(self.conditions)
        summary = summary_table(**facts, **subsidy_fact(self.subsidy))
        return [first, *conditions, pairs_table("matching", self.matching), summary]
