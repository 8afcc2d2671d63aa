"""What is measured on one game. Every answer of a peer is compared with ours."""

import math
import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import peers
from families import damaged, pairwise_split
from timing import Run, race, timed

import matchcore as mc
from matchcore.core.values.worst import worst_coalition
from matchcore.proof.claims.cover import excess_bound

COMMAND = Path(sys.executable).with_name("matchcore")
GAP = 0.005
MOST_GADGETS = 150_000  # edges up to which LEMON is run above capacity 1: at a million it needs up to half a minute


def agree(ours, theirs, peer):
    same = math.isclose(ours, theirs, rel_tol=1e-7) if isinstance(theirs, float) else ours == theirs
    if not same:
        raise SystemExit(f"{peer} answers {theirs}, and matchcore {ours}.")


def _proved_excess(graph, payoffs):
    worst = worst_coalition(graph, payoffs)
    agree(worst.excess, excess_bound(graph, worst.cover, payoffs), "The cover")
    return worst.excess


def _solve(game, **options):
    run = timed(partial(mc.solve, game, **options))
    result = run.answer
    return Run((result.value, result.verdict, (result.subsidized_payoffs or result.payoffs).vector), run.seconds)


def run_command(*arguments):
    """One run of a program, with its peak memory."""

    def run():
        _, status, usage = os.wait4(os.posix_spawn(arguments[0], arguments, os.environ, file_actions=silent), 0)
        if status:
            raise subprocess.CalledProcessError(status, arguments)
        return usage

    silent = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
    done = timed(run)
    return Run(None, done.seconds, done.answer.ru_maxrss * 1024)


def from_csv(game, folder):
    """A contender that runs the command line from CSV files to a written JSON result."""
    edges, capacities = folder / "edges.csv", folder / "capacities.csv"
    graph = game.graph
    rows = zip(graph.tail.tolist(), graph.head.tolist(), graph.weights.texts(), strict=True)
    edges.write_text("source,target,weight\n" + "".join(f"p{u},p{v},{w}\n" for u, v, w in rows))
    capacity = str(graph.capacity[0])
    if graph.capacity.min() < graph.capacity.max():
        listed = graph.players_of(np.arange(graph.m)).tolist()
        capacities.write_text("player,capacity\n" + "".join(f"p{v},{graph.capacity[v]}\n" for v in listed))
        capacity = str(capacities)
    return partial(run_command, COMMAND, "solve", edges, "--capacity", capacity, "-o", folder / "result.json")


def measure(game, folder, limit, peer_limit, *, solve_only=False):
    """Median seconds and peak bytes by name. A contender that ran out of time has None, and one not run is absent."""
    graph, runs = game.graph, {}
    with_lemon = not solve_only and (graph.capacity.max() == 1 or graph.m <= MOST_GADGETS)

    def compete(contenders):
        runs.update(race(contenders, lambda name: peer_limit if name.startswith("lemon") else limit))

    def against_lemon(name, ours, payoffs=None):
        problem, rival = with_lemon and peers.ordinary(graph, payoffs), f"lemon {name}"
        compete({name: ours, **({rival: partial(peers.lemon, problem, folder)} if problem else {})})
        if runs[name] and runs.get(rival):
            agree(runs[name].answer, runs[rival].answer, "LEMON")

    against_lemon("value", partial(timed, mc.value, game))
    compete({"solve": partial(_solve, game), "gap": partial(_solve, game, gap=GAP)})
    if runs["solve"] and runs["gap"]:
        agree(runs["solve"].answer[:2], runs["gap"].answer[:2], "With a gap, matchcore")
    if solve_only:
        return _summary(graph, runs)
    if runs["solve"]:
        compete({"command": from_csv(game, folder)})

    stable = runs["solve"].answer[2] if runs["solve"] else pairwise_split(graph)
    for name, payoffs in (("stable", stable), ("damaged", damaged(stable))):
        against_lemon(name, partial(timed, _proved_excess, graph, payoffs), payoffs)
    return _summary(graph, runs)


def _summary(graph, runs):
    return {
        "edges": graph.m,
        "verdict": runs["solve"] and runs["solve"].answer[1],
        "seconds": {name: run and run.seconds for name, run in runs.items()},
        "peak": {name: run and run.peak for name, run in runs.items()},
    }
