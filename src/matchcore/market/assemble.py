"""From listed edges to a `Graph`: one order for players and edges, repeated pairs merged, useless ones left out."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from matchcore.errors import InputError, LimitError, option
from matchcore.exact import Index, Ints, Vector, exact, integers, sum_by, text
from matchcore.proof.graph import MAX_CAPACITY, MAX_WEIGHT_DIGITS
from matchcore.proof.quantities_reading import is_short

DEFAULT_CAPACITY = 2
_MERGES = ("sum", "max", "min")

# Names the place of listed edges for a message, such as "edges.csv, lines 14 and 52".
Locate = Callable[[Sequence[int]], str]


def list_positions(rows: Sequence[int]) -> str:
    return f"Edge{'s' if len(rows) > 1 else ''} {' and '.join(str(row + 1) for row in rows)}"


def among(locate: Locate, kept: Index) -> Locate:
    """The `Locate` of the entries that are kept."""
    return lambda entries: locate(kept[list(entries)].tolist())


def whole_capacity(given: object, owner: str = "The capacity") -> int:
    try:
        number = given if type(given) is int else exact(given)
    except InputError:
        number = Fraction(-1)
    if number < 0 or number.denominator != 1:
        raise InputError(f"{owner} is {given!r}. A capacity counts partners: give a whole number, 0 or more.")
    if number > MAX_CAPACITY:
        raise LimitError(f"{owner} is above {MAX_CAPACITY:,}. Give at most the number of its possible partners.")
    return int(number)


def capacities(names: Sequence[str], given: object, default: int | None) -> Index:
    """One capacity for each name, from one number or a mapping."""
    if not isinstance(given, Mapping):
        return np.full(len(names), whole_capacity(given), dtype=np.int32)
    entries: list[Any]
    if tuple(given) == tuple(names):  # as readers list them, which spares a large game two look-ups a player
        entries = list(given.values())
    else:
        by_name = by_player_name(given, names, "capacity")
        if len(by_name) < len(names) and default is None:
            missing = [name for name in names if name not in by_name]
            raise InputError(f"No capacity is given for {some(missing)}. Add it, or give {option('default_capacity')}.")
        entries = [by_name.get(name, default) for name in names]
    if default is not None:
        whole_capacity(default, "The default capacity")
    if set(map(type, entries)) != {int} or min(entries) < 0 or max(entries) > MAX_CAPACITY:
        entries = [whole_capacity(entry, f"The capacity of {name}") for name, entry in zip(names, entries, strict=True)]
    return np.array(entries, dtype=np.int32)


def with_newcomers(given: Any, newcomers: Sequence[Hashable], usual: int) -> Any:
    """Players who only have an owner or a cost take no partners, so a table of capacities may leave them out.

    They get the capacity that all others have, or else the `usual` one.
    """
    if not newcomers or not isinstance(given, Mapping):
        return given
    named, is_uniform = set(map(str, given)), len(set(map(str, given.values()))) == 1
    spare = next(iter(given.values())) if is_uniform else usual
    return {**given, **{player: spare for player in newcomers if str(player) not in named}}


def by_player_name(
    given: Mapping[Hashable, object], names: Sequence[str], what: str, role: str = "player"
) -> dict[str, object]:
    """The mapping keyed by name. Every key must be one of the names, of players or owners, and no two the same."""
    by_name = {str(player): entry for player, entry in given.items()}
    if len(by_name) < len(given):
        raise InputError(f"One {role}'s {what} is given twice, under labels that print alike. Keep one.")
    if unknown := by_name.keys() - names:
        fault = (
            "not in the game. Check" if role == "player" else f"not among the {role}s. Give them by {role}, and check"
        )
        raise InputError(f"{one_of(what).capitalize()} is given for {some(sorted(unknown))}, {fault} the spelling.")
    return by_name


def exact_numbers(players: Sequence[Hashable], entries: Sequence[Any], what: str) -> Vector:
    """Each player's entry as a number."""
    if set(map(type, entries)) == {int}:
        return Vector(integers(entries))
    numbers = []
    for player, entry in zip(players, entries, strict=True):
        try:
            numbers.append(entry if type(entry) in (int, Fraction) else exact(entry))
        except InputError as error:
            raise type(error)(f"The {what} of {player}: {error}") from None
    return Vector.of(numbers)


def one_of(thing: str) -> str:
    return f"{'an' if thing[:1] in 'aeiou' else 'a'} {thing}"


def some(names: Sequence[str]) -> str:
    """The first few names, for a message."""
    shown = ", ".join(map(repr, names[:5]))
    return shown if len(names) <= 5 else f"{shown} and {len(names) - 5:,} more"


class Rows(NamedTuple):
    """Listed edges, whose ends are places among the names."""

    names: Sequence[str]
    one: Index
    other: Index
    weights: Vector
    locate: Locate

    def pairs(self) -> Index:
        """A number for each row's pair. They increase in the order of a graph's edges."""
        keys: Index = np.minimum(self.one, self.other).astype(np.int64) * len(self.names)
        return keys + np.maximum(self.one, self.other)

    def first_of(self, name: str) -> str:
        """The start of a message: where this player is first listed, if anywhere."""
        player = self.names.index(name)
        rows = np.flatnonzero((self.one == player) | (self.other == player))
        return f"{self.locate([int(rows[0])])}: " if len(rows) else ""

    def pair(self, row: int) -> str:
        return f"{self.names[self.one[row]]}–{self.names[self.other[row]]}"


class Merged(NamedTuple):
    keys: Index  # distinct and increasing
    amounts: Ints  # for each key, the numerator of its weight
    rows: Index  # all rows, in the order of their keys
    firsts: Index  # where among those each key begins
    notes: list[str]


def merge_repeats(listed: Rows, keys: Index, bound: int, duplicates: str | None) -> Merged:
    """One weight for the rows that share a key. All keys are below `bound`."""
    if duplicates not in (None, *_MERGES):
        raise InputError(f"{duplicates!r} is no way to merge repeated pairs. Give {option('duplicates', *_MERGES)}.")
    keys, rows = _sorted_with_places(keys, bound)
    amounts = listed.weights.take(rows).numerators
    repeats = keys[1:] == keys[:-1]
    if not repeats.any():
        return Merged(keys, amounts, rows, np.arange(len(keys)), [])
    is_first = np.append(True, ~repeats)
    firsts = np.flatnonzero(is_first)
    if duplicates is None:
        clashes = repeats & (amounts[1:] != amounts[:-1]) & (listed.one != listed.other)[rows[1:]]
        if clashes.any():
            _refuse_clash(listed, rows[keys == keys[np.argmax(clashes)]])
        amounts = amounts[firsts]
    elif duplicates == "sum":
        amounts = sum_by(np.cumsum(is_first) - 1, amounts, len(firsts))
    else:
        amounts = (np.maximum if duplicates == "max" else np.minimum).reduceat(amounts, firsts)
    how = f"merged by {duplicates}" if duplicates else "counted once"
    return Merged(keys[firsts], amounts, rows, firsts, [f"{counted(int(repeats.sum()), 'repeated pair')} {how}"])


def merge_edges(
    listed: Rows, duplicates: str | None, alone: Vector | None = None
) -> tuple[Index, Index, Vector, list[str]]:
    """Tails, heads and weights as a `Graph` holds them, and notes on what was merged or left out.

    If what each player pays `alone` is given, the weights are joint costs, which become gains once merged.
    """
    names, weights = listed.names, listed.weights
    keys, amounts, _, _, notes = merge_repeats(listed, listed.pairs(), len(names) ** 2, duplicates)
    tail, head = (ends.astype(np.int32) for ends in np.divmod(keys, max(len(names), 1)))
    denominator = weights.denominator
    if alone is not None:
        gains = alone.take(tail) + alone.take(head) - Vector(amounts, denominator)
        amounts, denominator = gains.numerators, gains.denominator
    loops = tail == head
    kept = (amounts > 0) & ~loops
    if not kept.all():
        if loops.any():
            notes.append(f"{counted(int(loops.sum()), 'loop')} left out")
        if worthless := int((~kept & ~loops).sum()):
            thing, fault = ("edge", "of weight 0 or less") if alone is None else ("pair", "with no saving")
            notes.append(f"{counted(worthless, thing)} {fault} left out")
        tail, head, amounts = tail[kept], head[kept], amounts[kept]
    return tail, head, short(Vector(amounts, denominator).reduced(), "weights"), notes


def short(numbers: Vector, what: str) -> Vector:
    """The numbers, if they are within the limit on digits."""
    if not is_short(numbers):
        raise LimitError(
            f"Over their common denominator the {what} need more than {MAX_WEIGHT_DIGITS} digits. "
            "Round them to a common unit."
        )
    return numbers


def _sorted_with_places(keys: Index, bound: int) -> tuple[Index, Index]:
    """The keys in order, and where each came from. Sorting both as one word is several times faster than argsort."""
    bits = len(keys).bit_length()
    if bits < 10 or bound << bits >= 1 << 63:
        places = np.argsort(keys)
        return keys[places], places
    packed = keys << bits
    packed |= np.arange(len(keys))
    packed.sort()
    return packed >> bits, packed & ((1 << bits) - 1)


def _refuse_clash(listed: Rows, rows: Index) -> None:
    weights = listed.weights
    first, *later = sorted(rows.tolist())
    second = next(row for row in later if weights[row] != weights[first])
    raise InputError(
        f"{listed.locate([first, second])}: the pair {listed.pair(first)} is listed twice, "
        f"with weights {text(weights[first])} and {text(weights[second])}.\n"
        f"Say how to merge them: {option('duplicates', *_MERGES)}."
    )


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"
