"""Each player's least and greatest core payoff."""

import math
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from matchcore.core.choice import model_of
from matchcore.core.jobs import results_from
from matchcore.core.models import PlayerModel
from matchcore.core.programs.players import CoreProgram, core_start
from matchcore.core.programs.points import PayoffProgram
from matchcore.core.programs.start import CoreStart
from matchcore.core.questions.sides import market_sides, two_sides
from matchcore.errors import InputError
from matchcore.exact import Index, Vector, indicator
from matchcore.market import Game, PerPlayer, Player, PlayerTable, require_game
from matchcore.proof.certificates import Floor, RangesCertificate, SideProof, Stability
from matchcore.results import Pairs, Ranges, Side, verified
from matchcore.work import limited_to, progress, seconds_left

_DOING = "finding ranges"
# Each batch starts cold. Batches depend on the game alone, so that workers cannot change a result.
_SMALLEST_BATCH, _MOST_BATCHES = 32, 64


def ranges(
    game: Game,
    players: Iterable[Player] | None = None,
    *,
    subsidized: bool = False,
    owners: PlayerTable = None,
    time_limit: float | None = None,
    executor: Executor | None = None,
) -> Ranges:
    """The least and greatest core payoff of each of `players`, by default of all.

    For all players of a two-sided market, it also gives the core point that is best for each side. Costs two warm LP
    solves for each player, which `executor` shares among its workers; an assignment game takes two in all.
    An empty core raises `EmptyCoreError`, unless `subsidized` asks about the stable splits with the least subsidy.

    >>> low, high = ranges(Game([("a", "b", 4), ("b", "c", 6)], capacity=1)).ranges["b"]
    >>> print(low, high)
    4 6
    """
    require_game(game)
    game = game.layered(owners)
    places = np.arange(game.parties.graph.n) if players is None else np.unique(game.parties.locate(players))
    if not len(places):
        raise InputError("No player is named. Name at least one, or leave the list out for all.")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"The executor is {executor!r}. Give a concurrent.futures.Executor.")
    with limited_to(time_limit):
        progress(_DOING, 0, len(places))
        model = model_of(game, "core")
        if isinstance(model, PlayerModel):
            start = core_start(game.graph, subsidized=subsidized)
            found = _among_players(game, start, places, market_sides(game) if players is None else None, executor)
        else:
            program = model.core(subsidized=subsidized)
            ends, proof = _merged([_ends_over(program, places, (0, len(places)))], places, ())
            proof = replace(proof, ceilings=program.ceilings(proof), subsidy=program.subsidy)
            found = _ranges(game, places, ends, (), program.matching, program.value, proof)
    return verified(found)


def _among_players(
    game: Game, start: CoreStart, places: Index, shown: tuple[Index, Index] | None, executor: Executor | None
) -> Ranges:
    graph = game.graph
    lattice = two_sides(graph) if graph.capacity.max() <= 1 else None
    best = [_best_for(start, side) for side in shown or lattice or ()]
    proof = RangesCertificate(sides=tuple(side for side, _ in best))
    if lattice:
        ends = [tuple(sorted(point[place] for _, point in best)) for place in places.tolist()]
    else:
        ends, proof = _merged(_batches(start, places, executor), places, proof.sides)
    sides = tuple(
        Side(game.labels(side.players), point.take(side.players).total(), PerPlayer(game, point))
        for side, point in (best if shown else ())
    )
    value = graph.weights.take(start.matching).total()
    return _ranges(game, places, ends, sides, start.matching, value, replace(proof, subsidy=start.subsidy))


def _ranges(
    game: Game,
    places: Index,
    ends: list[tuple[Fraction, ...]],
    sides: tuple[Side, ...],
    matching: Index,
    value: Fraction,
    proof: RangesCertificate,
) -> Ranges:
    spans = {party: (low, high) for party, (low, high) in zip(game.parties.labels(places), ends, strict=True)}
    subsidy = None if proof.subsidy is None else proof.subsidy.amount
    return Ranges(game, value, spans, sides, Pairs(game, matching), proof, subsidy)


def _best_for(start: CoreStart, side: Index) -> tuple[SideProof, Vector]:
    point = CoreProgram(start).minimize(indicator(start.graph.n, side, -1))
    return SideProof(side, point.cover, point.floor), point.payoffs


class _RangeEnds(NamedTuple):
    """The ends of some ranges and their floors, low and high by turns, and core points that reach them all."""

    ends: list[Fraction]
    floors: list[Floor]
    points: list[tuple[Vector, Stability]]


def _solve_batch(
    start: CoreStart, places: Index, seconds: float = math.inf, counts: tuple[int, int] = (0, 0)
) -> _RangeEnds:
    with limited_to(max(seconds, 1e-9)):
        return _ends_over(CoreProgram(start), places, counts)


def _ends_over(program: PayoffProgram, places: Index, counts: tuple[int, int]) -> _RangeEnds:
    ends, floors, points = [], [], []
    for done, place in enumerate(places.tolist(), counts[0]):
        progress(_DOING, done, counts[1])
        for sign in (1, -1):
            point = program.minimize(indicator(len(program.payoffs), place, sign))
            ends.append(sign * point.optimum.objective)
            floors.append(point.floor)
            points.append((point.payoffs, point.cover))
    return _RangeEnds(ends, floors, _few(points, places, ends))


def _batches(start: CoreStart, places: Index, executor: Executor | None) -> Iterator[_RangeEnds]:
    size = max(_SMALLEST_BATCH, -(-len(places) // _MOST_BATCHES))
    starts = range(0, len(places), size)
    if executor is None:
        yield from (_solve_batch(start, places[at : at + size], counts=(at, len(places))) for at in starts)
        return
    jobs = [partial(_solve_batch, start, places[at : at + size], seconds_left()) for at in starts]
    yield from results_from(executor, jobs, lambda done: progress(_DOING, starts[done], len(places)))


def _merged(
    batches: Iterable[_RangeEnds], places: Index, sides: tuple[SideProof, ...]
) -> tuple[list[tuple[Fraction, ...]], RangesCertificate]:
    ends, floors, points = (list(chain.from_iterable(parts)) for parts in zip(*batches, strict=True))
    covers = tuple(cover for _, cover in _few(points, places, ends))
    proof = RangesCertificate(covers, tuple(floors[0::2]), tuple(floors[1::2]), sides)
    return list(zip(ends[0::2], ends[1::2], strict=True)), proof


def _few(
    points: list[tuple[Vector, Stability]], places: Index, ends: Sequence[Fraction]
) -> list[tuple[Vector, Stability]]:
    """A few of the points that still reach every end, chosen greedily."""
    wanted, twice = Vector.of(ends), places.repeat(2)
    reaches = np.array([(payoffs.take(twice) - wanted).numerators == 0 for payoffs, _ in points], dtype=np.bool_)
    gains, missing, chosen = reaches.sum(axis=1), np.ones(len(ends), dtype=np.bool_), []
    while gains.any():
        chosen.append(best := int(gains.argmax()))
        gains -= reaches[:, missing & reaches[best]].sum(axis=1)
        missing &= ~reaches[best]
    return [points[number] for number in chosen]
