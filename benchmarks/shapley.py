"""The Shapley value: one sampled order beside one matching, and whole runs beside coopgame-py.

python benchmarks/shapley.py [PLAYERS [SECONDS]]     (the size of the first table's games, and the most for one order)

Prints the tables of docs/rules.md. Times are CPU seconds. coopgame-py's sampler solves each prefix of an order anew,
here with matchcore's kernel. Its exact method starts from a table of all 2ⁿ values, which that kernel fills.
"""

import itertools
import math
import sys
import time
from functools import partial

import coopgame
import numpy as np
from speed.families import DEGREE, FAMILIES, MOST, WEIGHTS

import matchcore as mc
from matchcore.core.models import PlayerModel
from matchcore.core.values.owner_table import all_values
from matchcore.kernel import best_matching
from matchcore.kernel.arrivals import ArrivingGraph
from matchcore.research import generate
from matchcore.work import heed_limit, limited_to

CAPACITIES = (1, 2, 4)


def timed(run, *arguments, **options):
    start = time.process_time()
    return run(*arguments, **options), time.process_time() - start


def sparse(family, weights=WEIGHTS):
    return lambda n, b: generate(family, n, degree=DEGREE, weights=weights, capacities=b)


def shaped(family, weights=WEIGHTS):
    return lambda n, b: generate(family, n, weights=weights, capacities=b)


def depots(n, b):
    """Each customer can use three of ten depots, which have room for four fifths of what all want."""
    rng = np.random.default_rng(0)
    edges = [(int(d), v, int(rng.integers(MOST)) + 1) for v in range(10, n) for d in rng.choice(10, 3, replace=False)]
    return mc.Game(edges, dict.fromkeys(range(10), b * n * 8 // 100), default_capacity=b)


ORDERED = {
    **{family: sparse(family) for family in ("random", "bipartite", "geometric", "power-law")},
    **{family: shaped(family) for family in ("grid", "path")},
    "random, weights 1 to 3": sparse("random", (1, 2, 3)),
    "path, equal weights": shaped("path", 1),
    **{f"{family}, equal weights": sparse(family, 1) for family in ("bipartite", "random", "geometric")},
    "grid, equal weights": shaped("grid", 1),
    "grid, weights a_u + a_v": lambda n, b: FAMILIES["grid-sums"](2 * n, b),
    "map, nearest neighbours": lambda n, b: FAMILIES["map"](int(4.64 * n), b),
    "ten depots": depots,
}


def order_beside_matching(graph, limit):
    arrays = graph.capacity, graph.tail, graph.head, graph.weights.numerators
    best, once = min((timed(best_matching, *arrays) for _ in range(3)), key=lambda run: run[1])
    order, start = np.random.default_rng(0).permutation(graph.n)[None], time.process_time()
    try:
        with limited_to(limit):
            gains, seconds = timed(ArrivingGraph(*arrays).gains, order, 1, partial(heed_limit, "growing"))
    except mc.LimitError:
        seconds = time.process_time() - start
        return f"over {seconds:.0f} s (over {seconds / once:,.0f}×)"
    if gains.added.sum() != arrays[-1][best.edges].sum():
        raise SystemExit("The gains along an order do not total the value.")
    return f"{seconds:.2f} s ({seconds / once:,.1f}×)"


def order_table(players, limit):
    print(
        f"| one order of {players:,} players (÷ one matching) | "
        + " | ".join(f"capacity {b}" for b in CAPACITIES)
        + " |"
    )
    print("|---|" + "--:|" * len(CAPACITIES))
    for name, game in ORDERED.items():
        cells = (order_beside_matching(game(players, b).graph, limit) for b in CAPACITIES)
        print(f"| {name} | " + " | ".join(cells) + " |", flush=True)


def peer_order_seconds(game):
    model = PlayerModel(game.graph)

    def earns(coalition):
        members = np.zeros((1, model.size), dtype=np.bool_)
        members[0, list(coalition)] = True
        return float(model.values(members)[0])

    return timed(coopgame.shapley_sampling, coopgame.FunctionGame(model.size, earns), 1)[1]


def estimate_table(players):
    print("| random game | default samples | `solve` | for each order | coopgame-py, one order | ratio |")
    print("|--:|--:|--:|--:|--:|--:|")
    for n in (100, 3000, players):
        game = sparse("random")(n, (1, 2))
        result, seconds = timed(mc.solve, game, "shapley")
        each = seconds / (2 * result.estimate.samples)
        peer = "not run | –"
        if n <= 3000:
            theirs = peer_order_seconds(game)
            peer = f"{1000 * theirs:,.0f} ms | {theirs / each:,.0f}×"
        print(f"| {n:,} | {result.estimate.samples:,} | {seconds:.1f} s | {1000 * each:,.2f} ms | {peer} |", flush=True)


def of_classes(sizes, b, two_sided):
    """Two-sided, the first half of the classes pair with the second. Otherwise all pair, twins too."""
    weights = np.random.default_rng(0).integers(1, 100, (len(sizes), len(sizes))).tolist()
    kinds = np.repeat(range(len(sizes)), sizes).tolist()
    pairs = itertools.combinations(enumerate(kinds), 2)
    return mc.Game([(u, v, weights[i][j]) for (u, i), (v, j) in pairs if not two_sided or i < len(sizes) // 2 <= j], b)


def by_table(game):
    values = all_values(game.graph)
    return coopgame.shapley(coopgame.Game((values.numerators[1:] / values.denominator).tolist()))


def exact_table():
    print("| classes | who pairs | capacity | counts | exact | coopgame-py |\n|---|---|--:|--:|--:|--:|")
    large = itertools.product([(50, 50, 50, 51)], (True, False), (1, 2))
    for sizes, two_sided, b in [((5, 5, 5, 6), True, 1), *large, ((11,) * 6, False, 4), ((5,) * 8, False, 4)]:
        game, peer = of_classes(sizes, b, two_sided), "too large"
        result, seconds = timed(mc.solve, game, "shapley")
        if result.estimate is not None:
            raise SystemExit("The value is not exact.")
        if sum(sizes) <= 24:
            theirs, taken = timed(by_table, game)
            if not np.allclose(theirs, list(map(float, result.payoffs.values()))):
                raise SystemExit("The two methods disagree.")
            peer = f"{taken:.1f} s ({taken / seconds:,.0f}×)"
        cells = ", ".join(map(str, sizes)), "two sides" if two_sided else "all", b, f"{math.prod(np.add(sizes, 1)):,}"
        print("| " + " | ".join(map(str, cells)) + f" | {seconds:.2f} s | {peer} |", flush=True)


def main(players=100_000, limit=20):
    mc.solve(generate("cycle", 5, capacities=1, weights=1), "shapley")  # loads what the first run would pay for
    for table in (partial(order_table, players, limit), partial(estimate_table, players), exact_table):
        table()
        print()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
