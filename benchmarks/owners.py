"""`solve` among owners, beside `solve` among their players. Prints a table of docs/owners.md.

python benchmarks/owners.py [EDGES [OWNERS [FAMILY ...]]]
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).with_name("speed")))

from families import FAMILIES
from tables import table
from timing import race, timed

import matchcore as mc

SECONDS = 60
USUAL = ("bipartite", "grid-sums", "random", "tied", "power-law", "triangles", "map", "towns", "timetable")


def at_random(game, count):
    return np.random.default_rng(0).integers(count, size=len(game.players))


def by_region(game, count):
    """Regions grow at the same pace from players drawn at random. Those that none reaches are dealt out at random."""
    graph, rng = game.graph, np.random.default_rng(0)
    owner = np.full(graph.n, -1)
    owner[rng.choice(graph.n, count, replace=False)] = np.arange(count)
    near, far = np.append(graph.tail, graph.head), np.append(graph.head, graph.tail)
    while len(reached := np.flatnonzero((owner[near] >= 0) & (owner[far] < 0))):
        reached = rng.permutation(reached)
        owner[far[reached]] = owner[near[reached]]
        near, far = near[owner[far] < 0], far[owner[far] < 0]
    return np.where(owner < 0, at_random(game, count), owner)


def outcome(game):
    result = mc.solve(game, time_limit=SECONDS)
    bounds = f"{float(result.search.low / result.value):.3%} to " if result.search else ""
    return result.verdict, f"{bounds}{float(result.subsidy / result.value):.3%}" if result.subsidy else "0"


def row(family, capacity, dealt, edges, count):
    game = FAMILIES[family](edges, capacity)
    owned = game.layered(dict(zip(game.players, dealt(game, count).tolist(), strict=True)))
    runs = race(
        {"players": lambda: timed(outcome, game), "owners": lambda: timed(outcome, owned)}, lambda _: 3 * SECONDS
    )
    players, owners = runs.values()
    times = f"{owners.seconds:.2f}", f"{owners.seconds / players.seconds:.1f}"
    found = family, capacity, dealt.__name__.replace("_", " "), players.answer[0], *owners.answer, *times
    print(*found, sep=" | ", file=sys.stderr, flush=True)
    return found


if __name__ == "__main__":
    size, count = (int(float(each)) for each in (*sys.argv[1:3], *("1e5", "50")[len(sys.argv) - 1 :]))
    games = [(family, b, dealt) for family in sys.argv[3:] or USUAL for b in (1, 2) for dealt in (at_random, by_region)]
    header = ["game", "capacity", "owners", "players' verdict", "owners' verdict", "subsidy ÷ value", "s", "÷ players"]
    print(table(header, [row(*game, size, count) for game in games]))
