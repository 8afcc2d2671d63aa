"""The least core and `explain` on games full of ties, with the worst case beside the mean.

python benchmarks/ties.py [PLAYERS [PLAYERS_TO_EXPLAIN]]     (prints the tables of docs/core.md)

Times are CPU seconds, and include checking the proof.
"""

import itertools
import statistics
import sys
import time

import numpy as np
from speed.families import CAPACITIES, DEGREE, NEXT_TRIPS, WEIGHTS, equal, sums

import matchcore as mc
from matchcore.core.subsidy.least import least_subsidy
from matchcore.research import families, generate

LIMIT = 20  # seconds for one game
RANDOM_GAMES = 3


def named(shape):
    return lambda n: (n, (drawn := shape(n)).one, drawn.other)


def band(n):
    one = np.arange(n).repeat(NEXT_TRIPS)
    other = one + np.tile(np.arange(1, NEXT_TRIPS + 1), n)
    return n, one[other < n], other[other < n]


def random(n):
    graph = generate("random", n, degree=DEGREE).graph
    return n, graph.tail, graph.head


SHAPES = {shape.__name__: named(shape) for shape in (families.wheel, families.grid, families.cycle)}
SHAPES |= {"band": band, "random": random}


def tied_games(players, capacity):
    for (name, shape), ties, n in itertools.product(SHAPES.items(), (equal, sums), (players, players + 1)):
        yield f"{name}, {ties.__name__}, {n:,}", ties(shape)(n, capacity)


def untied_games(players, capacity):
    """The first seeded random games with an empty core. With any other, the least core costs only `solve`."""
    options = {"degree": DEGREE, "weights": WEIGHTS, "capacities": capacity}
    games = (generate("random", players, seed=seed, **options) for seed in itertools.count())
    return itertools.islice((game for game in games if least_subsidy(game.graph).subsidy), RANDOM_GAMES)


def seconds(question, *arguments):
    start = time.process_time()
    try:
        question(*arguments, time_limit=LIMIT)
    except mc.LimitError:
        return float("inf")
    return time.process_time() - start


def summary(times):
    worst = max(times, key=times.get)
    return f"{statistics.mean(times.values()):.2f} | {times[worst]:.2f} | {worst}"


def least_core_table(players):
    print("| capacity | no ties | tied: mean | tied: worst | the worst game | worst ÷ no ties |")
    print("|---|--:|--:|--:|---|--:|")
    for label, capacity in CAPACITIES.items():
        untied = statistics.mean(seconds(mc.solve, game, "least-core") for game in untied_games(players, capacity))
        times = {name: seconds(mc.solve, game, "least-core") for name, game in tied_games(players, capacity)}
        print(f"| {label} | {untied:.2f} | {summary(times)} | {max(times.values()) / untied:.1f} |", flush=True)


def explain_table(players):
    print("| capacity | wheel, equal: worst | all: mean | all: worst | the worst game |")
    print("|---|--:|--:|--:|---|")
    for label, capacity in CAPACITIES.items():
        times = {
            f"{name}, player {player}": seconds(mc.explain, game, player)
            for name, game in tied_games(players, capacity)
            for player in (0, players // 2)  # of a wheel, the hub and a player on the rim
        }
        wheel = max(taken for name, taken in times.items() if name.startswith("wheel, equal"))
        print(f"| {label} | {wheel:.2f} | {summary(times)} |", flush=True)


def main(players=10_000, players_to_explain=200):
    mc.solve(generate("cycle", 5, capacities=1, weights=1), "least-core")  # loads HiGHS
    least_core_table(players)
    print()
    explain_table(players_to_explain)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
