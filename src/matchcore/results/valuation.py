"""The answer to "what does this coalition earn?"."""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from matchcore.market import Player
from matchcore.proof.certificates import Cover, require
from matchcore.proof.covers import excess_bound
from matchcore.proof.matchings import matching_weight
from matchcore.results.base import Result
from matchcore.results.parts import Pairs


@dataclass(frozen=True)
class Valuation(Result):
    """ν(S), and a matching that earns it. `coalition` is None for all players."""

    kind = "value"

    value: Fraction
    coalition: tuple[Player, ...] | None
    matching: Pairs
    certificate: Cover = field(repr=False, compare=False)  # of the coalition's own graph, numbered anew from 0

    def check_proof(self) -> None:
        graph = self.game.graph
        players = None if self.coalition is None else np.sort(self.game.locate(self.coalition))
        require(matching_weight(graph, self.matching.edges, players) == self.value, "the matching earns another value")
        if players is not None:
            graph = graph.part(players, graph.edges_inside(players))
        require(excess_bound(graph, self.certificate) == self.value, "the cover leaves room for a better matching")
