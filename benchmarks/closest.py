"""What it costs to look for a second best matching, and to choose the closest one, against `solve` in the same run.

python benchmarks/closest.py [--edges 100000 1000000] [--families random tied] [--only other|closest]
"""

import argparse
import time

import numpy as np
from speed.families import CAPACITIES, FAMILIES

import matchcore as mc
from matchcore.core.ties.closest import closest_matching
from matchcore.core.ties.other import other_best
from matchcore.core.values.best import best_matching_of
from matchcore.proof.claims.closest import require_closest
from matchcore.proof.closeness import earned_by
from matchcore.research import generate
from matchcore.work import limited_to

PLAYERS, EDGES, OWNERS = 2_000, 20_000, 15
# Shares of the blood groups O, A, B and AB, whose bits are their antigens.
BLOOD = [0.48, 0.34, 0.14, 0.04]


def timed(function, *arguments):
    """The answer, and the least time of up to five runs that start within half a second."""
    times = []
    while len(times) < 5 and sum(times) < 0.5:
        start = time.process_time()
        answer = function(*arguments)
        times.append(time.process_time() - start)
    return answer, min(times)


def print_other(sizes, families):
    print("| game | capacity | edges | edges changed | `solve`, ms | `other_best`, ms | ratio |\n" + "|---" * 7 + "|")
    for edges in sizes:
        for family in families:
            for name, capacity in CAPACITIES.items():
                game = FAMILIES[family](edges, capacity)
                base = timed(mc.solve, game)[1]
                change, seconds = timed(other_best, game.graph, best_matching_of(game.graph, extremes=True))
                size = "no tie" if change is None else sum(map(len, change))
                figures = f"{base * 1e3:.1f} | {seconds * 1e3:.2f} | {seconds / base:.1%}"
                print(f"| {family} | {name} | {game.graph.m:,} | {size} | {figures} |", flush=True)
    games = [generate("random", 8, weights=range(1, 20), capacities=(1, 2), seed=seed) for seed in range(100)]
    base = np.mean([timed(mc.solve, game)[1] for game in games])
    seconds = np.mean([timed(other_best, game.graph, best_matching_of(game.graph, extremes=True))[1] for game in games])
    print(f"| 8 players | mixed | | | {base * 1e3:.2f} | {seconds * 1e3:.3f} | {seconds / base:.1%} |\n")


def kidney_pairs(rng):
    """Patient–donor pairs, most of whom do not suit each other by blood group, and some two-way swaps among them."""
    patient, donor = rng.choice(4, (2, 4 * PLAYERS), p=BLOOD)
    joins = np.flatnonzero((donor & ~patient > 0) | (rng.random(len(donor)) < 0.2))[:PLAYERS]
    gives = donor[joins, None] & ~patient[joins] == 0
    return rng.permutation(np.argwhere(np.triu(gives & gives.T, 1)))[:EDGES].tolist()


def random_pairs(rng, players=PLAYERS + 1, edges=EDGES):
    return rng.permutation(np.transpose(np.triu_indices(players, 1)))[:edges].tolist()


def print_closest():
    print("| game | owners | unmatched | largest deviation | answer | s | check, s | ÷ `solve` |\n" + "|---" * 8 + "|")
    rng = np.random.default_rng(0)
    kidneys = kidney_pairs(rng)
    games = {
        "random": random_pairs(rng),
        "sparse": random_pairs(rng, edges=PLAYERS),
        "kidney": kidneys,
        "kidney, weights 1 to 3": [(*pair, int(rng.integers(1, 4))) for pair in kidneys],
    }
    for name, edges in games.items():
        plain = mc.Game(edges, 1)
        solution, base = timed(mc.solve, plain)
        best = best_matching_of(plain.graph, extremes=True)
        for owners in (OWNERS, 0):
            game = mc.Game(edges, 1, owners={each: each % owners for each in plain.players}) if owners else plain
            target = game.by_party(solution.payoffs.vector)
            with limited_to(20):
                (chosen, proof, finished), seconds = timed(closest_matching, game, best, target)
            check = f"{timed(require_closest, game, chosen, target, proof)[1]:.3f}" if proof else "–"
            before, after = ((earned_by(game, each) - target).magnitude() for each in (best.edges, chosen))
            answer = "proved" if proof else "finished" if finished else "stopped"
            figures = f"{float(before):.2f} to {float(after):.2f} | {answer} | {seconds:.3f} | {check}"
            unmatched = game.graph.n - 2 * len(chosen)
            print(f"| {name} | {owners or 'none'} | {unmatched} | {figures} | {seconds / base:.1f} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--edges", nargs="+", type=int, default=[10**5, 10**6])
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--only", choices=["other", "closest"])
    given = parser.parse_args()
    if given.only != "closest":
        print_other(given.edges, given.families)
    if given.only != "other":
        print_closest()


if __name__ == "__main__":
    main()
