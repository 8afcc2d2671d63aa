"""Real results as JSON, the means to alter them, and a record of the refusals that this has triggered.

A forgery is a row (result, changes, reason). The changes map dotted paths to a new value, to a function of the old
one, or to DROP.
"""

import copy
import json
import re
import traceback
from contextlib import contextmanager
from functools import cache, reduce
from itertools import combinations, pairwise
from pathlib import Path

import pytest
from saving import result_to_json

import matchcore as mc
from matchcore.proof import refusals
from matchcore.proof.json_values import json_of
from matchcore.proof.kinds import checked
from matchcore.proof.reading import read_saved

SAMPLES = Path(__file__).parents[1] / "io" / "results-format-1"
TRIGGERED = set()  # (file, line)
DROP = object()

PATH = mc.Game([("a", "b", 4), ("b", "c", 6)], 1)  # the game of most samples; its core is a = 0, 4 ≤ b ≤ 6
TRIANGLE = [("a", "b", 3), ("a", "c", 3), ("b", "c", 3)]
DIAMOND = mc.Game(map(tuple, ["ab", "ac", "bc", "bd", "cd"]), {"d": 1}, default_capacity=2)
STAR = mc.Game(map(tuple, ["ah", "bh", "ch", "dh"]), {"h": 3}, default_capacity=1)
COSTS = {"a": 10, "b": 20, "c": 40}
OWNED = PATH.layered({"a": "X", "b": "Y", "c": "Z"}, COSTS)
JOINED = mc.Game(TRIANGLE, 1, owners={"a": "X", "b": "X", "c": "Y"})  # stable, though its players' core is empty
RIVALS = mc.Game(TRIANGLE, 1, owners={"a": "X", "b": "Y", "c": "Z"})
MANY = mc.Game([*TRIANGLE, *(("p", v, 1) for v in range(13))], 1, owners={v: v for v in (*"abcp", *range(13))})
TRIANGLES = [*TRIANGLE, ("d", "e", 5), ("d", "f", 4), ("e", "f", 3)]
# a has 10 to spare. By day b takes 4 and c the 3 that its line allows. By night b takes all that a has.
METERS = {"a": {"day": 10, "night": 2}, "b": {"day": -4, "night": -2}, "c": {"day": -5, "night": 1}}
SHARING = mc.Game([("a", "b", 2), ("a", "c", 1, 3), ("b", "c", 1)], quantities=METERS, net=True)

SOLVED = {
    "trade": lambda: mc.solve(SHARING, contracts=True),
    "trade-owned": lambda: mc.solve(SHARING, owners={"a": "X", "b": "X", "c": "Y"}, gap=0),
    "trade-value": lambda: mc.valuation(SHARING, ["a", "b"]),
    "trade-check": lambda: mc.check(SHARING, {"a": 0, "b": 0, "c": 15}),
    "trade-nucleolus": lambda: mc.solve(SHARING, "nucleolus"),
    "trade-explain": lambda: mc.explain(SHARING, "a"),
    "trade-what-if": lambda: mc.what_if(SHARING, drop=["c"]),
    "trade-once": lambda: mc.solve(mc.Game([("a", "b", 3), ("b", "c", 2)], quantities=dict.fromkeys("abc", 1))),
    "remedy-needless": lambda: mc.remedy(PATH),
    "remedy-of-one": lambda: mc.remedy(mc.Game(TRIANGLE, 1)),
    "remedy-of-one-owner": lambda: mc.remedy(RIVALS),
    "remedy-trials": lambda: mc.remedy(mc.Game(TRIANGLES, 1, owners={v: v.upper() for v in "abcdef"})),
    "owned": lambda: mc.solve(OWNED),
    "owned-egalitarian": lambda: mc.solve(OWNED, "egalitarian"),
    "owned-nucleolus": lambda: mc.solve(OWNED, "nucleolus"),
    "owned-least-core": lambda: mc.solve(OWNED, "least-core"),
    "owned-ranges": lambda: mc.ranges(OWNED),
    "owned-explain": lambda: mc.explain(OWNED, "Y"),
    "owned-what-if": lambda: mc.what_if(OWNED, drop=["X"]),
    "owned-unit": lambda: mc.solve(OWNED, unit=2),
    "closest": lambda: mc.solve(RIVALS, credits={"Z": 2}),
    "joined": lambda: mc.solve(JOINED),
    "joined-check": lambda: mc.check(JOINED, {"X": 2, "Y": 1}),
    "joined-departures": lambda: mc.departures(JOINED),
    "one-owner-least-core": lambda: mc.solve(PATH, "least-core", owners=dict.fromkeys("abc", "X")),
    "rivals": lambda: mc.solve(RIVALS),
    "rivals-gap": lambda: mc.solve(RIVALS, gap=0),
    "ring-of-owners": lambda: mc.solve(
        mc.Game([(v, (v + 1) % 17) for v in range(17)], owners={v: v for v in range(17)}), "least-core"
    ),
    "wide-nucleolus": lambda: mc.solve(
        mc.Game([(u, v, 1 + u * v % 4) for u, v in combinations(range(6), 2)], 3), "nucleolus"
    ),
    "wide-cliques": lambda: mc.solve(mc.Game([*combinations(range(5), 2), *combinations(range(5, 12), 2)], 3)),
    "many": lambda: mc.solve(MANY),
    "many-least-core": lambda: mc.solve(MANY, "least-core"),
    "profit": lambda: mc.solve(
        mc.Game(map(tuple, ["ab", "cd", "ef"]), 1),
        "equal-profit",
        costs=dict(zip("abcdef", (1, 1, 2, 2, 4, 4), strict=True)),
    ),
    "path-profit": lambda: mc.solve(PATH, "equal-profit"),
    "path": lambda: mc.solve(PATH),
    "path-verdict": lambda: mc.explain(PATH),
    "mixed-nucleolus": lambda: mc.solve(
        mc.Game([*PATH.edges, ("d", "e", 2)], {"d": 2}, default_capacity=1), "nucleolus"
    ),
    "tailed-nucleolus": lambda: mc.solve(mc.Game([*TRIANGLE, ("c", "d", 1), ("d", "e", 1)], 1), "nucleolus"),
    "ring-balanced": lambda: mc.solve(mc.Game([(u, v, 4) for u, v, _ in TRIANGLE], 2), "balanced"),
    "ring-balanced-unit": lambda: mc.solve(mc.Game([(u, v, 4) for u, v, _ in TRIANGLE], 2), "balanced", unit=1),
    "balanced-unit": lambda: mc.solve(mc.Game(map(tuple, ["ab", "bc", "cd"]), 1), "balanced", unit=1),
    "lone-least-core": lambda: mc.solve(mc.Game([], players="a"), "least-core"),
    "ring-least-core": lambda: mc.solve(mc.Game(map(tuple, ["ab", "bc", "cd", "de", "ae"]), 2), "least-core"),
    "wide-diamond": lambda: mc.solve(mc.Game(DIAMOND.edges, {**DIAMOND.capacity, "a": 3})),
    "star-shapley": lambda: mc.solve(STAR, "shapley"),
    "star-check": lambda: mc.check(STAR, {"a": 1, "b": 1, "c": 1, "d": 0, "h": 0}),
    "diamond-optimize": lambda: mc.optimize(DIAMOND, dict.fromkeys("abcd", 1)),
    "kite-least-core": lambda: mc.solve(mc.Game([*combinations("abcd", 2), ("d", "e")], 2), "least-core"),
    "triangle-ranges": lambda: mc.ranges(mc.Game(TRIANGLE, 2)),
    "triangle-explain": lambda: mc.explain(mc.Game(TRIANGLE, 1), "a"),
    "band-conflict": lambda: mc.optimize(PATH, {"c": 1}, conditions=["b >= 5.5", "c >= 1"]),
    "point": lambda: mc.vertices(mc.Game(map(tuple, ["ab", "bc"]), 1)),
    "hexagon": lambda: mc.vertices(mc.Game(TRIANGLE, 2)),
    "cube": lambda: mc.vertices(mc.Game(map(tuple, ["ab", "cd", "ef"]), 1)),
    "pyramid-prism": lambda: mc.vertices(mc.Game(map(tuple, ["ad", "be", "cf", "af", "bf", "xy"]), 1)),
}


def unproved(document):
    return checked(read_saved(json_of(json.dumps(document).encode(), "result.json"), "result.json"))


@cache
def genuine(name):
    """A result of `SOLVED`, or else a sample of format 1."""
    document = result_to_json(SOLVED[name]()) if name in SOLVED else json.loads((SAMPLES / f"{name}.json").read_bytes())
    unproved(document)
    return document


def forged(name, changes):
    document = copy.deepcopy(genuine(name))
    for path, change in changes.items():
        *parents, last = (int(step) if step.isdigit() else step for step in path.split("."))
        holder = reduce(lambda node, step: node[step], parents, document)
        if change is DROP:
            del holder[last]
        else:
            holder[last] = copy.deepcopy(change(holder[last]) if callable(change) else change)
    return document


@contextmanager
def refused(reason, error=mc.ProofError):
    """The block must raise just this class of error, for this reason."""
    with pytest.raises(error, match=re.escape(reason)) as caught:
        yield
    assert caught.type is error
    frames = traceback.extract_tb(caught.tb)
    callers = [frame for frame, called in pairwise(frames) if called.filename == refusals.__file__]
    TRIGGERED.update((Path(frame.filename), frame.lineno) for frame in (*callers, frames[-1]))


def table(*rows):
    return pytest.mark.parametrize(("result", "changes", "reason"), rows, ids=[f"{row[0]}: {row[2]}" for row in rows])


def under(path, changes):
    return {f"{path}.{rest}": change for rest, change in changes.items()}


def split(*amounts):
    return dict(zip("abcdefgh", amounts, strict=False))


def cover(*prices, ends=(), shares=()):
    return {"prices": prices, "ends": ends, "shares": shares, "nests": []}


def group(players, *pairs, **figures):
    return {"players": list(players), "pairs": list(map(list, pairs)), **figures}


def search(low, high, proved_high):
    return {"finished": low == high, "low": low, "high": high, "proved_high": proved_high}


def plus(*entries):
    return lambda listed: [*listed, *entries]


def first_twice(listed):
    return [listed[0], *listed]
