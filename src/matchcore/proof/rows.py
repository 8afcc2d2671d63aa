"""The small records of a result that the library hands to its users just as the checker reads them."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Annotated, Literal

Player = Hashable  # a name in a file, and any label in memory
Anyone = Annotated[Hashable, "a player of either of two games, or of an owner"]
Verdict = Literal["pairwise-stable", "stable", "empty-core", "undecided"]
RuleName = Literal[
    "midpoint",
    "nucleolus",
    "balanced",
    "egalitarian",
    "leximax",
    "least-core",
    "nearest",
    "shapley",
    "equal-profit",
    "no-transfer",
]


@dataclass(frozen=True)
class SearchBounds:
    """How far a search got with a number that the certificate proves to be from `low` to `proved_high`.

    A `high` below `proved_high` rests on a MIP solver's floating point. If the search `finished`, `high` is `low`; if
    not, it met its gap or its time limit, or it has a `resolution`: it cannot tell apart amounts as close as that.
    """

    finished: bool
    low: Fraction
    high: Fraction
    proved_high: Fraction
    resolution: Fraction | None = None


@dataclass(frozen=True)
class Estimate:
    """Marks payoffs as estimated from `samples` random orders of the players, each also taken in reverse.

    Each listed player's true value is in its interval with probability at least `confidence`. The others' are exact.
    """

    samples: int
    seed: int
    confidence: Fraction
    intervals: Mapping[Player, tuple[Fraction, Fraction]] = field(repr=False)


@dataclass(frozen=True)
class Contract:
    """Two partners, and their shares of what they earn together."""

    source: Player
    target: Player
    source_share: Fraction
    target_share: Fraction


@dataclass(frozen=True)
class Transfer:
    """The owner `source` pays `amount` to the owner `target`."""

    source: Player
    target: Player
    amount: Fraction


@dataclass(frozen=True)
class Flow:
    """`amount` goes from `source` to `target` in `period`, which is None in a game without periods.

    The source has the surplus, or is of the first side. In a market with neither, it is the first by name.
    """

    source: Anyone
    target: Anyone
    amount: Fraction
    period: str | None


@dataclass(frozen=True)
class CloseCall:
    """Two players who are not partners. Together they would earn `earns`, and to make room they give up `gives_up`."""

    source: Player
    target: Player
    earns: Fraction
    gives_up: Fraction


@dataclass(frozen=True)
class Edit:
    """A player's capacity or quantity, an edge's weight or an owner's number of players, or None if it is not there.

    The edges of a dropped player are not listed, nor the players of a dropped owner.
    """

    what: Literal["player", "edge", "owner"]
    players: tuple[Anyone, ...]
    before: Fraction | None
    after: Fraction | None


@dataclass(frozen=True)
class PayoffChange:
    """A payoff is None where the player is not in the game, and then counts as 0."""

    player: Anyone
    before: Fraction | None
    after: Fraction | None
    change: Fraction


@dataclass(frozen=True)
class Departure:
    """The market without one `player`, and who else loses and gains most. It is not `proved` if it needed a search."""

    player: Player
    value: Fraction
    marginal_contribution: Fraction
    verdict: Verdict
    subsidy: Fraction
    loses_most: Player | None
    loss: Fraction
    gains_most: Player | None
    gain: Fraction
    proved: bool
