"""The answer to "what shape is the core?"."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from matchcore.exact import Vector
from matchcore.market import PerPlayer, Player
from matchcore.proof.certificates import Cover, Stability, SubsidyProof
from matchcore.results.base import Result
from matchcore.results.parts import Pairs
from matchcore.results.tables import Table, pairs_table, subsidy_fact, summary_table


@dataclass(frozen=True)
class Demand:
    """Players who can earn `earns` on their own by forming `pairs`."""

    players: tuple[Player, ...]
    pairs: Pairs
    earns: Fraction


@dataclass(frozen=True)
class PolytopeCertificate:
    stability: tuple[Stability, ...]  # for each vertex
    weights: Vector  # for the equations, and then for `balancing`
    balancing: tuple[Demand, ...]
    ceilings: tuple[Cover, ...] | None = None
    subsidy: SubsidyProof | None = None


@dataclass(frozen=True)
class Polytope(Result):
    """The core, as the hull of `vertices` and as the solutions of a system from which nothing can be left out.

    Each group in `equations` gets exactly what it earns, and each in `inequalities` at least that.
    With a `subsidy`, the core stands for the stable splits of the value and that least subsidy.
    """

    kind = "vertices"

    dimension: int
    value: Fraction
    vertices: tuple[PerPlayer, ...]
    equations: tuple[Demand, ...] = field(repr=False)
    inequalities: tuple[Demand, ...] = field(repr=False)
    matching: Pairs = field(repr=False)
    certificate: PolytopeCertificate = field(repr=False, compare=False)
    subsidy: Fraction | None = field(default=None, repr=False)

    def tables(self) -> list[Table]:
        points = [vertex.vector for vertex in self.vertices]
        demands = (*self.equations, *self.inequalities)
        system: dict[str, Sequence[object]] = {
            "players": [", ".join(map(str, demand.players)) for demand in demands],
            "get": ["exactly"] * len(self.equations) + ["at least"] * len(self.inequalities),
            "amount": [demand.earns for demand in demands],
        }
        # One row for each payoff, since a sheet has too few columns for all vertices.
        parties = self.game.parties
        payoffs: dict[str, Sequence[object]] = {
            "vertex": [number for number in range(1, len(points) + 1) for _ in parties.players],
            parties.role: parties.players * len(points),
            "amount": [amount for point in points for amount in point],
        }
        summary = summary_table(
            kind=self.kind, dimension=self.dimension, value=self.value, **subsidy_fact(self.subsidy)
        )
        matching = pairs_table("matching", self.matching)
        return [Table("vertices", payoffs), Table("constraints", system), matching, summary]
