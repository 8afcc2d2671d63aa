"""What one cover says about every set S of parties: S earns at most

    the sum of its parties' own amounts + the shares on edges between two of its parties − h for each parity set
    that it meets in an odd number of parties.

A share is paid only where its edge can be used. A blossom of weight u counts c: the capacities in its handle and its
teeth, each for the party of the player in the handle. S can use ⌊c(S) / 2⌋ of the edges that it covers. So each party
has u·c / 2 among its own amounts, and the parties with an odd c form a parity set with h = u / 2.
"""

import math
from collections import defaultdict
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index, Ints, Vector, fitted, integers, products, sum_by, total
from matchcore.proof.certificates import Cover
from matchcore.proof.claims.cover import Forest, loads_of
from matchcore.proof.claims.trade import rents_of
from matchcore.proof.graph import NamedGraph

MOST_LISTED = 16  # parties whose coalitions are tested one by one
MOST_LISTED_TRADING = 20  # with quantities, whose covers seldom have shares, and so close few cases early
Choices = NDArray[np.int8]  # for each party: IN, OUT or OPEN
IN, OUT, OPEN = 1, -1, 0


def subset_sums(amounts: Ints) -> Ints:
    """For every set of places, the sum of their amounts. Bit i of the position stands for place i."""
    amounts = fitted(amounts, total(np.abs(amounts)))
    sums = np.zeros(1, dtype=amounts.dtype)
    for amount in amounts:
        sums = np.append(sums, sums + amount)
    return sums


class Ceiling:
    """Raises `ProofError` unless the cover pays for every edge. All amounts are over `denominator`."""

    def __init__(self, game: NamedGraph, cover: Cover) -> None:
        graph, party, self.size = game.graph, game.party_of, game.parties.graph.n
        if game.supply is None:
            common = loads_of(graph, cover)[0].denominator
            rents = Vector(products(cover.prices.numerators, graph.capacity), cover.prices.denominator)
        else:
            rents = rents_of(game, cover).reduced()
            common = math.lcm(rents.denominator, cover.shares.denominator)
        self.denominator = 2 * common
        shares = cover.shares.over(self.denominator)
        near, far = (party[graph.player_at(ends)].astype(np.int64) for ends in (cover.ends, cover.ends ^ 1))
        own = [(party, rents.over(self.denominator))]
        own.append((near[near == far], shares[near == far]))
        pairs, pair = np.unique((near * self.size + far)[near != far], return_inverse=True)
        self.holder, self.other = np.divmod(pairs, self.size)
        halves: dict[frozenset[int], int] = defaultdict(int)
        for nest in cover.nests:
            forest, toothed = Forest(graph, nest, common), party[graph.player_at(nest.teeth)]
            own.append((party, products(forest.above[forest.home], graph.capacity)))
            own.append((toothed, forest.above[forest.tooth_from] - forest.above[forest.tooth_to]))
            odd = nest.members[graph.capacity[nest.members] % 2 == 1]
            marks = (forest.home[odd], party[odd]), (forest.tooth_from, toothed), (forest.tooth_to, toothed)
            for parties, weight in zip(_odd_parties(forest.parent, *marks), forest.weights.tolist(), strict=True):
                halves[parties] += weight
        sets = [parties for parties, half in halves.items() if parties and half]
        self.parity_set = np.arange(len(sets)).repeat(list(map(len, sets)))
        self.parity_party = np.array([each for parties in sets for each in parties], dtype=np.int64)
        amounts = sum_by(np.concatenate([who for who, _ in own]), np.concatenate([paid for _, paid in own]), self.size)
        parts = amounts, sum_by(pair, shares[near != far], len(pairs)), integers([halves[each] for each in sets])
        most = total(parts[0]) + total(parts[1]) + (self.size + 1) * total(parts[2])  # no sum below is larger
        self.own, self.shares, self.halves = (fitted(part, most) for part in parts)

    def table(self) -> Vector:
        """The bound for each coalition. Bit i of the position stands for party i."""
        size, bounds = self.size, np.zeros(1, dtype=self.own.dtype)
        between = np.zeros((size, size), dtype=bounds.dtype)
        between[self.holder, self.other] = self.shares
        for party in range(size):
            added = subset_sums(between[party, :party] + between[:party, party]).astype(bounds.dtype, copy=False)
            bounds = np.append(bounds, bounds + added + self.own[party])
        if len(self.halves):  # the Walsh–Hadamard transform adds h for an even number, and takes it off for an odd one
            signed = np.zeros(1 << size, dtype=bounds.dtype)
            signed[sum_by(self.parity_set, 1 << self.parity_party, len(self.halves))] = self.halves
            for party in range(size):
                without, held = signed.reshape(-1, 2, 1 << party).swapaxes(0, 1)
                without[:], held[:] = without + held, without - held
            bounds = bounds - (total(self.halves) - signed) // 2
        return Vector(bounds, self.denominator)

    def plane(self, choices: Choices, reach: int) -> tuple[Vector, Fraction]:
        """Amounts and a constant that bound each coalition of these choices, by the constant and its parties' amounts.

        A share between a party that is in and an open one goes to the open one. A parity set counts exactly if at most
        one of its parties is open. With up to `reach` open, and an odd number not out, it takes h off and gives h back
        for each open party that stays away. Any other counts as even.
        """
        holder, other = choices[self.holder], choices[self.other]
        usable = np.minimum(holder, other) != OUT
        amounts = self.own.copy()
        np.add.at(amounts, np.where(holder == IN, self.other, self.holder)[usable], self.shares[usable])
        state, count = choices[self.parity_party], len(self.halves)
        undecided = np.bincount(self.parity_set[state == OPEN], minlength=count)
        is_odd = np.bincount(self.parity_set[state != OUT], minlength=count) % 2 == 1
        # The set is odd at least sign·(1 − the open parties that stay away) + [the sign is −1] times.
        sign = (is_odd & (undecided <= max(reach, 1))).astype(np.int64) - (~is_odd & (undecided == 1))
        signed = self.halves * sign
        np.add.at(amounts, self.parity_party[state == OPEN], -signed[self.parity_set[state == OPEN]])
        constant = total(signed * (undecided - 1)) - total(self.halves[sign < 0])
        return Vector(amounts, self.denominator), Fraction(constant, self.denominator)

    def bound(self, choices: Choices, reach: int, payoffs: Vector) -> tuple[Fraction, Ints]:
        """A bound on the excess of the coalitions of these choices, and in some unit what each party adds to it."""
        amounts, constant = self.plane(choices, reach)
        common = math.lcm(amounts.denominator, payoffs.denominator)
        gains = amounts.over(common) - payoffs.over(common)
        counted = (choices == IN) | ((choices == OPEN) & (gains > 0))
        return Fraction(total(gains[counted]), common) + constant, gains


def _odd_parties(parent: Index, *marks: tuple[Index, Index]) -> list[frozenset[int]]:
    """For each blossom, the parties with an odd number of marks in it and under it. A mark is a blossom and a party."""
    odd: list[set[int]] = [set() for _ in parent]
    for blossoms, parties in marks:
        for blossom, party in zip(blossoms.tolist(), parties.tolist(), strict=True):
            odd[blossom] ^= {party}
    for blossom in range(len(parent) - 1, 0, -1):
        odd[parent[blossom]] ^= odd[blossom]
    return list(map(frozenset, odd[1:]))
