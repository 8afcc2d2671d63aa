"""Verifying a saved result, beside solving and writing it. Prints a table of docs/performance.md.

python benchmarks/speed/verifying.py [EDGES [FAMILY ...]]
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

from cases import COMMAND, from_csv, run_command
from families import FAMILIES
from tables import table
from timing import race, timed

import matchcore as mc


def row(family, capacity, edges, folder):
    game, saved = FAMILIES[family](edges, capacity), folder / "result.json"
    contenders = {
        "solve": from_csv(game, folder),
        "verify": partial(run_command, COMMAND, "verify", saved),
        "write": partial(timed, lambda: mc.write(mc.solve(game), saved)),
        "read": partial(timed, lambda: mc.verify(saved)),
    }
    solve, verify, write, read = (run.seconds for run in race(contenders, lambda _: 600).values())
    return family, capacity, f"{verify:.1f}", f"{verify / solve:.2f}", f"{read / write:.2f}"


if __name__ == "__main__":
    size = int(float(sys.argv[1])) if sys.argv[1:] else 1_000_000
    games = [(family, b) for family in sys.argv[2:] or FAMILIES for b in (1, 2)]
    with tempfile.TemporaryDirectory() as scratch:
        rows = [row(*game, size, Path(scratch)) for game in games]
    print(
        table(["game", "capacity", "`matchcore verify`, s", "÷ command line", "in Python: ÷ `solve` and `write`"], rows)
    )
