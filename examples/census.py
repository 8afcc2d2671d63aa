"""Count the three verdicts over all connected games of 2 to N players, with capacities 1 or 2 and unit weights.

python examples/census.py 7 --plot census.svg
"""

import argparse
import sys
from contextlib import ExitStack

import matchcore as mc
from matchcore.research import small_games, sweep

VERDICTS = {"pairwise-stable": "#0072b2", "stable": "#e69f00", "empty-core": "#555555"}


def size_and_verdict(game):
    return len(game.players), mc.solve(game).verdict


def print_table(counts, sizes):
    rows = {size: [counts[size, verdict] for verdict in VERDICTS] for size in sizes}
    rows["total"] = [sum(column) for column in zip(*rows.values(), strict=True)]
    print(f"| players | games | {' | '.join(VERDICTS)} |\n|---|---:|---:|---:|---:|")
    for size, row in rows.items():
        print(f"| {size} | {' | '.join(f'{count:,}' for count in (sum(row), *row))} |")


def plot(counts, sizes, path):
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    totals = [sum(counts[size, verdict] for verdict in VERDICTS) for size in sizes]
    for verdict, colour in VERDICTS.items():
        shares = [100 * counts[size, verdict] / total for size, total in zip(sizes, totals, strict=True)]
        axes.plot(sizes, shares, "o-", color=colour, label=verdict, clip_on=False)
    axes.set_xticks(sizes, [f"{size}\n({total:,})" for size, total in zip(sizes, totals, strict=True)])
    axes.set(xlabel="players (games)", ylabel="share of games, %", ylim=(0, 100))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "census"}):
        figure.savefig(path, metadata={"Date": None} if path.endswith(".svg") else None)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("players", metavar="N", type=int, nargs="?", default=5, help="the most players (default 5)")
    parser.add_argument("--workers", type=int, help="processes on this machine (default: one a core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="work on this Dask cluster")
    parser.add_argument("--checkpoint", metavar="FILE", help="keep finished work here, and resume from it")
    parser.add_argument("--plot", metavar="FILE", help="draw the shares (needs matplotlib)")
    options = parser.parse_args()
    if options.players < 2:
        parser.error("N must be 2 or more")
    sizes = range(2, options.players + 1)
    with ExitStack() as stack:
        executor = None
        if options.scheduler:
            from distributed import Client

            executor = stack.enter_context(Client(options.scheduler)).get_executor()
        games = small_games(sizes)
        counts = sweep(
            size_and_verdict, games, executor=executor, workers=options.workers, checkpoint=options.checkpoint
        )
    print_table(counts, sizes)
    if options.plot:
        plot(counts, sizes, options.plot)


if __name__ == "__main__":
    try:
        main()
    except mc.InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
