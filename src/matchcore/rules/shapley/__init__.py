"""The Shapley value: what each player adds to those before it, on average over all orders of the players.

It adds over components, so each is taken alone: exactly if it is small, and otherwise by sampling.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, wait
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from numbers import Integral
from typing import TypeVar

import numpy as np

from matchcore.core.values.pieces import Piece, pieces_of
from matchcore.core.values.table import all_values
from matchcore.errors import InputError, LimitError
from matchcore.exact import Vector, sum_by
from matchcore.market import Graph, Player
from matchcore.results import Estimate, Solution
from matchcore.rules.request import Request
from matchcore.rules.shapley import sampling
from matchcore.work import listening, progress

MAX_EXACT = 20
MAX_SAMPLED = 3000
MAX_SAMPLES = 10**6
_DEFAULT_WORK, _DEFAULT_SAMPLES = 5 * 10**7, (30, 10_000)  # work is players × (players + edges), over all samples
_AHEAD = 512  # tasks that wait at an executor

T = TypeVar("T")


def require_within_limits(graph: Graph) -> None:
    largest = max((len(part.players) for part in _components(graph)), default=0)
    if largest > MAX_SAMPLED:
        raise LimitError(
            f"The Shapley value is estimated for up to {MAX_SAMPLED:,} connected players, "
            f"and this game has {largest:,}. Choose another rule."
        )


def _components(graph: Graph) -> list[Piece]:
    return [part for part in pieces_of(graph, np.flatnonzero(graph.usable)) if len(part.edges)]


def solution(request: Request) -> Solution:
    game, graph = request.game, request.game.graph
    parts = _components(graph)
    small = [part for part in parts if len(part.players) <= MAX_EXACT]
    large = [part for part in parts if len(part.players) > MAX_EXACT]
    samples = _whole(_default_samples(large) if request.samples is None else request.samples, "samples", 2, MAX_SAMPLES)
    seed = _whole(0 if request.seed is None else request.seed, "seed", 0, 2**63 - 1)

    payoffs = [Fraction(0)] * graph.n
    jobs = [partial(exact_shapley, graph.part(part.players, part.edges)) for part in small]
    found = list(_results(jobs, request.executor, "averaging over all orders of the players"))
    intervals: dict[int, tuple[Fraction, Fraction]] = {}
    for part in large:
        component = graph.part(part.players, part.edges)
        draws = [partial(sampling.tally, component, seed, run) for run in sampling.tasks(component, samples)]
        counted = reduce(sampling.Tally.plus, _results(draws, request.executor, "drawing orders of the players"))
        found.append(sampling.means(component, counted))
        intervals.update(zip(part.players.tolist(), sampling.intervals(component, counted), strict=True))
    for part, shares in zip(small + large, found, strict=True):
        for player, share in zip(part.players.tolist(), shares, strict=True):
            payoffs[player] = share
    named: dict[Player, tuple[Fraction, Fraction]] = {game.players[at]: intervals[at] for at in sorted(intervals)}
    estimate = Estimate(samples, seed, sampling.CONFIDENCE, named) if large else None
    return replace(request.solution(Vector.of(payoffs)), estimate=estimate)


def exact_shapley(graph: Graph) -> Vector:
    """From all 2ⁿ values. A player follows a given set of k others in k!·(n − 1 − k)! of the n! orders."""
    n, values, sizes = graph.n, all_values(graph), np.zeros(1, dtype=np.int64)
    for _ in range(n - 1):
        sizes = np.append(sizes, sizes + 1)
    chances = Vector.of(Fraction(1, n * math.comb(n - 1, size)) for size in range(n))
    shares = []
    for player in range(n):
        table = values.numerators.reshape(-1, 2, 1 << player)
        added = (table[:, 1] - table[:, 0]).ravel()
        shares.append(chances.dot(Vector(sum_by(sizes, added, n), values.denominator)))
    return Vector.of(shares)


def _default_samples(parts: list[Piece]) -> int:
    """It depends on the game's size alone, so that the estimate does not depend on the machine."""
    work = sum(len(part.players) * (len(part.players) + len(part.edges)) for part in parts)
    fewest, most = _DEFAULT_SAMPLES
    return min(max(_DEFAULT_WORK // max(work, 1) // 10 * 10, fewest), most)


def _whole(number: object, option: str, least: int, most: int) -> int:
    if isinstance(number, bool) or not isinstance(number, Integral) or not least <= int(number) <= most:
        raise InputError(f"--{option} is {number!r}. Give a whole number from {least} to {most:,}.")
    return int(number)


def _results(jobs: list[partial[T]], executor: Executor | None, doing: str) -> Iterator[T]:
    """What each job returns, in order."""
    if executor is not None:
        yield from _results_from(executor, jobs, doing)
        return
    for done, job in enumerate(jobs):
        progress(doing, done, len(jobs))
        yield _quietly(job) if len(jobs) > 1 else job()


def _quietly(job: Callable[[], T]) -> T:
    with listening(None):
        return job()


def _results_from(executor: Executor, jobs: list[partial[T]], doing: str) -> Iterator[T]:
    waiting: deque[Future[T]] = deque(executor.submit(job) for job in jobs[:_AHEAD])
    try:
        for done in range(len(jobs)):
            progress(doing, done, len(jobs))
            while not wait([waiting[0]], timeout=0.2).done:
                progress(doing, done, len(jobs))
            yield waiting.popleft().result()
            waiting.extend(executor.submit(job) for job in jobs[done + _AHEAD : done + _AHEAD + 1])
    finally:
        for future in waiting:
            future.cancel()
