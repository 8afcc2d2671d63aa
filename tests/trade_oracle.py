"""Small markets with quantities, and each coalition's value from a linear program over the rows as they are given."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np
from owners_oracle import Enumerated
from scipy.optimize import linprog

import matchcore as mc

HALF = Fraction(1, 2)


class SmallMarket(Enumerated):
    """With or without signs, periods, limits, terms for one period, owners and costs. All values are whole in 1/24."""

    def __init__(self, seed):
        rng = random.Random(seed)
        n, self.count, self.net = rng.randint(2, 7 if seed % 3 == 0 else 5), rng.choice([1, 1, 2, 3]), seed % 2 == 1
        weights, limits = rng.choice([(1,), (1, 2, 3), range(1, 20), (HALF, Fraction(7, 3), 3)]), [None]
        limits += rng.choice([[], [None, 0, 1, HALF, 3]])
        sizes = rng.choice([(1,), (0, 1, 2), (0, HALF, 2, 3, 7)])
        self.quantities = {
            v: [rng.choice(sizes) * rng.choice([1, -1] if self.net else [1]) for _ in range(self.count)]
            for v in range(n)
        }
        pairs = [pair for pair in combinations(range(n), 2) if pair == (0, 1) or rng.random() < 0.7]
        self.rows = {(*pair, None): (rng.choice(weights), rng.choice(limits)) for pair in pairs}
        for _ in range(rng.choice([0, 3]) * (self.count > 1)):
            pair = sorted(rng.sample(range(n), 2))
            self.rows[*pair, str(rng.randrange(self.count))] = rng.choice([0, *weights]), rng.choice(limits)
        self.owner = {v: "ABCD"[rng.randrange(4)] if seed % 3 == 0 else v for v in range(n)}
        self.parties = sorted(set(self.owner.values()))
        self.game = mc.Game(
            [(u, v, *terms, period) for (u, v, period), terms in self.rows.items()],
            players=range(n),
            quantities=self.quantities if self.count > 1 else {v: own[0] for v, own in self.quantities.items()},
            net=self.net,
            owners=self.owner if seed % 3 == 0 else None,
            costs={v: 900 + 10 * v for v in range(n)} if seed % 4 == 0 else None,
        )
        groups = (frozenset(each) for size in range(len(self.parties) + 1) for each in combinations(self.parties, size))
        self.values = {group: self._earned(group) for group in groups}

    def lanes(self):
        """The weight and limit of each pair in each period in which it can trade."""
        found = {}
        for period in range(self.count):
            for u, v in combinations(self.quantities, 2):
                weight, limit = self.rows.get((u, v, str(period)), self.rows.get((u, v, None), (0, 0)))
                product = self.quantities[u][period] * self.quantities[v][period]
                if weight and limit != 0 and (product < 0 if self.net else product > 0):
                    found[u, v, period] = weight, limit
        return found

    def _earned(self, group):
        lanes = {at: terms for at, terms in self.lanes().items() if {self.owner[at[0]], self.owner[at[1]]} <= group}
        if not lanes:
            return Fraction(0)
        places = [(v, period) for v in self.quantities for period in range(self.count)]
        rows = [[float(v in lane[:2] and period == lane[2]) for lane in lanes] for v, period in places]
        bounds = [(0, limit and float(limit)) for _, limit in lanes.values()]
        most = [float(abs(self.quantities[v][period])) for v, period in places]
        best = linprog(-np.array([weight for weight, _ in lanes.values()], float), rows, most, bounds=bounds)
        return Fraction(round(-24 * best.fun), 24)


_market = cache(SmallMarket)


def small_markets(count):
    return ((market.game, market) for market in map(_market, range(count)))
