"""The answer to "no split is stable: what can be done?"."""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from matchcore.errors import InputError, LimitError, option
from matchcore.exact import indicator
from matchcore.market import Game, Listing, PerPlayer, Player
from matchcore.proof.remedies import ExcludeProof, ForbidProof, ListedWay
from matchcore.proof.rows import SearchBounds, Verdict
from matchcore.results.base import Result
from matchcore.results.parts import Conflict, Pairs
from matchcore.results.solution import Solution
from matchcore.results.tables import Table


@dataclass(frozen=True)
class TopUp:
    """A team of the best matching, and the `amount` of the subsidy that goes to it. With owners, it is of owners."""

    players: tuple[Player, ...]
    amount: Fraction


@dataclass(frozen=True)
class Trials:
    mended: Solution
    spared: tuple[Solution, ...]


@dataclass(frozen=True)
class RemedyCertificate:
    solution: Solution
    forbid: ForbidProof | None = None
    exclude: ExcludeProof | None = None
    forbid_trials: Trials | None = None
    exclude_trials: Trials | None = None


@dataclass(frozen=True)
class Remedy(Result):
    """The ways out of an empty core. Each is enough by itself, and is None where none was found.

    Pay the `subsidy`, as `top_ups`; charge each who leaves the `fee`; take the share `levy` of what leavers earn;
    `forbid` some pairs, which keeps the `value`; or `exclude` some parties, which leaves `value_without`.
    A list is in `unproved` if it works but might be shorter, and also in `stopped` if the time limit is the reason.
    With a `search` that is not finished, the subsidy, fee and levy suffice, but may not be the least.
    """

    kind = "remedy"

    verdict: Verdict
    value: Fraction
    subsidy: Fraction
    top_ups: tuple[TopUp, ...]
    fee: Fraction
    levy: Fraction
    forbid: Pairs | None
    exclude: tuple[Player, ...] | None
    value_without: Fraction | None
    stopped: tuple[ListedWay, ...]
    certificate: RemedyCertificate = field(repr=False, compare=False)
    search: SearchBounds | None = field(default=None, repr=False)

    @property
    def matching(self) -> Pairs:
        """The best matching whose teams get the top-ups."""
        return self.certificate.solution.matching

    @property
    def conflict(self) -> Conflict | None:
        """Why the core is empty, if it is."""
        return self.certificate.solution.conflict

    def split_under(self, charge: str) -> PerPlayer:
        """Internal: the split that no group gains by leaving, once leaving costs the "fee" or the "levy"."""
        solution, parties = self.certificate.solution, self.game.parties
        if charge == "levy" or solution.subsidized_payoffs is None:
            return solution.payoffs
        fees = indicator(parties.graph.n, np.arange(parties.graph.n)).scaled(self.fee)
        return PerPlayer(parties, (solution.subsidized_payoffs.vector - fees).reduced())

    def mended(self, way: str = "forbid") -> Game:
        """The game without the forbidden pairs, or with "exclude" without the excluded parties. All else is kept.

        >>> import matchcore as mc
        >>> mc.remedy(mc.Game([("a", "b", 4), ("a", "c", 4), ("b", "c", 3)], capacity=1)).mended("exclude")
        <Game: 2 players, 1 edge, capacity 1>
        """
        if way not in ("forbid", "exclude"):
            raise InputError(f"There is no way {way!r} to mend a game. Choose forbid or exclude.")
        game, graph, listed = self.game, self.game.graph, getattr(self, way)
        if listed is None:
            raise LimitError(f"No list to {way} was found in time. Allow more seconds with {option('time_limit')}.")
        if game.supply is not None:  # its core is not empty, so both lists are
            return game
        stays = ~np.isin(game.party_of, game.parties.locate(listed) if way == "exclude" else [])
        kept = stays[graph.tail] & stays[graph.head]
        kept[listed.edges if way == "forbid" else []] = False
        players, number = game.labels(np.flatnonzero(stays)), np.cumsum(stays) - 1
        side = None if game.first_side is None else game.locate(game.first_side)
        return Listing(
            players,
            number[graph.tail[kept]],
            number[graph.head[kept]],
            graph.weights.take(kept),
            first_side=None if side is None else number[side[stays[side]]],
            owners=None if game.ownership is None else game.parties.labels(game.party_of[stays]),
            costs=None if game.player_costs is None else game.player_costs.take(stays),
            from_joint_costs=game.from_joint_costs,
            currency=game.currency,
        ).game(dict(zip(players, graph.capacity[stays].tolist(), strict=True)))

    def tables(self) -> list[Table]:
        """The ways side by side come first. A list's price is the value that it loses."""
        *lists, summary = (table for table in super().tables() if table.name not in ("top_ups", "exclude", "stopped"))
        role = self.game.parties.role
        rows = [("subsidy", self.subsidy, len(self.top_ups)), ("fee", self.fee, None), ("levy", self.levy, None)]
        if self.forbid is not None:
            rows.append(("forbid", Fraction(0), len(self.forbid)))
        if self.exclude is not None and self.value_without is not None:
            rows.append(("exclude", self.value - self.value_without, len(self.exclude)))
            lists.append(Table("exclude", {role: self.exclude}))
        ways = dict(zip(("way", "price", "listed"), zip(*rows, strict=True), strict=True))
        ways["proved_least"] = tuple(way not in self.unproved for way in ways["way"])
        teams = [", ".join(map(str, top_up.players)) for top_up in self.top_ups]
        top_ups = Table("top_ups", {"players": teams, "amount": [top_up.amount for top_up in self.top_ups]})
        return [Table("ways", ways), top_ups, *lists, summary]
