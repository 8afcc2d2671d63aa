"""Games among parties by enumeration of their coalitions, and linear programs over all of those in floating point."""

import random
from fractions import Fraction
from itertools import combinations

import highspy
import numpy as np

import matchcore as mc

WEIGHTS = [(1,), (1, 2, 3), (5, 6, 7), range(1, 30), ("1/3", "2.5", 3), (10**20, 10**20 + 1, 2 * 10**20)]


def owned_game(seed, most_players=10, most_owners=6, huge=False):
    rng = random.Random(seed)
    n, weights = rng.randint(3, most_players), rng.choice(WEIGHTS if huge else WEIGHTS[:-1])
    capacities, density = rng.choice([(1,), (1,), (1, 2), (2,), (0, 1, 2, 3), (1, 3, 4)]), rng.choice([0.3, 0.5, 0.9])
    edges = [(u, v, rng.choice(weights)) for u, v in combinations(range(n), 2) if rng.random() < density][:16]
    count = rng.randint(1, most_owners) if seed % 5 == 0 else most_owners
    owners = {v: "ABCDEFGHIJKLMNOPQRSTUVWXYZ"[rng.randrange(count)] for v in range(n)}
    costs = {v: 200 + rng.randrange(300) for v in range(n)} if seed % 2 and not huge else None
    return mc.Game(edges, {v: rng.choice(capacities) for v in range(n)}, players=range(n), owners=owners, costs=costs)


class Enumerated:
    """`values` has every set of parties, from every b-matching."""

    def __init__(self, game):
        self.owner = game.owners or {player: player for player in game.players}
        self.parties = sorted(set(self.owner.values()))
        best = {}

        def grow(start, room, used, total):
            best[used] = max(best.get(used, 0), total)
            for at in range(start, len(game.edges)):
                u, v, weight = game.edges[at]
                if room[u] and room[v]:
                    left = room | {u: room[u] - 1, v: room[v] - 1}
                    grow(at + 1, left, used | {self.owner[u], self.owner[v]}, total + weight)

        grow(0, dict(game.capacity), frozenset(), Fraction(0))
        self.values = {}
        for size in range(len(self.parties) + 1):
            for group in map(frozenset, combinations(self.parties, size)):
                self.values[group] = max([best.get(group, 0), *(self.values[group - {each}] for each in group)])

    @property
    def value(self):
        return self.values[frozenset(self.parties)]

    @property
    def proper(self):
        return [group for group in self.values if 0 < len(group) < len(self.parties)]

    def excess(self, payoffs, groups=None):
        return max(self.values[each] - sum(payoffs[party] for party in each) for each in groups or self.values)

    def row(self, group, extra=()):
        return [float(party in group) for party in self.parties] + list(extra)

    def core_rows(self, extra=()):
        """Each row has its coefficients, its lower bound and its upper one."""
        rows = [(self.row(group, extra), value, np.inf) for group, value in self.values.items()]
        return [*rows, (self.row(self.parties, extra), self.value, self.value)]

    def subsidy(self):
        return least(self.row(self.parties), self.core_rows()[:-1]) - float(self.value)

    def lexicographic(self, rows, shares):
        """The values of the `shares`, each coefficients and a constant, whose lowest is highest, then the next."""
        size, fixed = len(rows[0][0]), {}
        while len(fixed) < len(shares):
            free = [at for at in range(len(shares)) if at not in fixed]
            held = [([*row, 0], low, high) for row, low, high in rows]
            held += [([*shares[at][0], 0], level - shares[at][1] - 1e-9, np.inf) for at, level in fixed.items()]
            held += [([*shares[at][0], -1], -shares[at][1], np.inf) for at in free]
            level = -least([0] * size + [-1], held)
            held.append(([0] * size + [1], level - 1e-9, np.inf))
            for at in free:
                if shares[at][1] - least([-each for each in shares[at][0]] + [0], held) < level + 1e-6:
                    fixed[at] = level
        return [fixed[at] for at in range(len(shares))]


def least(costs, rows):
    highs, count = highspy.Highs(), len(costs)
    highs.silent()
    highs.addCols(count, np.array(costs, float), np.full(count, -np.inf), np.full(count, np.inf), 0, [], [], [])
    for row, low, high in rows:
        highs.addRow(float(low), float(high), count, np.arange(count), np.array(row, float))
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()
