"""The answer to "how little and how much can each player get in the core?"."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from matchcore.market import PerPlayer, Player
from matchcore.proof.certificates import RangesCertificate
from matchcore.results.base import Result
from matchcore.results.parts import Pairs
from matchcore.results.tables import Table, pairs_table, subsidy_fact, summary_table


@dataclass(frozen=True)
class Side:
    """One side of a market, the greatest `total` that it can get in the core, and a core point that gives it that."""

    players: tuple[Player, ...]
    total: Fraction
    payoffs: PerPlayer = field(repr=False)


@dataclass(frozen=True)
class Ranges(Result):
    """Each player's least and greatest payoff in the core. `sides` has the best for each side of a market.

    With a `subsidy`, the core stands for the stable splits of the value and that least subsidy.
    """

    kind = "ranges"

    value: Fraction
    ranges: Mapping[Player, tuple[Fraction, Fraction]]
    sides: tuple[Side, ...] = field(repr=False)
    matching: Pairs = field(repr=False)
    certificate: RangesCertificate = field(repr=False, compare=False)
    subsidy: Fraction | None = field(default=None, repr=False)

    def tables(self) -> list[Table]:
        lows, highs = zip(*self.ranges.values(), strict=True)
        tables = [Table("ranges", {self.game.parties.role: list(self.ranges), "low": lows, "high": highs})]
        if self.sides:
            side_of = {player: number for number, side in enumerate(self.sides, 1) for player in side.players}
            best = {f"best_for_side_{number}": side.payoffs.vector for number, side in enumerate(self.sides, 1)}
            players = self.game.players
            tables.append(Table("sides", {"player": players, "side": list(map(side_of.get, players)), **best}))
        summary = summary_table(kind=self.kind, value=self.value, **subsidy_fact(self.subsidy))
        return [*tables, pairs_table("matching", self.matching), summary]
