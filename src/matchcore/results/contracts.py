"""Who gets what of each matched pair's gain."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from matchcore.exact import Vector, sum_by
from matchcore.market import Game, PerPlayer, Player
from matchcore.proof.certificates import require
from matchcore.results.parts import Pairs


@dataclass(frozen=True)
class Contract:
    """Two partners, and their shares of what they earn together."""

    source: Player
    target: Player
    source_share: Fraction
    target_share: Fraction


class Contracts(Sequence[Contract]):
    """A contract for each of some pairs, as a read-only sequence. Each `Contract` is made when it is asked for."""

    def __init__(self, pairs: Pairs, source_shares: Vector, target_shares: Vector) -> None:
        self.pairs, self.source_shares, self.target_shares = pairs, source_shares, target_shares

    def __len__(self) -> int:
        return len(self.pairs)

    def __getitem__(self, position: Any) -> Any:
        if isinstance(position, slice):
            return [self[each] for each in range(len(self))[position]]
        source, target = self.pairs[position]
        return Contract(source, target, self.source_shares[position], self.target_shares[position])

    def __iter__(self) -> Iterator[Contract]:
        rows = zip(self.pairs, self.source_shares, self.target_shares, strict=True)
        return (Contract(source, target, first, second) for (source, target), first, second in rows)

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Sequence) else NotImplemented

    def __repr__(self) -> str:
        return "[" + ", ".join(map(repr, self[:6])) + ", …" * (len(self) > 6) + "]"

    def columns(self) -> dict[str, Sequence[Any] | Vector]:
        """Internal: the columns of the contracts' table."""
        game, graph, edges = self.pairs.game, self.pairs.game.graph, self.pairs.edges
        return {
            "source": game.labels(graph.tail[edges]),
            "target": game.labels(graph.head[edges]),
            "weight": graph.weights.take(edges),
            "source_share": self.source_shares,
            "target_share": self.target_shares,
        }

    def check_holds(self, game: Game, matching: Pairs, payoffs: Vector, side_payments: PerPlayer | None) -> None:
        """Raise `ProofError` unless these share out the matching, and make the payoffs with the side payments."""
        graph, edges = game.graph, self.pairs.edges
        require(np.array_equal(edges, matching.edges), "the contracts are not those of the matching")
        extra = Vector.zeros(graph.n) if side_payments is None else side_payments.vector
        parts = (self.source_shares, self.target_shares, extra)
        common = math.lcm(*(part.denominator for part in parts))
        first, second, rest = (part.over(common) for part in parts)
        require((first >= 0).all() and (second >= 0).all(), "a contract has a negative share")
        require(Vector(first + second, common) == graph.weights.take(edges), "a contract's shares are not its weight")
        received = sum_by(graph.tail[edges], first, graph.n) + sum_by(graph.head[edges], second, graph.n)
        require(Vector(received + rest, common) == payoffs, "the contracts do not add up to the payoffs")
