"""The nucleolus at capacity 1 and balanced outcomes, beside the default `solve`. Prints tables of docs/rules.md.

python benchmarks/balancing.py [PLAYERS [SECONDS]]     (the first table's size, and the most for one empty core)

Times are seconds on the clock, and include checking the proof. The first table takes the best of three runs.
"""

import sys
import time
import timeit

import matchcore as mc
from matchcore.research import generate

WEIGHTS = {
    "up to 10⁶": range(1, 10**6),
    "equal": 1,
    "1 to 10": range(1, 11),
    "within 1%": range(10**6, 10**6 + 10**4),
    "apart in the 17th digit": range(10**16, 10**16 + 10),
}
STABLE = {"bipartite": {"degree": 10}, "grid": {}, "path": {}}
CASES = [("nucleolus", 1), ("balanced", 2), ("balanced", (1, 3, 8))]
EMPTY_SIZES = (501, 2001, 10_001)


def seconds(game, rule):
    return min(timeit.repeat(lambda: mc.solve(game, rule), number=1, repeat=3))


def with_a_core(players):
    print("| rule | capacities | family | seconds | ÷ `solve` | ÷ a tenth of the size | slowest weights |")
    print("|---|---|---|--:|--:|--:|---|")
    for rule, capacities in CASES:
        for family, options in STABLE.items():
            rows = {}
            for name, weights in WEIGHTS.items():
                small, game = (
                    generate(family, size, capacities=capacities, weights=weights, **options)
                    for size in (players // 10, players)
                )
                taken = seconds(game, rule)
                rows[name] = taken, taken / seconds(game, "midpoint"), taken / seconds(small, rule)
            spans = (f"{min(column):.1f} to {max(column):.1f}" for column in zip(*rows.values(), strict=True))
            print(f"| {rule} | {capacities} | {family} | {' | '.join(spans)} | {max(rows, key=rows.get)} |", flush=True)


def band(players, weights):
    """Each player can pair with the next two."""
    pairs = [(u, v) for u in range(players) for v in (u + 1, u + 2) if v < players]
    drawn = generate("path", len(pairs) + 1, weights=weights).edges
    return mc.Game([(*pair, weight) for pair, (_, _, weight) in zip(pairs, drawn, strict=True)], 1)


EMPTY = {
    "random": lambda players, weights: generate(
        "random", players, degree=10, capacities=1, weights=weights, connected=True
    ),
    "geometric": lambda players, weights: generate(
        "geometric", players, degree=10, capacities=1, weights=weights, connected=True
    ),
    "triangles": lambda players, weights: generate("triangles", players, capacities=1, weights=weights),
    "band": band,
}


def with_an_empty_core(limit):
    print(f"\n| family | {' | '.join(f'{size:,} players' for size in EMPTY_SIZES)} |\n|---|---|---|---|")
    for family, make in EMPTY.items():
        cells = []
        for size in EMPTY_SIZES:
            times, late = [], []
            for name, weights in WEIGHTS.items():
                game, start = make(size, weights), time.perf_counter()
                try:
                    if mc.solve(game, "nucleolus", time_limit=limit).subsidy:
                        times.append(time.perf_counter() - start)
                except mc.LimitError:
                    late.append(name)
            span = [f"{min(times):.1f} to {max(times):.1f}"] if times else []
            cells.append("; ".join(span + [f"over {limit:g}: {', '.join(late)}"] * bool(late)) or "has a core")
        print(f"| {family} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    with_a_core(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
    with_an_empty_core(float(sys.argv[2]) if len(sys.argv) > 2 else 60)
