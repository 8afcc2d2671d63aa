"""How often `solve` reaches a verdict above capacity 2, on games of your choice.

    python benchmarks/verdicts.py "towns.tsp" "flights.csv --duplicates sum" [--capacities 3 4] [--seconds 15]

Each game is a file with the options that read it. @FILE takes more arguments from FILE, one a line. The times are those
of the whole command, by the clock.
"""

import argparse
import json
import shlex
import subprocess
import sys
import time
from collections import Counter
from fractions import Fraction


def outcome(arguments: list[str]) -> tuple[str, str]:
    """The verdict of `matchcore solve`, and what is known of the subsidy."""
    command = [sys.executable, "-m", "matchcore", "solve", "--json", *arguments]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if not run.stdout:
        return "no answer", run.stderr.strip().rpartition("\n")[2]
    result = json.loads(run.stdout)
    verdict, search = result["verdict"], result.get("search")
    low, high = (search["low"], search["proved_high"]) if search else [result["subsidy"]] * 2
    believed = verdict == "stable" and Fraction(high) > 0
    return verdict + " by MIP" * believed, f"{float(Fraction(low)):.6g} to {float(Fraction(high)):.6g}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], fromfile_prefix_chars="@")
    parser.add_argument("games", nargs="+", help="a file and the options that read it, as one argument")
    parser.add_argument("--capacities", nargs="+", default=["3", "4"])
    parser.add_argument("--seconds", default="15", help="the time limit of each solve")
    parser.add_argument("--exact", action="store_true", help="go on after the verdict, for the least subsidy")
    given = parser.parse_args()
    limits = ["--time-limit", given.seconds, *([] if given.exact else ["--gap", "1"])]
    counts = Counter[str]()
    print("| game | capacity | verdict | proved subsidy | time |\n|---|--:|---|--:|--:|")
    for game in given.games:
        for capacity in given.capacities:
            start, (file, *options) = time.perf_counter(), shlex.split(game)
            verdict, subsidy = outcome([file, *options, "--capacity", capacity, *limits])
            counts[verdict] += 1
            seconds = time.perf_counter() - start
            print(f"| {file.rpartition('/')[2]} | {capacity} | {verdict} | {subsidy} | {seconds:.1f} s |", flush=True)
    print(f"\nOf {counts.total()}:", ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()))


if __name__ == "__main__":
    main()
