"""What is known of the coalitions of a game with quantities."""

from collections.abc import Callable, Iterator
from dataclasses import is_dataclass, replace
from functools import partial
from typing import cast

import numpy as np

from matchcore.core.flows.clearing import Clearing, Market, cover_at
from matchcore.core.parties.knowledge import Knowledge
from matchcore.core.values.pieces import Coalition
from matchcore.core.values.table import Members
from matchcore.exact import Index, Vector
from matchcore.proof.certificates import Cover, Draw, Trade
from matchcore.proof.claims.ceilings import Ceiling
from matchcore.proof.claims.trade import Traded
from matchcore.proof.terms import inside_owners
from matchcore.work import limit_lifted, progress


class TradeKnowledge(Knowledge):
    """A cover holds every period's prices and trade. So it is let go, and found again if a certificate needs it."""

    def __init__(self, market: Market, whole: Clearing) -> None:
        self._market, self._whole = market, whole
        self._finders: list[Callable[[], Cover]] = []  # of each ceiling's cover
        self._kept: dict[int, Cover] = {}
        self._earned_in: dict[bytes, int] = {}  # for a coalition's pairs, the cover whose trade is best for them
        self._shown: set[int] = set()  # the covers whose trade is cited too
        self._inner = 0  # the cover with the trade inside owners, once that is found
        super().__init__(market.game)

    def add_cover(self, cover: Cover, finder: Callable[[], Cover] | None = None) -> int:
        """Returns its number."""
        self.ceilings.append(Ceiling(self.game, cover))
        self._finders.append(finder or (lambda: cover))
        return len(self.ceilings) - 1

    def _learn(self, members: Members) -> tuple[Index, Vector]:
        if members.all():
            self.add_cover(self._whole.cover)
            traded = self._whole.traded
        else:
            finder = partial(self._cover_among, members[self.game.party_of])
            self.add_cover(cover := finder(), finder)
            traded = Traded(self.game, cast(Trade, cover.trade))
        return traded.edges, traded.settled.graph.weights

    def _cover_among(self, players: Members) -> Cover:
        trade, prices = self._market.among(players)
        return replace(cover_at(self.game, prices, players), trade=trade)

    def _inside_parties(self) -> tuple[Index, Vector]:
        if self.game.ownership is None:
            return np.zeros(0, dtype=np.int64), self.graph.weights
        traded = Market(inside_owners(self.game)).cleared().traded
        self._inner = self.add_cover(replace(self._whole.cover, trade=traded.trade))
        return traded.edges, traded.settled.graph.weights

    def add_coalition(self, parties: Index, edges: Index, weights: Vector) -> Coalition:
        self._earned_in.setdefault(edges.tobytes(), len(self.ceilings) - 1)
        return super().add_coalition(parties, edges, weights)

    def show(self, edges: Index) -> None:
        """Cites the trade by which a known coalition earns its value with these pairs."""
        if len(edges) and (cover := self._earned_in.get(edges.tobytes(), self._inner)) not in self._shown:
            self.cite(cover)
            self._shown.add(cover)
            self._kept.pop(cover, None)

    def cited(self, *proofs: object) -> tuple[Cover, ...]:
        """Proofs about the core also need the trade of all."""
        for edges in [self.everyone.edges] * bool(proofs) + [draw.edges for draw in _draws_in(proofs)]:
            self.show(edges)
        for number in self._cited:
            if number not in self._kept:
                with limit_lifted():  # a search that ran out of time still owes its proof
                    progress("gathering the proof", len(self._kept), len(self._cited))
                    cover = self._finders[number]()
                self._kept[number] = cover if number in self._shown else replace(cover, trade=None)
        return tuple(map(self._kept.__getitem__, self._cited))


def _draws_in(proof: object) -> Iterator[Draw]:
    if isinstance(proof, Draw):
        yield proof
    elif isinstance(proof, tuple) or is_dataclass(proof):
        for part in proof if isinstance(proof, tuple) else vars(proof).values():
            yield from _draws_in(part)
