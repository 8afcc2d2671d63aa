"""The Shapley value: what each player adds to those before it, on average over all orders of the players.

It adds over a market's parts, so each is taken alone: exactly if it is small or has few classes of twins, and otherwise
by sampling.
"""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import nullcontext
from fractions import Fraction
from functools import partial, reduce
from numbers import Integral
from typing import NamedTuple, TypeVar

import numpy as np

from matchcore.core.jobs import results_from
from matchcore.core.models import CoalitionModel, PlayerModel
from matchcore.core.parties.model import PartyModel
from matchcore.errors import InputError, option
from matchcore.exact import Index, Vector, joined, sum_by
from matchcore.kernel.threads import cores
from matchcore.market import Player
from matchcore.proof.claims.shapley import is_within_reach
from matchcore.results import Estimate, Solution
from matchcore.rules.inputs import RuleInput, RuleOptions, require_at_most
from matchcore.rules.shapley import classes, orders, sampling
from matchcore.rules.twins import twin_classes, twin_parties
from matchcore.work import listening, progress

MAX_SAMPLES = 10**6
_SMALL_TABLE = 10  # players whose table costs less than setting up their classes

T = TypeVar("T")


class _Part(NamedTuple):
    members: Index
    model: CoalitionModel
    twins: Index  # for each member, a label that it shares with its twins

    def class_sizes(self) -> list[int]:
        return list(np.unique(self.twins, return_counts=True)[1].tolist())

    def is_exact(self) -> bool:
        if self.model.size <= self.model.most_tabled:
            return True
        return isinstance(self.model, PlayerModel) and is_within_reach(self.class_sizes())


def require_within_limits(model: CoalitionModel, _: RuleOptions) -> None:
    if model.size > (most := orders.most_parties(model)):
        largest = max((part.size for _, part in model.parts()), default=0)
        require_at_most(most, "connected players", largest, "The Shapley value is estimated", "Choose another rule.")


def split(given: RuleInput) -> Solution:
    payoffs, estimate = shapley_value(given.model, given.base.game.parties.players, given.options)
    return given.solution(payoffs, estimate=estimate)


def shapley_value(
    model: CoalitionModel, parties: Sequence[Player], options: RuleOptions
) -> tuple[Vector, Estimate | None]:
    samples = None if options.samples is None else _whole(options.samples, "samples", 2, MAX_SAMPLES)
    seed = _whole(0 if options.seed is None else options.seed, "seed", 0, 2**63 - 1)
    twins = _twins(model)
    exact: list[_Part] = []
    sampled: list[_Part] = []
    for members, market in model.parts():
        part = _Part(members, market, twins[members])
        (exact if part.is_exact() else sampled).append(part)

    within, across = (options.executor, None) if len(exact) == 1 else (None, options.executor)
    found = list(_results([partial(_exact, part, within) for part in exact], across, classes.DOING))
    estimate = None
    if sampled:
        drawn = [orders.orders_of(part.model) for part in sampled]
        samples = samples or sampling.default_samples(drawn)
        intervals: dict[int, tuple[Fraction, Fraction]] = {}
        for part, each in zip(sampled, drawn, strict=True):
            class_of = np.unique(part.twins, return_inverse=True)[1]
            counted = _sampled(each, class_of, samples, seed, options.executor)
            found.append(counted.means(class_of))
            ends = sampling.intervals(counted, class_of, part.model.most_added())
            intervals.update(zip(part.members.tolist(), ends, strict=True))
        named = {parties[at]: intervals[at] for at in sorted(intervals)}
        estimate = Estimate(samples, seed, sampling.CONFIDENCE, named)
    if not found:
        return Vector.zeros(model.size), None
    paid = np.concatenate([part.members for part in exact + sampled])
    return Vector.zeros(model.size).replaced(paid, joined(found)), estimate


def _twins(model: CoalitionModel) -> Index:
    if isinstance(model, PlayerModel):
        return twin_classes(model.graph)
    if isinstance(model, PartyModel) and model.size > model.most_tabled:
        return twin_parties(model.game)
    return np.arange(model.size)


def _is_quicker_by_table(part: _Part) -> bool:
    """A table values only the connected coalitions, and on all cores, so a few twins do not make up for it."""
    size = part.model.size
    if size <= _SMALL_TABLE:
        return True
    return size <= part.model.most_tabled and 4 * math.prod(each + 1 for each in part.class_sizes()) > 2**size


def _exact(part: _Part, executor: Executor | None) -> Vector:
    if not isinstance(part.model, PlayerModel) or _is_quicker_by_table(part):
        return exact_shapley(part.model, executor)
    game = classes.TwinClasses(part.model.graph, part.twins)
    jobs = [partial(game.earned_in, slab) for slab in game.slabs()]
    return game.payoffs(reduce(np.add, _results(jobs, executor, classes.DOING)))


def _sampled(
    drawn: orders.Orders, class_of: Index, samples: int, seed: int, executor: Executor | None
) -> sampling.SampleSums:
    threads = cores() if executor is None else 1
    runs = sampling.tasks(drawn, samples, threads)
    jobs = [partial(sampling.tally, drawn, class_of, seed, run, threads) for run in runs]
    return reduce(sampling.SampleSums.plus, _results(jobs, executor, orders.DOING))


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
