"""The Shapley value: what each player adds to those before it, on average over all orders of the players.

It adds over a market's parts, so each is taken alone: exactly if it is small, and otherwise by sampling.
"""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import nullcontext
from fractions import Fraction
from functools import partial, reduce
from numbers import Integral
from typing import TypeVar

import numpy as np

from matchcore.core.jobs import results_from
from matchcore.core.models import CoalitionModel
from matchcore.core.values.owner_table import all_values as all_values
from matchcore.core.values.pieces import GraphPiece as GraphPiece
from matchcore.core.values.pieces import pieces_of as pieces_of
from matchcore.errors import InputError, option
from matchcore.errors import LimitError as LimitError
from matchcore.exact import Vector, sum_by
from matchcore.market import Graph as Graph
from matchcore.market import Player
from matchcore.proof.claims.shapley import MAX_EXACT
from matchcore.results import Estimate, Solution
from matchcore.results import RuleFigures as RuleFigures
from matchcore.rules.inputs import RuleInput, RuleOptions, require_at_most
from matchcore.rules.shapley import sampling
from matchcore.work import listening, progress

MAX_SAMPLED = 3000
MAX_SAMPLES = 10**6
_DEFAULT_WORK, _DEFAULT_SAMPLES = 5 * 10**7, (30, 10_000)  # work is players × (players + edges), over all samples

T = TypeVar("T")


def require_within_limits(model: CoalitionModel, _: RuleOptions) -> None:
    largest = max((part.size for _, part in model.parts()), default=0)
    require_at_most(MAX_SAMPLED, "connected players", largest, "The Shapley value is estimated", "Choose another rule.")


def split(given: RuleInput) -> Solution:
    payoffs, estimate = shapley_value(given.model, given.base.game.parties.players, given.options)
    return given.solution(payoffs, estimate=estimate)


def shapley_value(
    model: CoalitionModel, parties: Sequence[Player], options: RuleOptions
) -> tuple[Vector, Estimate | None]:
    parts = list(model.parts())
    small = [(members, part) for members, part in parts if part.size <= model.most_tabled]
    large = [(members, part) for members, part in parts if part.size > model.most_tabled]
    usual = _default_samples(sum(part.size * part.effort for _, part in large))
    samples = _whole(usual if options.samples is None else options.samples, "samples", 2, MAX_SAMPLES)
    seed = _whole(0 if options.seed is None else options.seed, "seed", 0, 2**63 - 1)

    within, across = (options.executor, None) if len(small) == 1 else (None, options.executor)
    jobs = [partial(exact_shapley, part, within) for _, part in small]
    found = list(_results(jobs, across, "averaging over all orders of the players"))
    intervals: dict[int, tuple[Fraction, Fraction]] = {}
    for members, part in large:
        draws = [partial(sampling.tally, part, seed, run) for run in sampling.tasks(part, samples)]
        counted = reduce(sampling.SampleSums.plus, _results(draws, options.executor, "drawing orders of the players"))
        found.append(counted.means())
        intervals.update(zip(members.tolist(), sampling.intervals(part, counted), strict=True))
    payoffs = [Fraction(0)] * model.size
    for (members, _), shares in zip(small + large, found, strict=True):
        for party, share in zip(members.tolist(), shares, strict=True):
            payoffs[party] = share
    named = {parties[at]: intervals[at] for at in sorted(intervals)}
    return Vector.of(payoffs), Estimate(samples, seed, sampling.CONFIDENCE, named) if large else None


def exact_shapley(model: CoalitionModel, executor: Executor | None = None) -> Vector:
    """From all 2ⁿ values. A player follows a given set of k others in k!·(n − 1 − k)! of the n! orders."""
    n, values, sizes = model.size, model.table(executor), np.zeros(1, dtype=np.int64)
    for _ in range(n - 1):
        sizes = np.append(sizes, sizes + 1)
    chances = Vector.of(Fraction(1, n * math.comb(n - 1, size)) for size in range(n))
    shares = []
    for player in range(n):
        table = values.numerators.reshape(-1, 2, 1 << player)
        added = (table[:, 1] - table[:, 0]).ravel()
        shares.append(chances.dot(Vector(sum_by(sizes, added, n), values.denominator)))
    return Vector.of(shares)


def _default_samples(work: int) -> int:
    """It depends on the game's size alone, so that the estimate does not depend on the machine."""
    fewest, most = _DEFAULT_SAMPLES
    return min(max(_DEFAULT_WORK // max(work, 1) // 10 * 10, fewest), most)


def _whole(number: object, name: str, least: int, most: int) -> int:
    if isinstance(number, bool) or not isinstance(number, Integral) or not least <= int(number) <= most:
        raise InputError(f"{option(name).rstrip('=')} is {number!r}. Give a whole number from {least} to {most:,}.")
    return int(number)


def _results(jobs: list[partial[T]], executor: Executor | None, doing: str) -> Iterator[T]:
    """What each job returns, in order."""
    if executor is not None:
        yield from results_from(executor, jobs, lambda done: progress(doing, done, len(jobs)))
        return
    for done, job in enumerate(jobs):
        progress(doing, done, len(jobs))
        with listening(None) if len(jobs) > 1 else nullcontext():
            result = job()
        yield result
