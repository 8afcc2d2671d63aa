"""The core as an LP with a row for every coalition, solved by SciPy, and ways to damage a result."""

import dataclasses
import itertools
import random
from fractions import Fraction
from functools import cache

import numpy as np
import oracle
from saving import result_to_json
from scipy.optimize import linprog

import matchcore as mc
from matchcore.exact import Vector
from matchcore.io.result_json import result_from_json


class Table:
    """All coalitions of a game."""

    def __init__(self, game):
        self.game, self.n = game, len(game.players)
        self.values = oracle.coalition_values(game)
        self.members = (np.arange(1 << self.n)[:, None] >> np.arange(self.n)) & 1
        self.earns = np.array(self.values, dtype=float)

    def least(self, costs, rows=(), limits=()):
        """The least costs·(p, further variables) with p in the core and rows·… ≤ limits. None if there is none."""
        members = np.pad(self.members, ((0, 0), (0, len(costs) - self.n)))
        rows, limits = np.vstack((-members, members[-1:], *rows)), [*-self.earns, self.earns[-1], *limits]
        return linprog(costs, A_ub=rows, b_ub=limits, bounds=(None, None)).fun

    def epsilon(self):
        rows = np.column_stack((-self.members, -np.ones(1 << self.n)))[1:-1]
        total = {"A_eq": [[1] * self.n + [0]], "b_eq": self.earns[-1:]}
        return linprog([0] * self.n + [1], A_ub=rows, b_ub=-self.earns[1:-1], **total, bounds=(None, None)).fun

    def holds(self, payoffs):
        excesses = oracle.excesses(self.game, payoffs, self.values)
        return max(excesses) == 0 == excesses[-1]


@cache
def tables_with_cores(count, most=8):
    """The first seeded small games whose core is not empty."""
    tables = (Table(oracle.small_game(seed, most)) for seed in itertools.count())
    return list(itertools.islice((table for table in tables if table.least([0] * table.n) is not None), count))


def hospitals(seed):
    """Two players of capacity 3, whose partners have capacity 1 and also meet two players of capacity 2."""
    rng = random.Random(seed)
    pairs = [*itertools.product("HK", "abcd"), *itertools.combinations("abcdxy", 2)]
    edges = [(s, t, rng.randint(1, 6)) for s, t in pairs if rng.random() < (0.8 if s in "HK" else 0.4)]
    return mc.Game(edges, {"H": 3, "K": 3, "x": 2, "y": 2}, default_capacity=1, players="HKabcdxy")


def reweighted(game, weight):
    return mc.Game([(s, t, weight(w)) for s, t, w in game.edges], game.capacity, players=game.players)


def saved_and_read(result):
    return result_from_json(result_to_json(result))


def storable(result):
    """The result itself, once its file has been read back and verified."""
    assert saved_and_read(result).unproved == result.unproved
    return result


def changed(thing, path, change):
    """A copy in which `change` was applied to the part at this path of fields and positions, like "points.0.prices"."""
    if not path:
        return change(thing) if callable(change) else change
    step, _, rest = path.partition(".")
    if step.isdigit():
        return tuple(changed(part, rest, change) if i == int(step) else part for i, part in enumerate(thing))
    return dataclasses.replace(thing, **{step: changed(getattr(thing, step), rest, change)})


def halved(number):
    return number.scaled(Fraction(1, 2)) if isinstance(number, Vector) else number / 2


def doubled(number):
    return number.scaled(2) if isinstance(number, Vector) else number * 2


def shortened(parts):
    return parts[:-1]


MARKET = mc.Game([("A", "x", 5), ("A", "y", 8), ("B", "x", 7), ("B", "y", 9), ("B", "z", 6), ("C", "x", 2)], 1)
