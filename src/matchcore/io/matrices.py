"""From the entries of a matrix, whether in a table, an array or a graph format, to edges."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index, Vector
from matchcore.io.draft import Draft, Request, sided_names
from matchcore.market import Listing, Locate, among, counted, difference, folded, some

Labels = Sequence[Hashable]


@dataclass(frozen=True)
class Entries:
    """Some entries of a matrix. Those not listed are 0, and 0 means no edge."""

    rows: Index
    columns: Index
    values: Vector
    locate: Locate
    currency: str | None = None

    def along(self, axis: int) -> Index:
        return self.columns if axis else self.rows

    def take(self, kept: Index) -> "Entries":
        places = self.rows[kept], self.columns[kept]
        return Entries(*places, self.values.take(kept), among(self.locate, kept), self.currency)


def matrix_draft(name: str, entries: Entries, row_labels: Labels, column_labels: Labels, request: Request) -> Draft:
    """Rows and columns with the same labels are one set of players; with different labels, two sides of a market."""
    if request.weight is not None:
        raise InputError(f"{name} is read as a matrix, which has no column of weights. Leave out {option('weight')}.")
    for labels, axis in ((row_labels, "row"), (column_labels, "column")):
        if twice := [label for label, count in Counter(map(str, labels)).items() if count > 1]:
            raise InputError(f"{name}: more than one {axis} is labelled {some(twice)}. Give each its own label.")
    shape = f"{len(row_labels):,} × {len(column_labels):,} matrix"
    kept = np.flatnonzero(entries.values.numerators)
    one, other, first_side = entries.rows[kept], entries.columns[kept], None
    shared = None if request.two_sided else _one_set(name, row_labels, column_labels, request)
    if shared is None:
        request.note(f"a {shape}, with rows and columns as two sides")
        players: Labels = sided_names(row_labels, column_labels, ("row", "column"), request.notes)
        other, first_side = other + len(row_labels), np.arange(len(row_labels))
    else:
        request.note(f"a {shape}")
        players, other = shared[0], shared[1][other]
        once = _without_mirror(one, other, entries.values.take(kept), len(players), request)
        kept, one, other = kept[once], one[once], other[once]
    if request.joint_costs:
        request.note("an entry of 0 is no pair")
    locate = among(entries.locate, kept)
    listing = Listing(players, one, other, entries.values.take(kept), locate, first_side, currency=entries.currency)
    return Draft(name, listing)


def numbered_draft(name: str, entries: Entries, shape: tuple[int, int], request: Request, first: int = 1) -> Draft:
    """A matrix without labels: one set of players if it is square, else two sides."""
    rows, columns = (range(first, first + count) for count in shape)
    if shape[0] == shape[1] and not request.two_sided:
        labels = list(map(str, rows) if first else rows)
        return matrix_draft(name, entries, labels, labels, request)
    return matrix_draft(name, entries, [f"row:{row}" for row in rows], [f"column:{at}" for at in columns], request)


def _one_set(name: str, row_labels: Labels, column_labels: Labels, request: Request) -> tuple[Labels, Index] | None:
    """The players and each column's place among them, or None if no column is labelled like a row."""
    rows, columns = list(map(str, row_labels)), list(map(str, column_labels))
    if set(rows) != set(columns):
        # Spreadsheets lose spaces and change case, and R turns the spaces of a heading into points.
        loose = [[folded(label).replace(".", "") for label in labels] for labels in (rows, columns)]
        if set(loose[0]) == set(loose[1]) and len(set(loose[0])) == len(rows) == len(columns):
            odd = next(label for label in columns if label not in rows)
            twin = rows[loose[0].index(loose[1][columns.index(odd)])]
            cause = difference(odd.replace(".", ""), twin.replace(".", ""))
            request.note(f"column {odd!r} and its like matched to rows regardless of {cause}")
            rows, columns = loose
        elif set(loose[0]).isdisjoint(loose[1]):
            return None
        elif not _is_trimmed_triangle(rows, columns):
            raise _mismatch(name, rows, columns)
    place = {label: position for position, label in enumerate(rows)}
    extra = [label for label, key in zip(column_labels, columns, strict=True) if key not in place]
    return [*row_labels, *extra], np.array([place.setdefault(key, len(place)) for key in columns], dtype=np.int64)


def _is_trimmed_triangle(rows: list[str], columns: list[str]) -> bool:
    """Whether the labels are those of a triangle printed without its one empty row or column, or both."""
    if "".join(rows + columns).isdigit() and len(rows) != len(columns):
        return False  # as likely a market of n by n + 1
    shifted = len(rows) > 2 and (rows[:-1] == columns[1:] or rows[1:] == columns[:-1])
    return shifted or any(short in (long[1:], long[:-1]) for short, long in ((rows, columns), (columns, rows)))


def _mismatch(name: str, rows: list[str], columns: list[str]) -> InputError:
    only = [
        f"only a {axis} is labelled {some(sorted(set(these) - set(those)))}"
        for axis, these, those in (("row", rows, columns), ("column", columns, rows))
        if set(these) - set(those)
    ]
    return InputError(
        f"{name}: rows and columns share some labels, but {' and '.join(only)}. "
        f"Label them alike, or give {option('two_sided', True)} if they are different sets."
    )


def _without_mirror(one: Index, other: Index, values: Vector, count: int, request: Request) -> Index | slice:
    """The entries to keep: one triangle, if the other only mirrors it."""
    upper, lower = np.flatnonzero(one < other), np.flatnonzero(one > other)
    if not len(upper) or not len(lower) or request.mutual:
        return slice(None)
    keys = one[upper].astype(np.int64) * count + other[upper]
    mirrored = other[lower].astype(np.int64) * count + one[lower]
    order, mirrored_order = np.argsort(keys), np.argsort(mirrored)
    if not np.array_equal(keys[order], mirrored[mirrored_order]):
        if one_way := len(np.setxor1d(keys, mirrored)):
            request.note(f"not symmetric: {counted(one_way, 'pair')} with an entry only one way kept")
    elif request.duplicates is None and values.take(upper[order]) == values.take(lower[mirrored_order]):
        return np.flatnonzero(one <= other)
    return slice(None)
