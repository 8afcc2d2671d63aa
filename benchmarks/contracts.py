"""What even contracts cost, for splits made of random shares of the best matching, with and without side payments."""

import time

import numpy as np

from matchcore.core.valuation import valuation
from matchcore.deal.contracts import contracts
from matchcore.exact import Vector, sum_by
from matchcore.research import generate

MARKETS = [(1, 500_000), (2, 500_000), (3, 50_000), (3, 500_000)]


def main():
    print("| capacity | edges | contracts | seconds | seconds, with side payments |")
    print("|---|---|---|---|---|")
    rng = np.random.default_rng(1)
    for capacity, players in MARKETS:
        game = generate("random", players, capacities=capacity, weights=range(1, 10_000), seed=1)
        matching = valuation(game).matching
        pairs = game.graph.part(np.arange(players), matching.edges)
        shares = rng.integers(0, pairs.weights.numerators + 1)
        paid = sum_by(pairs.tail, shares, players) + sum_by(pairs.head, pairs.weights.numerators - shares, players)
        seconds = []
        for payoffs in (paid, paid + rng.integers(-500, 501, players)):
            start = time.process_time()
            contracts(matching, Vector(payoffs))
            seconds.append(f"{time.process_time() - start:.1f}")
        print(f"| {capacity} | {game.graph.m:,} | {pairs.m:,} | {' | '.join(seconds)} |", flush=True)


if __name__ == "__main__":
    main()
