"""The nucleolus at capacity 2, and beside a method that starts from all 2ⁿ values. Prints tables of docs/rules.md.

python benchmarks/nucleolus.py [SECONDS]     (the most for one game; 90 by default)

Times are CPU seconds, and include checking the proof. The 2ⁿ method is coopgame-py's, on a table that matchcore's
kernel fills in batches. Its time counts that table, and its answers are compared with matchcore's.
"""

import sys
import time

import coopgame
import numpy as np

import matchcore as mc
from matchcore.core.values.owner_table import all_values
from matchcore.research import generate

TABLED = 22  # players; with two more, the table and the peer's copies of it need several gigabytes
WEIGHTS = {"1 to 100": range(1, 101), "equal": 1, "apart in the 17th digit": range(10**16, 10**16 + 10)}
# The family, its mean degree, the capacities, whether the core is empty, and the players.
CASES = [
    ("random", 6, (1, 2), False, 1000),
    ("random", 6, 2, False, 1000),
    ("bipartite", 6, 2, False, 1000),
    ("bipartite", 20, 2, False, 1000),
    ("grid", None, 2, False, 1000),
    ("cycle", None, 2, False, 1000),
    ("random", 6, (1, 2), True, 160),
    ("geometric", 8, (1, 2), True, 160),
]
BESIDE_THE_PEER = [("bipartite", 6, 1, False), ("random", 6, 1, True), ("random", 6, 2, False), ("random", 6, 2, True)]


def first_game(family, degree, capacities, empty, players, weights=WEIGHTS["1 to 100"]):
    """The first seeded game of this kind, if there is one among 200."""
    shape = {"degree": degree, "connected": True} if degree else {}
    games = (generate(family, players, capacities=capacities, weights=weights, seed=at, **shape) for at in range(200))
    return next((game for game in games if (mc.solve(game).subsidy > 0) == empty), None)


def timed(run, *arguments, **options):
    start = time.process_time()
    return run(*arguments, **options), time.process_time() - start


def cell(game, rule, limit):
    try:
        return "no such game" if game is None else f"{timed(mc.solve, game, rule, time_limit=limit)[1]:.1f}"
    except mc.LimitError:
        return f"over {limit:g}"


def show(family, degree, capacities, empty, *cells):
    kind = family + f", degree {degree}" * bool(degree), " and ".join(map(str, np.atleast_1d(capacities)))
    print("| " + " | ".join(map(str, (*kind, "empty" if empty else "not empty", *cells))) + " |", flush=True)


def by_table(game):
    values = all_values(game.graph)
    return coopgame.nucleolus(coopgame.Game((values.numerators[1:] / values.denominator).tolist()))["allocation"]


def main(limit):
    print(f"| family | capacities | core | players | {' | '.join(WEIGHTS)} |\n|---|---|---|--:|--:|--:|--:|")
    for case in CASES:
        show(*case, *(cell(first_game(*case, weights), "nucleolus", limit) for weights in WEIGHTS.values()))

    print(f"\n| family, {TABLED} players | capacities | core | matchcore | coopgame-py | ratio |")
    print("|---|---|---|--:|--:|--:|")
    for case in BESIDE_THE_PEER:
        game = first_game(*case, TABLED)
        (result, ours), (theirs, taken) = timed(mc.solve, game, "nucleolus"), timed(by_table, game)
        if not np.allclose(theirs, list(map(float, result.payoffs.values())), rtol=0, atol=1e-5):
            raise SystemExit("The two methods disagree.")
        show(*case, f"{ours:.3f}", f"{taken:.0f}", f"{taken / ours:,.0f}×")

    print("\n| family | capacities | core | players | egalitarian | leximax |\n|---|---|---|--:|--:|--:|")
    for players in (300, 5000):
        case = "bipartite", 6, (1, 2), False, players
        show(*case, *(cell(first_game(*case), rule, limit) for rule in ("egalitarian", "leximax")))


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 90)
