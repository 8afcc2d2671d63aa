"""Paying out a split as shares of the matched pairs' gains."""

import math
from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Ints, Vector, aligned, fitted, integers, magnitude, sum_by
from matchcore.kernel import components
from matchcore.market import Graph, PerPlayer
from matchcore.proof import saved
from matchcore.proof.certificates import Cover
from matchcore.proof.claims.deal import require_contracts
from matchcore.results import Contracts, Pairs, saved_form


def contracts(
    matching: Pairs, payoffs: Vector, *, cover: Cover | None = None, unit: Fraction | None = None
) -> tuple[Contracts, PerPlayer | None]:
    """Non-negative shares of each pair's weight, and the side payments (or None) that complete the payoffs.

    A split in the core needs no side payment. Where the shares are not unique, those of `cover` are kept if they fit,
    so that a pairwise-stable split gets pairwise-stable contracts. Where weights and payoffs are whole in `unit`,
    so are the shares. Takes linear time for capacities up to 2.
    """
    game = matching.game
    graph = game.graph.part(np.arange(game.graph.n), matching.edges)
    offered = _offered(game.graph, matching.edges, cover)
    common = math.lcm(*(part.denominator for part in (graph.weights, payoffs, offered, unit or 1)))
    weights, paid = graph.weights.over(common), payoffs.over(common)
    step = int(unit * common) if unit else 1
    weights = fitted(weights, max(magnitude(weights), step))
    shares = np.minimum(offered.over(common), weights) // step * step

    team = components(graph.n, graph.tail, graph.head)
    unsettled = np.flatnonzero(np.isin(team[graph.tail], team[_unpaid(graph, weights, shares, paid) != 0]))
    if len(unsettled):
        ledger = _ContractSigner(graph, unsettled, weights, paid, step)
        shares = shares.astype(object)
        shares[unsettled] = ledger.settle()
        shares = fitted(shares)

    rest = _unpaid(graph, weights, shares, paid)
    found = Contracts(matching, Vector(shares, common).reduced(), Vector(weights - shares, common).reduced())
    require_contracts(game.graph, saved_form(found, saved.Contracts), matching.edges, payoffs, Vector(rest, common))
    return found, PerPlayer(game, Vector(rest, common).reduced()) if rest.any() else None


def _offered(graph: Graph, edges: Index, cover: Cover | None) -> Vector:
    """What the cover pays to the tail of each edge. Without a cover, half of the weight."""
    if cover is None:
        return graph.weights.take(edges).scaled(Fraction(1, 2))
    prices, shares, common = aligned(cover.prices, cover.shares)
    return Vector(prices[graph.tail[edges]] + sum_by(cover.ends, shares, 2 * graph.m)[2 * edges], common)


def _unpaid(graph: Graph, weights: Ints, shares: Ints, paid: Ints) -> Ints:
    """Each payoff less the player's contracts, given the tails' shares."""
    received = sum_by(graph.tail, shares, graph.n) + sum_by(graph.head, weights - shares, graph.n)
    return fitted(paid - received)


class _ContractSigner:
    """Signs contracts one by one. A player with one open contract takes from it what it is still owed, if it can."""

    def __init__(self, graph: Graph, edges: Index, weights: Ints, paid: Ints, step: int) -> None:
        self.tail, self.head = graph.tail[edges].tolist(), graph.head[edges].tolist()
        self.weights, self.owed, self.step = weights[edges].tolist(), paid.tolist(), step
        self.shares: list[int | None] = [None] * len(edges)
        self.open: list[int] = graph.degrees(edges).tolist()
        # The sum of the numbers of a player's open contracts gives the last one, or one of two from the other.
        self.numbers: list[int] = graph.degrees(edges, np.arange(len(edges))).tolist()

    def settle(self) -> Ints:
        """The tails' shares."""
        for player in range(len(self.owed)):
            self._peel(player)
        if max(self.open) > 2:
            self._settle_by_program()
        for edge, share in enumerate(self.shares):
            if share is None:
                self._sign(edge, self._opening_share(edge))
                self._peel(self.tail[edge])
        return np.array(self.shares, dtype=object)

    def _sign(self, edge: int, share: int) -> None:
        self.shares[edge] = share
        for player, amount in ((self.tail[edge], share), (self.head[edge], self.weights[edge] - share)):
            self.owed[player] -= amount
            self.open[player] -= 1
            self.numbers[player] -= edge

    def _peel(self, player: int) -> None:
        while self.open[player] == 1:
            edge = self.numbers[player]
            taken = min(max(self.owed[player], 0), self.weights[edge])
            self._sign(edge, taken if player == self.tail[edge] else self.weights[edge] - taken)
            player = self.tail[edge] + self.head[edge] - player

    def _opening_share(self, first: int) -> int:
        """On a cycle one share decides all others: the middle of those that leave none negative."""
        low, high, shift = 0, self.weights[first], 0
        edge, player = first, self.head[first]
        while (onward := self.numbers[player] - edge) != first:
            shift += self.owed[player] - self.weights[edge]
            low, high = max(low, -shift), min(high, self.weights[onward] - shift)
            edge, player = onward, self.tail[onward] + self.head[onward] - player
        middle = max((low + high) // 2 // self.step * self.step, low)
        return int(min(max(middle, 0), self.weights[first]))

    def _settle_by_program(self) -> None:
        """The least side payments. The matrix is that of a flow, so whole data give whole shares."""
        from matchcore.lp import Model  # HiGHS loads only where it is needed

        edges = np.flatnonzero([share is None for share in self.shares])
        weights, count = integers(self.weights)[edges], len(self.owed)
        tail, head, everyone = np.array(self.tail)[edges], np.array(self.head)[edges], np.arange(count)
        owed = Vector(integers(self.owed) - sum_by(head, weights, count))
        model = Model()
        shares = model.add_columns(len(edges), upper=Vector(weights))
        into, out_of = model.add_columns(count, cost=1), model.add_columns(count, cost=1)
        entries = [(tail, shares, 1), (head, shares, -1), (everyone, into, 1), (everyone, out_of, -1)]
        model.add_rows(count, entries, lower=owed, upper=owed)
        for edge, share in zip(edges.tolist(), model.solve().values.take(shares), strict=True):
            self._sign(edge, int(share))
