"""Small games: the cost of a call, of starting the command line, and of the LP over all coalitions."""

import statistics
import sys
from functools import partial

import peers
from cases import COMMAND, agree, run_command
from families import DEGREE, FAMILIES, WEIGHTS, pairwise_split
from tables import worst_and_mean
from timing import race, timed

import matchcore as mc
from matchcore.core.subsidy.least import least_subsidy
from matchcore.research import generate


def _random(players, degree, seed):
    return generate("random", players, degree=degree, capacities=(1, 2), weights=WEIGHTS, seed=seed)


def eight_players():
    """Rows of the mean time to build and solve a game of 8 players that needs no blossom, by verdict."""
    times = {}
    for seed in range(2000):
        game = _random(8, 4, seed)
        if not least_subsidy(game.graph).blossoms:
            edges, capacity = [(u, v, int(w)) for u, v, w in game.edges], dict(game.capacity)
            run = timed(lambda edges, b: mc.solve(mc.Game(edges, b, players=b)), edges, capacity)
            times.setdefault(run.answer.verdict, []).append(run.seconds)
    times["all"] = [seconds for listed in times.values() for seconds in listed]
    for verdict, listed in times.items():
        yield (
            f"8 players, `Game` and `solve`: {verdict} ({len(listed)} games)",
            f"{1000 * statistics.mean(listed):.2f} ms",
        )


def start_up(folder):
    (folder / "figure.csv").write_text("source,target,weight\ns,u,1\nt,u,1\nu,v,10\nv,w,1\n")
    (folder / "b.csv").write_text("player,capacity\ns,1\nt,1\nu,2\nv,2\nw,1\n")
    commands = {
        "numpy": (sys.executable, "-c", "import numpy"),
        "`matchcore --help`": (COMMAND, "--help"),
        "`matchcore solve` on Figure 1": (COMMAND, "solve", folder / "figure.csv", "--capacity", folder / "b.csv"),
    }
    runs = race({name: partial(run_command, *words) for name, words in commands.items()}, lambda _: 30, rounds=9)
    floor = runs.pop("numpy").seconds
    for name, run in runs.items():
        yield name, f"{run.seconds:.2f} s, {run.seconds / floor:.1f}× `import numpy`"


def python_libraries(limit):
    for edges, capacity in ((1000, 1), (1000, 2), (10_000, 1), (10_000, 2)):
        game = FAMILIES["random"](edges, capacity)
        problem = peers.ordinary(game.graph)
        rivals = {
            "rustworkx": partial(peers.with_rustworkx, problem),
            "networkx": partial(peers.with_networkx, problem),
        }
        runs = race({"ours": partial(timed, mc.value, game), **rivals}, lambda _: limit)
        ours, figures = runs.pop("ours"), []
        for name, run in runs.items():
            if run:
                agree(ours.answer, run.answer, name)
            figures.append(f"{name} {run.seconds / ours.seconds:,.0f}×" if run else f"{name} unfinished")
        yield f"peer ÷ `value`, random, capacity {capacity}, {edges:,} edges", ", ".join(figures)


def highs_route(families, limit, edges=10_000):
    ratios = {}
    for family in families:
        game = FAMILIES[family](edges, 2)
        rivals = {"ours": partial(timed, lambda game=game: mc.solve(game).value)}
        ours, theirs = race(rivals | {"highs": partial(peers.highs_route, game.graph)}, lambda _: limit, 1).values()
        if theirs:
            agree(ours.answer, theirs.answer[0], "HiGHS's MIP")
            agree(pairwise_split(game.graph).total(), theirs.answer[1], "HiGHS's LP")
        ratios[family, "2"] = theirs and theirs.seconds / ours.seconds
    yield f"HiGHS route ÷ `solve`, capacity 2, {edges:,} edges", worst_and_mean(ratios, min)


def all_coalitions():
    for players in (10, 14, 18):
        game = _random(players, DEGREE, 0)
        ours, theirs = timed(mc.solve, game), peers.coalition_lp(game.graph)
        agree(ours.answer.value + ours.answer.subsidy, theirs.answer, "The LP over all coalitions")
        yield f"the LP over all coalitions of {players} players", f"{theirs.seconds / ours.seconds:,.0f}× `solve`"
