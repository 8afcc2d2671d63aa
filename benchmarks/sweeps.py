"""How fast a census runs on one worker and on several, and what larger ones would need.

    python benchmarks/sweeps.py [--players 7] [--workers 2] [--repeats 1]

Times are wall-clock, and include starting the workers, enumerating the games and checking every proof.
"""

import argparse
import statistics
import time

from distributed import Client, LocalCluster

import matchcore as mc
from matchcore.research import random_games, small_games, sweep

SAMPLE = 1000


def verdict(game):
    return mc.solve(game).verdict


def on_dask(games, workers):
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    cluster = LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", scheduler_kwargs=quiet)
    with cluster, Client(cluster) as client:
        return sweep(verdict, games, executor=client.get_executor(), workers=workers)


def compare(games, workers, repeats):
    ways = {
        "1, in the calling process": lambda: sweep(verdict, games, workers=1),
        f"{workers} local processes": lambda: sweep(verdict, games, workers=workers),
        f"{workers} Dask workers": lambda: on_dask(games, workers),
    }
    seconds, answers = {way: [] for way in ways}, []
    for _ in range(repeats):
        for way, run in ways.items():
            start = time.perf_counter()
            answers.append(run())
            seconds[way].append(time.perf_counter() - start)
    if any(answer != answers[0] for answer in answers):
        raise SystemExit(f"The runs disagree: {answers}")
    medians = [statistics.median(times) for times in seconds.values()]
    print(f"| workers, on {games.count:,} games | seconds | games a second a core | speed-up |\n|---|---:|---:|---:|")
    for way, median, cores in zip(ways, medians, (1, workers, workers), strict=True):
        print(f"| {way} | {median:.1f} | {games.count / median / cores:,.0f} | {medians[0] / median:.2f}× |")


def seconds_each(games):
    start = time.process_time()
    count = sum(1 for _ in games)
    return (time.process_time() - start) / count


def project(players):
    """Most games have about half of all possible edges, so such random games stand in. Enumeration is not counted."""
    sample = list(random_games(SAMPLE, players, degree=(players - 1) / 2, weights=1, connected=True))
    games = small_games(players)
    each = seconds_each(map(verdict, sample))
    hours = games.count * each / 3600
    print(f"| {players} | {games.count:,} | {1 / each:,.0f} | {hours:,.1f} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--players", type=int, default=7)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=1)
    options = parser.parse_args()
    compare(small_games(range(2, options.players + 1)), options.workers, options.repeats)
    print("\n| players | games | games a second a core, estimated | core-hours, estimated |\n|---|---:|---:|---:|")
    for players in (8, 9, 10):
        project(players)


if __name__ == "__main__":
    main()
