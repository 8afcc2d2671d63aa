"""The values of all sets of owners, beside one call of LEMON for each.

python benchmarks/owners_table.py [--sample SETS] [FAMILY ...]

LEMON is timed on its solver alone, on a seeded sample of the sets, and its answers are compared with the table.
The table is timed whole: on all cores, and then on one. Last come the Shapley value, which makes its own table, and
the nucleolus, with their proofs.
"""

import argparse
import os
import statistics
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

sys.path.append(str(Path(__file__).with_name("speed")))

import peers
from timing import timed

import matchcore as mc
from matchcore.core.values.owner_table import owner_table

OWNERS, PLAYERS, EDGES = 15, 2_000, 20_000
SAMPLE = 200
MOST = 10**6
BLOOD_TYPES = {0b00: 0.48, 0b01: 0.34, 0b10: 0.14, 0b11: 0.04}  # O, A, B and AB, as sets of antigens
CROSSMATCH_FAILS = {0.05: 0.7, 0.45: 0.2, 0.9: 0.1}  # a patient's chance with any donor, and how many patients have it


def _draw(shares, size, rng):
    return rng.choice(list(shares), size, p=list(shares.values()))


def _some(allowed, edges, rng):
    """That many of the pairs that a symmetric matrix allows."""
    one, other = np.nonzero(np.triu(allowed, 1))
    chosen = rng.choice(len(one), edges, replace=False)
    return one[chosen], other[chosen]


def _uniform(players, edges, rng):
    return _some(np.ones((players, players), dtype=bool), edges, rng)


def _blood_types(players, edges, rng):
    """Patients whose own donor does not suit them. Many of type O stay unmatched, as the pool has few such donors."""
    patient, donor = _draw(BLOOD_TYPES, (2, 10 * players), rng)
    fails = _draw(CROSSMATCH_FAILS, 10 * players, rng)
    pool = np.flatnonzero((donor & ~patient != 0) | (rng.random(len(fails)) < fails))[:players]
    gives = (donor[pool, None] & ~patient[pool] == 0) & (rng.random((players, players)) >= fails[pool])
    return _some(gives & gives.T, edges, rng)


def _equal_sizes(players, owners, rng):
    return rng.permutation(players) % owners


def _unequal_sizes(players, owners, rng):
    """Each owner is two thirds the size of the one before."""
    shares = (2 / 3) ** np.arange(owners)
    return rng.permutation(np.append(np.arange(owners), rng.choice(owners, players - owners, p=shares / shares.sum())))


def _scattered(pairs, sizes, heaviest, lightest=1):
    def draw(owners, players, edges, rng):
        return *pairs(players, edges, rng), rng.integers(lightest, heaviest + 1, edges), sizes(players, owners, rng)

    return draw


def _map(owners, players, edges, rng):
    """The nearest pairs of points, for a gain that halves at the median distance. Each owner holds a region."""
    points = rng.random((players, 2))
    one, other = np.triu_indices(players, 1)
    length = np.hypot(*(points[one] - points[other]).T)
    near = np.argsort(length)[:edges]
    weights = np.ceil(MOST / (1 + length[near] / np.median(length[near]))).astype(np.int64)
    return one[near], other[near], weights, KDTree(points[:owners]).query(points)[1]


def _mixed_map(owners, players, edges, rng):
    """Every owner is everywhere, so each that joins disturbs the whole map."""
    return *_map(owners, players, edges, rng)[:3], _equal_sizes(players, owners, rng)


FAMILIES = {  # how it is drawn, and the capacity
    "equal": (_scattered(_uniform, _equal_sizes, 1), 1),
    "equal-unequal-owners": (_scattered(_uniform, _unequal_sizes, 1), 1),
    "blood": (_scattered(_blood_types, _equal_sizes, 1), 1),
    "blood-unequal-owners": (_scattered(_blood_types, _unequal_sizes, 1), 1),
    "random-1": (_scattered(_uniform, _equal_sizes, MOST), 1),
    "random-2": (_scattered(_uniform, _equal_sizes, MOST), 2),
    "tied-1": (_scattered(_uniform, _equal_sizes, 3), 1),
    "nearly-equal-1": (_scattered(_uniform, _equal_sizes, 1000, 900), 1),
    "mixed-map-1": (_mixed_map, 1),
    "map-1": (_map, 1),
    "map-2": (_map, 2),
}


def family_game(family, owners=OWNERS, players=PLAYERS, edges=EDGES, seed=0):
    """The game of one of `FAMILIES`, with its owners."""
    draw, capacity = FAMILIES[family]
    *columns, owner_of = draw(owners, players, edges, np.random.default_rng(seed))
    rows = np.column_stack(columns).tolist()
    return mc.Game(rows, capacity, players=range(players), owners=dict(enumerate(owner_of.tolist())))


@contextmanager
def one_core():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def lemon_seconds(game, table, sample, folder):
    """For the whole table, from a sample of it."""
    seconds = []
    for mask in np.random.default_rng(0).integers(1, len(table), sample).tolist():
        players = np.flatnonzero(mask >> game.party_of & 1)
        run = peers.lemon(peers.ordinary(game.graph.part(players, game.graph.edges_inside(players))), folder)
        if run.answer != table[mask]:
            sys.exit(f"Set {mask} earns {table[mask]} by the table, and {run.answer} by LEMON.")
        seconds.append(run.seconds)
    return statistics.mean(seconds) * len(table)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(FAMILIES))
    parser.add_argument("--sample", type=int, default=SAMPLE, metavar="SETS")
    options = parser.parse_args()
    if unknown := set(options.families) - set(FAMILIES):
        parser.error(f"There is no family {min(unknown)}. Choose from {', '.join(FAMILIES)}.")
    print(
        f"| family | LEMON, s | {len(os.sched_getaffinity(0))} cores, s | ratio | one core, s | ratio | both rules, s |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        peers.build_lemon(Path(name))
        for family in options.families or FAMILIES:
            game = family_game(family)
            shared = timed(owner_table, game.graph, game.party_of, OWNERS)
            with one_core():
                alone = timed(owner_table, game.graph, game.party_of, OWNERS)
            if shared.answer != alone.answer:
                sys.exit(f"The table of {family} depends on the number of cores.")
            lemon = lemon_seconds(game, shared.answer, options.sample, Path(name))
            cells = (f"{run.seconds:.2f} | {lemon / run.seconds:.1f}" for run in (shared, alone))
            rules = sum(timed(mc.solve, game, rule).seconds for rule in ("shapley", "nucleolus"))
            print(f"| {family} | {lemon:.1f} | {' | '.join(cells)} | {rules:.1f} |", flush=True)


if __name__ == "__main__":
    main()
