"""What rounding to whole units costs and achieves, against plain `solve` and plain rounding in the same run."""

import time

import matchcore as mc
from matchcore.research import generate

MARKETS = [("bipartite", 1), ("bipartite", 2), ("random", 1), ("random", 2), ("geometric", 1), ("geometric", 2)]


def timed(function, *arguments, **options):
    start = time.process_time()
    return function(*arguments, **options), time.process_time() - start


def by_largest_remainders(payoffs):
    whole = {player: amount // 1 for player, amount in payoffs.items()}
    order = sorted(payoffs, key=lambda player: whole[player] - payoffs[player])
    for player in order[: int(sum(payoffs.values()) - sum(whole.values()))]:
        whole[player] += 1
    return whole


def main():
    print("| market | capacity | players | subsidy | excess, largest remainders | excess, `--unit` | time ÷ `solve` |")
    print("|---|---|---|---|---|---|---|")
    mc.solve(generate("random", 100), unit=1)  # loads the modules
    for family, capacity in MARKETS:
        for players in (5_000, 50_000):
            game = generate(family, players, capacities=capacity, weights=range(1, 10_000), seed=1)
            plain, base = timed(mc.solve, game)
            rounded, seconds = timed(mc.solve, game, unit=1)
            naive = mc.check(game, by_largest_remainders(dict(plain.payoffs))).excess
            excesses = f"{float(plain.subsidy):,.0f} | {int(naive):,} | {int(rounded.rounding.excess):,}"
            print(f"| {family} | {capacity} | {players:,} | {excesses} | {seconds / base:.1f} |", flush=True)


if __name__ == "__main__":
    main()
