"""The closest best matching at any weights and capacities: small parts by enumeration, and others by MIPs.

Each MIP minimises the sum of the k largest deviations for a growing k, and keeps the earlier sums. That sum is the
least of k·r + Σ max(0, deviation − r) over all r. Floating point only proposes: a matching is kept if it is exactly a
best one, and exactly closer.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from matchcore.core.ties.choices import Choice, choices_of
from matchcore.core.ties.face import Mask
from matchcore.core.values.best import BestMatching
from matchcore.exact import Index, Vector, fitted, magnitude
from matchcore.lp import Model, Status
from matchcore.market import Game
from matchcore.work import progress, until_time_is_up

_DOING = "choosing the closest matching"
_MOST_ENUMERATED = 12  # edges, whose subsets cost about as much as one call of the MIP solver
_BITS = 16  # of the largest coefficient, which then times the solver's tolerance is well below 1
_NOISE = Fraction(1, 1 << 16)  # above that tolerance
_FARTHEST = 1 << 40  # a sum of scaled targets, beyond which a float cannot tell matchings apart


def closest_by_search(game: Game, best: BestMatching, target: Vector) -> tuple[Index, bool]:
    """The closest matching found, and whether every part was searched to its end."""
    held = np.zeros(game.graph.m, dtype=np.bool_)
    held[best.edges] = True
    finished = False
    with until_time_is_up():
        failures = 0
        for choice in choices_of(game, best, target):
            progress(_DOING)
            if len(choice.weights) <= _MOST_ENUMERATED:
                held[choice.face.edges] = min(_all_allowed(choice), key=choice.deviations)
                continue
            for chosen, is_optimal in _stages(_simplified(choice)):
                held[choice.face.edges] = chosen
                failures += not is_optimal
        finished = not failures
    return np.flatnonzero(held), finished


def _all_allowed(choice: Choice) -> list[Mask]:
    """The known matching first, so that it stays unless another is closer."""
    face, count = choice.face, len(choice.weights)
    subsets = (np.arange(1 << count)[:, None] >> np.arange(count) & 1) ^ face.held
    sums = subsets @ fitted(choice.weights, count * magnitude(choice.weights))
    subsets, players = subsets[sums == sums[0]], np.arange(len(face.players))
    degrees = subsets @ ((face.tail[:, None] == players) | (face.head[:, None] == players))
    return list(subsets[(degrees <= face.room()).all(axis=1)] > 0)


def _simplified(choice: Choice) -> Choice:
    """The same order of matchings, in numbers that floating point tells apart more easily.

    Earnings are whole, so of the targets' distances from whole numbers only the order matters. They are spaced evenly.
    """
    step = math.gcd(*choice.weights.tolist())
    wanted = [amount / step for amount in choice.wanted]
    distances = sorted({Fraction(0), Fraction(1, 2), *(abs(amount - round(amount)) for amount in wanted)})
    even = {distance: Fraction(rank, 2 * len(distances) - 2) for rank, distance in enumerate(distances)}
    even |= {-distance: -spaced for distance, spaced in even.items()}
    spaced = Vector.of(round(amount) + even[amount - round(amount)] for amount in wanted)
    return replace(choice, weights=fitted(choice.weights // step), wanted=spaced)


def _stages(choice: Choice) -> Iterator[tuple[Mask, bool]]:
    """After each MIP, the closest matching so far, and whether that MIP was solved."""
    held, count = choice.face.held, len(choice.wanted)
    scale = Fraction(1, 1 << max(magnitude(choice.weights).bit_length() - _BITS, 0))
    if count * choice.wanted.magnitude() * scale > _FARTHEST:
        yield held, False
        return
    model, uses, sizes = _model_of(choice, scale)
    unit, parties, closest = scale / choice.wanted.denominator, np.arange(count), choice.deviations(held)
    # No party gets nearer than the whole number next to its target.
    rests = [amount % choice.wanted.denominator for amount in choice.wanted.numerators.tolist()]
    floors = sorted((min(rest, choice.wanted.denominator - rest) for rest in rests), reverse=True)
    slack, settled = max(unit / 4, _NOISE), 0
    while closest[settled:] != floors[settled:]:
        progress(_DOING, settled, count)
        # Deviations that equal the last settled one cannot grow, so one MIP tells whether any of them can shrink.
        repeats = closest[settled:].count(closest[settled - 1]) if settled else 0
        k = settled + max(repeats, 1)
        level, beyond = model.add_columns(1, cost=k), model.add_columns(count, cost=1)
        model.add_rows(count, [(parties, beyond, 1), (parties, int(level[0]), 1), (parties, sizes, -1)], lower=0)
        bound = model.add_rows(1, [(0, level, k), (0, beyond, 1)], upper=sum(closest[:k]) * unit + slack)
        before = closest[:k]
        if closest[k - 1] > floors[k - 1]:
            found, solved = model.search(), False
            if found.values is not None and choice.allows(proposed := found.values[uses] > 0):
                solved = found.status is Status.OPTIMAL
                held = min(held, proposed, key=choice.deviations)
                closest = choice.deviations(held)
            yield held, solved
        if k == settled + 1 or closest[:k] == before:
            settled = k
        model.set_row_bounds(bound, None, sum(closest[:k]) * unit + slack if settled == k else None)
        model.set_costs(np.append(level, beyond), 0)


def _model_of(choice: Choice, scale: Fraction) -> tuple[Model, Index, Index]:
    """The best matchings; the columns of the edges; and those that bound the size of each party's scaled deviation."""
    model, face, count = Model(), choice.face, len(choice.wanted)
    uses, room = model.add_columns(len(face.edges), upper=1, integer=True), face.room()
    model.add_rows(len(room), [(face.tail, uses, 1), (face.head, uses, 1)], lower=room * ~face.loose, upper=room)
    rows, places, coefficients = choice.blossoms
    if len(rows):
        rows = np.unique(rows, return_inverse=True)[1]
        sums = np.zeros(rows.max() + 1, dtype=np.int64)
        np.add.at(sums, rows, coefficients * face.held[places])
        model.add_rows(len(sums), [(rows, uses[places], coefficients)], lower=sums, upper=sums)
    # Where earnings are whole in the model too, the solver can branch on them.
    earned, sizes = model.add_columns(count, integer=scale == 1), model.add_columns(count)
    parties, wanted = np.arange(count), choice.wanted.scaled(scale)
    gains = Vector(choice.weights[choice.places]).scaled(scale)
    model.add_rows(count, [(choice.parties, uses[choice.places], gains), (parties, earned, -1)], lower=0, upper=0)
    model.add_rows(count, [(parties, sizes, 1), (parties, earned, 1)], lower=wanted)
    model.add_rows(count, [(parties, sizes, 1), (parties, earned, -1)], lower=-wanted)
    return model, uses, sizes
