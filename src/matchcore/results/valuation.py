"""The answer to "what does this coalition earn?"."""

from dataclasses import dataclass, field
from fractions import Fraction

from matchcore.market import Player
from matchcore.proof.certificates import Cover
from matchcore.results.base import Result
from matchcore.results.flows import Flows
from matchcore.results.parts import Pairs


@dataclass(frozen=True)
class Valuation(Result):
    """ν(S), and a matching that earns it. `coalition` is None for all players.

    With quantities, `flows` earn it, and the matching is the pairs that trade.
    """

    kind = "value"

    value: Fraction
    coalition: tuple[Player, ...] | None
    matching: Pairs
    certificate: Cover = field(repr=False, compare=False)  # of the coalition's own graph, numbered anew from 0
    flows: Flows | None = field(default=None, repr=False)
