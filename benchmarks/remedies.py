"""What `remedy` costs, as a ratio of CPU time to `solve` in the same run. Both include their proofs.

    python benchmarks/remedies.py [--edges 100000] [--maps] [GAME.json ...]

A random game's core is often not empty, so each kind is drawn until a few have an empty one.
"""

import argparse
import time
from itertools import islice

from speed.families import CAPACITIES, DEGREE, FAMILIES, WEIGHTS

import matchcore as mc
from matchcore.research import generate

DRAWN = {"distinct": WEIGHTS, "1 to 3": (1, 2, 3), "equal": (1,)}
GAMES, MOST_SEEDS = 5, 60


def timed(function, game):
    """The answer, and the least time of up to three runs."""
    times = []
    while len(times) < 3 and sum(times) < 2:
        start = time.process_time()
        answer = function(game)
        times.append(time.process_time() - start)
    return answer, min(times)


def row(name, games):
    measured = [(*timed(mc.remedy, game), timed(mc.solve, game)[1]) for game in games]
    if not measured:
        return
    results, ratios = [result for result, *_ in measured], [remedy / solve for _, remedy, solve in measured]
    lists = (max(len(getattr(result, way)) for result in results) for way in ("forbid", "exclude"))
    stopped = ", ".join(sorted({way for result in results for way in result.stopped}))
    cells = name, len(results), f"{sum(ratios) / len(ratios):.1f}", f"{max(ratios):.1f}", *lists, stopped
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def with_empty_cores(edges, weights, capacity):
    options = {"degree": DEGREE, "weights": weights, "capacities": capacity}
    games = (generate("random", 2 * edges // DEGREE, seed=seed, **options) for seed in range(MOST_SEEDS))
    return islice((game for game in games if mc.solve(game).subsidy), GAMES)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("games", nargs="*", help="files to measure too")
    parser.add_argument("--edges", type=int, default=100_000)
    parser.add_argument("--maps", action="store_true", help="measure maps, which take minutes, and no random games")
    given = parser.parse_args()
    mc.remedy(FAMILIES["map"](300, 2))  # loads the modules
    print("| game | games | mean ratio | worst | most pairs | most players | stopped |\n|---|--:|--:|--:|--:|--:|---|")
    for path in given.games:
        row(path, [mc.read(path)])
    for label, capacity in CAPACITIES.items():
        if given.maps:
            row(f"map, capacity {label}", [FAMILIES["map"](given.edges, capacity)])
            continue
        for name, weights in DRAWN.items():
            row(f"random, capacity {label}, weights {name}", with_empty_cores(given.edges, weights, capacity))


if __name__ == "__main__":
    main()
