"""The nucleolus from the graph, beside a method that starts from all 2ⁿ values. Prints the tables of docs/rules.md.

python benchmarks/nucleolus.py [SECONDS]     (the most that the 2ⁿ method is given for one game; 60 by default)

The 2ⁿ method is coopgame-py's, on a table that matchcore's kernel fills in batches. It is given the time that matchcore
took, and then the limit, and both count the table. Its answers are compared with matchcore's at every size.
"""

import itertools
import statistics
import sys
import time

import coopgame

import matchcore as mc
from matchcore.core.values.owner_table import all_values
from matchcore.research import generate

GAMES = 3
MOST_TABLED = 24  # players; beyond this the table and the peer's copies of it need several gigabytes
# The family, the capacities, whether the core is empty, and the players.
CASES = {
    "non-empty core": ("random", (1, 2), False, 100),
    "empty core": ("random", (1, 2), True, 50),
    "assignment": ("bipartite", 1, False, 300),
}


def games(family, capacities, empty, players, degree=6):
    """The seeded games of this kind, in order."""
    for seed in itertools.count():
        game = generate(family, players, degree=degree, capacities=capacities, connected=True, seed=seed)
        if (mc.solve(game).subsidy > 0) == empty:
            yield game


def timed(run, *arguments):
    start = time.process_time()
    return run(*arguments), time.process_time() - start


def by_table(game):
    values = all_values(game.graph)
    return coopgame.nucleolus(coopgame.Game((values.numerators[1:] / values.denominator).tolist()))["allocation"]


def peer_seconds(family, capacities, empty, limit):
    """The 2ⁿ method's time at each size, until the next would pass the limit."""
    seconds = {}
    for players in range(14, MOST_TABLED + 1):
        game = next(games(family, capacities, empty, players))
        theirs, seconds[players] = timed(by_table, game)
        ours = mc.solve(game, "nucleolus").payoffs.values()
        if max(abs(one - other) for one, other in zip(ours, theirs, strict=True)) > 1e-5:
            raise SystemExit(f"The two methods disagree at {players} players.")
        if seconds[players] > limit / 2:
            break
    return seconds


def reached(seconds, allowed):
    players = max((players for players, taken in seconds.items() if taken <= allowed), default=None)
    return f"under {min(seconds)}" if players is None else f"{players} ({seconds[players]:.1f} s)"


def main(limit):
    print(f"| game | players | median of {GAMES} | slowest | 2ⁿ method in that median | 2ⁿ method in {limit:g} s |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, (*kind, players) in CASES.items():
        ours = [timed(mc.solve, game, "nucleolus")[1] for game in itertools.islice(games(*kind, players), GAMES)]
        middle, theirs = statistics.median(ours), peer_seconds(*kind, limit)
        cells = name, players, f"{middle:.1f} s", f"{max(ours):.1f} s", reached(theirs, middle), reached(theirs, limit)
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)

    print("\n| rule | capacities | players | time |\n|---|---|--:|--:|")
    for rule, capacities, players in (("egalitarian", (1, 2), 300), ("shapley", (1, 2), 18), ("shapley", (1, 2), 100)):
        result, seconds = timed(mc.solve, next(games("random", capacities, False, players)), rule)
        how = f", {result.estimate.samples:,} samples" if result.estimate else ", exact" * (rule == "shapley")
        print(f"| {rule}{how} | 1 and 2 | {players} | {seconds:.1f} s |", flush=True)


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 60)
