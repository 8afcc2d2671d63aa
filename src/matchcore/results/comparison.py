"""The answers to "what if the market changed?" and "what if each player in turn left?"."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from matchcore.proof.rows import Anyone, Departure, Edit, PayoffChange
from matchcore.results.base import Result
from matchcore.results.solution import Solution
from matchcore.results.tables import Table, matching_table, record_columns

_COMPARED = ("verdict", "value", "subsidy", "rule")


@dataclass(frozen=True)
class Comparison(Result):
    """The solutions `before` and `after` some `edits`, by one rule, and how they differ.

    `payoff_changes` lists the payoffs that change, the largest change first. `formed` and `ended` are pairs.
    """

    kind = "what-if"

    edits: tuple[Edit, ...] = field(repr=False)
    value_change: Fraction
    payoff_changes: tuple[PayoffChange, ...] = field(repr=False)
    formed: tuple[tuple[Anyone, Anyone], ...] = field(repr=False)
    ended: tuple[tuple[Anyone, Anyone], ...] = field(repr=False)
    before: Solution
    after: Solution

    def tables(self) -> list[Table]:
        summary: dict[str, list[object]] = {"when": ["before", "after"]}
        summary |= {name: [getattr(self.before, name), getattr(self.after, name)] for name in _COMPARED}
        matchings = (matching_table(f"matching_{when}", getattr(self, when)) for when in ("before", "after"))
        changes = Table("payoff_changes", record_columns(PayoffChange, self.payoff_changes))
        return [changes, *matchings, Table("summary", summary)]


@dataclass(frozen=True)
class Departures(Result):
    """What happens when each player alone leaves, the largest marginal contribution first.

    The certificate is a solution for each departure. On a large game each is checked and then let go, and it is None.
    """

    kind = "departures"

    departures: tuple[Departure, ...] = field(repr=False)
    before: Solution
    certificate: tuple[Solution, ...] | None = field(repr=False, compare=False)

    @cached_property
    def unproved(self) -> tuple[str, ...]:
        if self.certificate is None:
            return *(f"before.{name}" for name in self.before.unproved), "departures"
        return super().unproved

    def tables(self) -> list[Table]:
        columns = record_columns(Departure, self.departures)
        for name in ("loses_most", "gains_most"):
            columns[name] = ["" if player is None else player for player in columns[name]]
        summary = {name: [getattr(self.before, name)] for name in _COMPARED}
        return [Table("departures", columns, ("player", "loses_most", "gains_most")), Table("summary", summary)]
