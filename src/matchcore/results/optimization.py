"""The answer to "which core point is best for this objective?"."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from matchcore.exact import Vector, text
from matchcore.market import Game, PerPlayer, Player
from matchcore.proof.certificates import Cover, require
from matchcore.proof.floors import CoreFacts, LowerBound
from matchcore.results.base import Result
from matchcore.results.parts import Pairs
from matchcore.results.tables import Table, pairs_table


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

    def is_met(self, game: Game, payoffs: Vector) -> bool:
        amount = Vector.of(self.coefficients.values()).dot(payoffs.take(game.locate(self.coefficients)))
        return (self.at_least is None or amount >= self.at_least) and (self.at_most is None or amount <= self.at_most)


@dataclass(frozen=True)
class OptimizationCertificate:
    stability: Cover  # its loads are the payoffs; if the conditions cannot be met, some other core point
    multipliers: Vector  # for each condition: positive on its lower bound, negative on its upper
    floor: LowerBound  # for the objective (0 if there is a conflict), less the multiplied conditions
    witnesses: tuple[Cover, ...] = ()  # for each conflicting condition, a core point that meets all the others


@dataclass(frozen=True)
class Optimization(Result):
    """The core point that meets `conditions` and has the least (or greatest) Σ coefficient·payoff, its `objective`.

    If no core point meets the conditions, `feasible` is false and `conflict` lists some that cannot hold together.
    Where `irreducible` is true, leaving out any one of those lets the rest hold.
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

    def check_proof(self) -> None:
        facts, proof = CoreFacts(self.game.graph, self.matching.edges), self.certificate
        require(facts.value == self.value, "the matching earns another value")
        require(len(proof.multipliers) == len(self.conditions), "each condition needs one multiplier")
        point = facts.point_of(proof.stability)
        if not self.feasible:
            self._check_conflict(facts)
            return
        require(not (self.conflict or self.irreducible or proof.witnesses), "conditions that are met do not conflict")
        require(
            self.payoffs is not None and self.payoffs.vector == point, "the payoffs are not shown to be in the core"
        )
        require(all(each.is_met(self.game, point) for each in self.conditions), "the payoffs break a condition")
        require(self.coefficients.vector.dot(point) == self.objective, "the payoffs give another objective")
        losses = self.coefficients.vector.scaled(-1 if self.maximize else 1)
        require(self._floor(facts, losses) == losses.dot(point), "the objective is not shown to be the best")

    def _floor(self, facts: CoreFacts, losses: Vector) -> Fraction:
        """What losses·p is shown to reach at every core point that meets the conditions."""
        direction, promised = list(losses), Fraction(0)
        for condition, multiplier in zip(self.conditions, self.certificate.multipliers, strict=True):
            if multiplier:
                bound = condition.at_least if multiplier > 0 else condition.at_most
                require(bound is not None, "a multiplier rests on a bound that its condition lacks")
                promised += multiplier * (bound or 0)
                places = self.game.locate(condition.coefficients).tolist()
                for place, factor in zip(places, condition.coefficients.values(), strict=True):
                    direction[place] -= multiplier * factor
        return promised + facts.floor(Vector.of(direction), self.certificate.floor)

    def _check_conflict(self, facts: CoreFacts) -> None:
        proof = self.certificate
        require(self.payoffs is None and self.objective is None, "conditions that conflict leave no payoffs")
        used = tuple(each for each, multiplier in zip(self.conditions, proof.multipliers, strict=True) if multiplier)
        require(used == self.conflict, "the conflict lists other conditions than its proof uses")
        require(self._floor(facts, Vector.zeros(self.game.graph.n)) > 0, "the conditions are not shown to conflict")
        require(len(proof.witnesses) == len(used) * self.irreducible, "the conflict is not shown to be irreducible")
        for place, witness in enumerate(proof.witnesses):
            point, others = facts.point_of(witness), used[:place] + used[place + 1 :]
            require(
                all(each.is_met(self.game, point) for each in others), "a part of the conflict is not shown to hold"
            )

    def tables(self) -> list[Table]:
        facts = {name: [getattr(self, name)] for name in ("kind", "feasible", "objective", "maximize", "value")}
        if self.payoffs is None:
            first = Table("conflict", {"condition": list(map(str, self.conflict))})
        else:
            columns = {"payoff": self.payoffs.vector, "coefficient": self.coefficients.vector}
            first = Table("players", {"player": self.game.players, **columns})
        conditions = [Table("conditions", {"condition": list(map(str, self.conditions))})] * bool(self.conditions)
        return [first, *conditions, pairs_table("matching", self.matching), Table("summary", facts)]
