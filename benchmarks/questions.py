"""Questions about the core, each beside the largest game that an LP over all 2ⁿ coalitions answers in the same time.

python benchmarks/questions.py [GAME]     (a file for the least core, such as hep-th.gml; prints docs/core.md's table)

Times are CPU seconds, and matchcore's include checking the proof. The peer is given every advantage: its table of
coalition values is free, its answers are floats, and it re-solves warm.
"""

import itertools
import random
import sys
import time
from pathlib import Path

import highspy
import numpy as np

import matchcore as mc
from matchcore.core.subsidy.least import least_subsidy
from matchcore.core.values.owner_table import all_values
from matchcore.lp.vectors import floats
from matchcore.research import generate

DEGREE = 6
FEWEST, MOST = 8, 20  # players for the peer, whose LP needs over 1 GB at 20


def random_game(players, *, empty=False):
    """The first seeded connected game with mixed capacities whose core is empty, or is not."""
    options = {"degree": DEGREE, "capacities": (1, 2), "connected": True}
    games = (generate("random", players, seed=seed, **options) for seed in itertools.count())
    return next(game for game in games if bool(least_subsidy(game.graph).subsidy) == empty)


def timed(run, *arguments):
    start = time.process_time()
    answer = run(*arguments)
    return answer, time.process_time() - start


def coefficients(game):
    rng = random.Random(0)
    return {player: rng.randint(-10, 10) for player in game.players}


def coalition_values(game):
    return floats(all_values(game.graph))


def table_program(values, *, epsilon=False):
    """HiGHS with p(S) ≥ ν(S), or p(S) + ε ≥ ν(S), for every proper coalition, and p(N) = ν(N)."""
    n, highs = len(values).bit_length() - 1, highspy.Highs()
    highs.silent()
    # Presolve finds nothing to remove, and takes longer than the solve.
    highs.setOptionValue("presolve", "off")
    highs.addVars(n + epsilon, np.full(n + epsilon, -np.inf), np.full(n + epsilon, np.inf))
    masks = np.arange(1, len(values), dtype=np.int32)
    members = [(masks >> i & 1).astype(bool) for i in range(n)] + [masks < masks[-1]] * epsilon
    rows, columns = np.nonzero(np.column_stack(members))
    upper = np.append(np.full(len(masks) - 1, np.inf), values[-1])
    starts = np.searchsorted(rows, np.arange(len(masks)))
    highs.addRows(len(masks), values[1:], upper, len(rows), starts, columns, np.ones(len(rows)))
    return highs


def least(highs, costs):
    highs.changeColsCost(len(costs), np.arange(len(costs)), np.array(costs, dtype=float))
    highs.run()
    return highs.getObjectiveValue()


def ranges_by_graph(game):
    return [end for ends in mc.ranges(game).ranges.values() for end in ends]


def ranges_by_table(game, values):
    highs = table_program(values)
    return [sign * least(highs, sign * row) for row in np.eye(len(game.players)) for sign in (1, -1)]


def objective_by_graph(game):
    return mc.optimize(game, coefficients(game)).objective


def objective_by_table(game, values):
    return least(table_program(values), list(coefficients(game).values()))


def epsilon_by_graph(game):
    return mc.solve(game, "least-core").epsilon


def epsilon_by_table(game, values):
    return least(table_program(values, epsilon=True), [0] * len(game.players) + [1])


def reach(by_graph, by_table, seconds, empty):
    """The most players for which the peer answers within the time. Its answers must agree with matchcore's."""
    reached = f"under {FEWEST}"
    for players in range(FEWEST, MOST + 1):
        game = random_game(players, empty=empty)
        answer, took = timed(by_table, game, coalition_values(game))
        if not np.allclose(answer, np.array(by_graph(game), dtype=float), atol=1e-5):
            sys.exit(f"The two methods disagree at {players} players.")
        if took > seconds:
            return reached
        reached = str(players)
    return f"{MOST} or more"


def report(question, game, by_graph, by_table, *, empty=False):
    _, seconds = timed(by_graph, game)
    peer = reach(by_graph, by_table, seconds, empty)
    print(f"| {question} | {len(game.players):,} | {game.graph.m:,} | {seconds:.1f} | {peer} |", flush=True)


def main(path=None):
    print("| question | players | edges | seconds | players of a 2ⁿ LP in that time |\n|---|--:|--:|--:|--:|")
    report("all ranges", random_game(500), ranges_by_graph, ranges_by_table)
    report("one objective", random_game(20_000), objective_by_graph, objective_by_table)
    for capacity in (1, 2) if path else ():
        question, game = f"least core of {Path(path).name}, capacity {capacity}", mc.read(path, capacity=capacity)
        report(question, game, epsilon_by_graph, epsilon_by_table, empty=True)
    report("least core", random_game(20_000, empty=True), epsilon_by_graph, epsilon_by_table, empty=True)


if __name__ == "__main__":
    main(*sys.argv[1:2])
