"""The paper's methods against the default ones, as games grow. Prints the two tables of docs/paper.md.

python benchmarks/paper.py [SECONDS]     (the limit for one run; 30 by default)
"""

import itertools
import random
import sys
import time
from functools import partial

import matchcore as mc
from matchcore import paper
from matchcore.research import generate
from matchcore.work import limited_to

DEGREE = 5


def game_with_a_core(players):
    """The first seeded random game whose core is not empty, and a core point."""
    solutions = (mc.solve(generate("random", players, degree=DEGREE, seed=seed)) for seed in itertools.count())
    solution = next(solution for solution in solutions if solution.in_core)
    return solution.game, solution.payoffs


def timed(run, limit):
    """The answer and its CPU seconds: the best of up to five runs where that is quick. None at a limit."""
    seconds = []
    try:
        while len(seconds) < 5 and sum(seconds) < 0.5:
            start = time.process_time()
            with limited_to(limit):
                answer = run()
            seconds.append(time.process_time() - start)
    except mc.LimitError:
        return None, None
    return answer, min(seconds)


def duration(seconds):
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def against(seconds, default):
    return "–" if seconds is None else f"{duration(seconds)} ({seconds / default:,.0f}×)"


def row(*cells):
    print("| " + " | ".join(f"{cell:,}" if isinstance(cell, int) else cell for cell in cells) + " |", flush=True)


def heading(*titles):
    row(*titles)
    row(*["--:"] * len(titles))


def separation(limit):
    heading("players", "edges", "`check`", "`separate`", "variables, paper", "variables, apex")
    for players in (10, 20, 40, 80, 160):
        game, payoffs = game_with_a_core(players)
        finding, default = timed(partial(mc.check, game, payoffs), None)
        violation, seconds = timed(partial(paper.separate, game, payoffs), limit)
        if violation or not finding.in_core:
            sys.exit(f"A core point of {game} is rejected.")
        sizes = (paper.formulation_size(game, form).variables for form in ("paper", "apex"))
        row(players, len(game.edges), duration(default), against(seconds, default), *sizes)


def optimisation(limit):
    methods = {
        "cutting planes": paper.cutting_planes,
        "ellipsoid": paper.ellipsoid,
        "apex form": lambda game, objective: paper.formulate(game, "apex", objective=objective).solve(),
        "paper form": lambda game, objective: paper.formulate(game, "paper", objective=objective).solve(),
    }
    heading("players", "`optimize`", *methods)
    stopped = set()
    for players in (6, 8, 12, 20, 40):
        game, _ = game_with_a_core(players)
        rng = random.Random(players)
        objective = {player: rng.randint(-9, 9) for player in game.players}
        expected, default = timed(partial(mc.optimize, game, objective), None)
        cells = []
        for name, method in methods.items():
            best, seconds = (None, None) if name in stopped else timed(partial(method, game, objective), limit)
            if best is None:
                stopped.add(name)
            elif best.empty or abs(best.objective - expected.objective) > best.error:
                sys.exit(f"{name} misses the optimum of {game}.")
            cells.append(against(seconds, default))
        row(players, duration(default), *cells)


if __name__ == "__main__":
    most = float(sys.argv[1]) if sys.argv[1:] else 30
    separation(most)
    print()
    optimisation(most)
