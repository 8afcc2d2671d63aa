"""Undirected graphs with numbers on their edges, for the parts of the paper that are not about games."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Vector, exact

Edges = Iterable[Sequence[Any]]


@dataclass(frozen=True, eq=False)
class Multigraph:
    """Vertices 0 … n−1, some perhaps without edges. Parallel edges are allowed, and loops are not."""

    n: int
    tail: Index
    head: Index

    @property
    def m(self) -> int:
        return len(self.tail)


@dataclass(frozen=True, eq=False)
class ListedGraph(Multigraph):
    """A multigraph as a user listed it."""

    vertices: tuple[Hashable, ...]
    numbers: tuple[Vector, ...]  # one vector for each number that an edge carries


def listed(edges: Edges, *meanings: str) -> ListedGraph:
    """Read edges of the form (vertex, vertex, one number for each of `meanings`)."""
    place: dict[Hashable, int] = {}
    ends, rows = [], []
    for position, edge in enumerate(edges, 1):
        try:
            if isinstance(edge, str | bytes) or len(edge) != 2 + len(meanings):
                raise TypeError
            ends += [place.setdefault(edge[side], len(place)) for side in (0, 1)]
            rows.append([exact(number) for number in edge[2:]])
        except InputError as error:
            raise type(error)(f"Edge {position}: {error}") from None
        except (TypeError, KeyError):
            raise InputError(f"Edge {position} is {edge!r}. Give (vertex, vertex, {', '.join(meanings)}).") from None
        if ends[-1] == ends[-2]:
            raise InputError(f"Edge {position} joins {edge[0]!r} to itself. Leave loops out.")
    pairs = np.array(ends, dtype=np.int64)
    numbers = tuple(Vector.of(row[column] for row in rows) for column in range(len(meanings)))
    return ListedGraph(len(place), pairs[0::2], pairs[1::2], tuple(place), numbers)
