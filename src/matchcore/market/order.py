"""The one order of a game's players: by name, or by size if all names are numerals."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index
from matchcore.market.assemble import some
from matchcore.proof.graph import name_order


class OrderedNames(list[str]):
    """Internal: distinct names that are known to be in the order of a game's players, and so need no sorting."""


def place_of(names: Sequence[str], name: str) -> int | None:
    """Among names in either kind of `name_order`."""
    places = bisect_left(names, name), bisect_left(names, (len(name), name), key=lambda each: (len(each), each))
    return next((place for place in places if place < len(names) and names[place] == name), None)


def in_order(labels: Sequence[Hashable]) -> tuple[tuple[Hashable, ...], tuple[str, ...], Index]:
    """The players and their names in order, and the new place of each label."""
    if isinstance(labels, OrderedNames):
        ordered = tuple(labels)
        return ordered, ordered, np.arange(len(ordered), dtype=np.int32)
    unsorted = list(map(str, labels))
    if len(set(unsorted)) < len(unsorted):
        twice = [name for name, count in Counter(unsorted).items() if count > 1]
        raise InputError(f"Different players have the same name: {some(twice)}. Give each its own.")
    order = name_order(unsorted)
    rank = np.empty(len(order), dtype=np.int32)
    rank[order] = np.arange(len(order))
    return tuple(map(labels.__getitem__, order)), tuple(map(unsorted.__getitem__, order)), rank
