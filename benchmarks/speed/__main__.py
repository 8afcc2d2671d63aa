"""matchcore beside LEMON, HiGHS, rustworkx and networkx. Prints the tables of docs/performance.md.

python benchmarks/speed [FILE ...]     (needs Linux, g++, Debian's liblemon-dev, and the extra `bench`)
"""

import argparse
import multiprocessing
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import peers
import small
import tables
from cases import measure
from families import CAPACITIES, FAMILIES
from timing import apart, timed

import matchcore as mc

MIDDLE = 200_000  # edges at which `solve` is also set against `value`, at capacity 2


def options():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, help="games to measure too, at capacities 1 and 2")
    parser.add_argument("--sizes", nargs="*", type=float, default=[1e5, 1e6], help="edges of the generated games")
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--largest", type=float, default=1e7, help="edges of one random game for `solve` alone, or 0")
    parser.add_argument("--limit", type=float, default=120, help="seconds for a run of matchcore")
    parser.add_argument("--peer-limit", type=float, default=10, help="seconds for a run of a peer")
    parser.add_argument("--plot", type=Path, help="where to write the plot")
    return parser.parse_args()


def generated(family, capacity, size, *rest):
    return measure(FAMILIES[family](size, CAPACITIES[capacity]), *rest)


def solved(family, *rest):
    return measure(FAMILIES[family](MIDDLE, 2), *rest, solve_only=True)


def from_file(path, capacity, *rest):
    return measure(mc.read(path, capacity=int(capacity), duplicates="sum"), *rest)


def largest(size):
    game = FAMILIES["random"](size, CAPACITIES["mixed"])
    run = apart(lambda: timed(lambda: mc.solve(game).verdict), None)
    return f"`solve`, random, mixed capacities, {size:,} edges", f"{run.seconds:.0f} s, {run.peak / 1e9:.1f} GB"


def fresh(work, *arguments):
    """In a new process, so that the memory of one game is not counted for the next."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(work, *arguments).result()


def main(folder):
    chosen = options()
    sizes, limits = list(map(int, chosen.sizes)), (folder, chosen.limit, chosen.peer_limit)
    peers.build_lemon(folder)
    results, rows = {}, []

    def record(name, capacity, case):
        rows.append(tables.detail(name, capacity, case))
        print(*rows[-1], sep=" | ", file=sys.stderr, flush=True)

    for size in sizes:
        for family in chosen.families:
            for capacity in CAPACITIES:
                results[family, capacity, size] = fresh(generated, family, capacity, size, *limits)
                record(family, capacity, results[family, capacity, size])
    for path in chosen.files:
        for capacity in ("1", "2"):
            record(path.name, capacity, fresh(from_file, path, capacity, *limits))
    print(tables.summary(results, sizes), tables.table(tables.DETAIL_HEADER, rows), sep="\n", flush=True)
    middle = {
        (family, "2"): tables.ratio(fresh(solved, family, *limits), "solve", "value") for family in chosen.families
    }
    others = [(f"`solve` ÷ `value`, capacity 2, {MIDDLE:,} edges", tables.worst_and_mean(middle, max))]
    others += small.highs_route(chosen.families, chosen.peer_limit)
    others += [fresh(largest, int(chosen.largest))] if chosen.largest else []
    others += [*small.start_up(folder), *small.eight_players(), *small.python_libraries(chosen.peer_limit)]
    others += small.all_coalitions()
    print(tables.table(["work", "measured"], others))
    if chosen.plot:
        tables.plot(results, chosen.families, sizes, chosen.plot)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
