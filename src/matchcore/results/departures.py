"""The answer to "what if each player in turn left?"."""

from dataclasses import dataclass, field, fields
from fractions import Fraction

from matchcore.errors import LimitError
from matchcore.market import Player
from matchcore.proof.certificates import require
from matchcore.results.base import Result
from matchcore.results.comparison import Edit, changes_of, edits_between, places_in, require_alike
from matchcore.results.solution import Solution
from matchcore.results.tables import Table


@dataclass(frozen=True)
class Departure:
    """The market without one `player`, and the two other players whose payoffs fall and rise most, if any do.

    `proved` is false where capacities above 2 left the verdict or the subsidy to a MIP search.
    """

    player: Player
    value: Fraction
    marginal_contribution: Fraction
    verdict: str
    subsidy: Fraction
    loses_most: Player | None
    loss: Fraction
    gains_most: Player | None
    gain: Fraction
    proved: bool

    @staticmethod
    def of(player: Player, before: Solution, after: Solution) -> "Departure":
        """Internal: what these two solutions show."""
        onward, players = places_in(after.game, before.game), before.game.players
        changes = changes_of(before, after, onward)
        changes.numerators[onward < 0] = 0
        loser, winner = int(changes.numerators.argmin()), int(changes.numerators.argmax())
        loss, gain = -changes[loser], changes[winner]
        outcome = after.value, before.value - after.value, after.verdict, after.subsidy
        affected = players[loser] if loss else None, loss, players[winner] if gain else None, gain
        return Departure(player, *outcome, *affected, after.search is None)


@dataclass(frozen=True)
class Departures(Result):
    """What happens when each player alone leaves, the largest marginal contribution first.

    The certificate is a solution for each departure. On a large game each is checked and then let go, and it is None.
    """

    kind = "departures"

    departures: tuple[Departure, ...] = field(repr=False)
    before: Solution
    certificate: tuple[Solution, ...] | None = field(repr=False, compare=False)

    def check_proof(self) -> None:
        if self.certificate is None:
            raise LimitError(
                "This table of departures holds no proof, as that would be too large. "
                "For one that does, name fewer players with --drop."
            )
        self.before.check_proof()
        require(len(self.certificate) == len(self.departures) > 0, "each departure needs one solution")
        require(len({row.player for row in self.departures}) == len(self.departures), "a player leaves twice")
        contributions = [row.marginal_contribution for row in self.departures]
        require(contributions == sorted(contributions, reverse=True), "the largest contribution is not first")
        for departure, after in zip(self.departures, self.certificate, strict=True):
            require_alike(self.game, self.before, after)
            left = Edit("player", (departure.player,), Fraction(self.game.capacity[departure.player]), None)
            require(edits_between(self.game, after.game) == (left,), "a solution is not of the game less its player")
            after.check_proof()
            require(departure == Departure.of(departure.player, self.before, after), "a figure differs from its proof")

    def tables(self) -> list[Table]:
        columns = {each.name: [getattr(row, each.name) for row in self.departures] for each in fields(Departure)}
        for name in ("loses_most", "gains_most"):
            columns[name] = ["" if player is None else player for player in columns[name]]
        summary = {name: [getattr(self.before, name)] for name in ("verdict", "value", "subsidy", "rule")}
        return [Table("departures", columns, ("player", "loses_most", "gains_most")), Table("summary", summary)]
