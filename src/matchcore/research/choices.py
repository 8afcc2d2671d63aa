"""What a study chooses its games from: counts, sets of capacities and weights, and seeds."""

import numbers
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from matchcore.errors import InputError, LimitError
from matchcore.exact import Index, Number, Vector, exact, text
from matchcore.market import whole_capacity

Capacities = int | Iterable[int]
Weights = Number | Iterable[Number]
Random = np.random.RandomState

MAX_CHOICES = 10**6
_MAX_RANGE_END = 10**15


def whole(given: object, what: str, least: int = 0) -> int:
    if isinstance(given, bool) or not isinstance(given, numbers.Integral) or int(given) < least:
        raise InputError(f"{what} is {given!r}. Give a whole number, {least} or more.")
    return int(given)


def random_stream(seed: int, *branch: int) -> Random:
    """Independent numbers for each seed and branch."""
    # NumPy keeps the output of RandomState and PCG64 the same in every release. It makes no such promise for Generator.
    return Random(np.random.PCG64(np.random.SeedSequence(whole(seed, "The seed"), spawn_key=branch)))


def player_counts(given: int | Iterable[int], least: int) -> tuple[int, ...]:
    """The distinct numbers of players, increasing."""
    return tuple(sorted({whole(count, "The number of players", least) for count in _listed(given, "size of game")}))


def capacity_choices(given: Capacities) -> tuple[int, ...]:
    """The distinct capacities, increasing."""
    return tuple(sorted({whole_capacity(choice, "A capacity") for choice in _listed(given, "capacity")}))


def weight_choices(given: Weights) -> Sequence[Fraction | int]:
    """The distinct weights, increasing. A range stays a range, so that a wide one costs nothing."""
    choices: Sequence[Fraction | int]
    if isinstance(given, range) and given and given.step == 1 and given.stop <= _MAX_RANGE_END + 1:
        choices = given
    else:
        choices = tuple(sorted({exact(choice) for choice in _listed(given, "weight")}))
    if choices[0] <= 0:
        raise InputError(f"An edge of weight {text(choices[0])} is no edge. Give weights above 0.")
    return choices


def choices_text(choices: Sequence[Fraction | int]) -> str:
    """The choices as one text, the same for a range as for a list of its numbers."""
    if len(choices) == 1:
        return text(choices[0])
    if isinstance(choices, range) or all(choice == int(choices[0]) + step for step, choice in enumerate(choices)):
        return f"{choices[0]}..{choices[-1]}"
    return ",".join(map(text, choices))


def weights_at(choices: Sequence[Fraction | int], positions: Index) -> Vector:
    if isinstance(choices, range):
        return Vector(choices.start + positions.astype(np.int64))
    return Vector.of(choices).take(positions)


def _listed(given: object, what: str) -> list[object]:
    if isinstance(given, range) and given[MAX_CHOICES:]:
        raise LimitError(f"{given} is too wide a choice of {what}. Give a narrower range.")
    listed = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not listed:
        raise InputError(f"There is no {what} to choose from. Give at least one.")
    return listed
