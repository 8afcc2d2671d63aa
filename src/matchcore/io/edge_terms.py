"""The columns, or attributes, "limit" and "period" of a list of edges. They count only beside quantities."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Vector, text
from matchcore.io.columns import Columns, ColumnSample, column_named, requested_weight
from matchcore.io.draft import Request
from matchcore.io.headings import is_named_for
from matchcore.io.numerals import patched, read_vector
from matchcore.io.spelling import is_blank, is_infinite, is_no_name, which
from matchcore.kernel.text import Texts
from matchcore.market import ListedTerms, Locate, among

# The values of a column's cells at some places.
ReadCells = Callable[[ColumnSample, Index, Locate], Vector]


class TermColumns:
    def __init__(self, columns: Columns, request: Request, where: str) -> None:
        self._request = request
        self._found: dict[str, ColumnSample] = {}
        for what in ("limit", "period") if request.quantities is not None else ():
            headed = [column for column in columns if is_named_for(column.heading, what)]
            if headed:
                ends = [column_named(each, columns, where, "columns") for each in request.columns or ()]
                headed = [each for each in headed if each not in (*ends, requested_weight(columns, request, where))]
            if len(headed) > 1:
                raise InputError(f"{where}: the {what} could be in {' or '.join(map(str, headed))}. Keep one.")
            if headed:
                self._found[what] = headed[0]
        self.taken = list(self._found.values())

    def others(self, columns: Columns) -> Columns:
        return [column for column in columns if column not in self.taken]

    def read(
        self, cells_of: Callable[[ColumnSample], Texts], locate: Locate, read: ReadCells | None = None
    ) -> ListedTerms | None:
        """`cells_of` gives a column's cell for each edge. Without `read`, numbers are written plainly."""
        terms = None
        for what, column in self._found.items():
            self._request.note(f"{what}s from {column}")
            cells = cells_of(column)
            terms = terms or ListedTerms.none(len(cells))
            if what == "limit":
                filled = np.flatnonzero(~cells.empty())
                filled = filled[~which(cells.take(filled), _is_no_limit)]
                where = among(locate, filled)
                limits = read(column, filled, where) if read else read_vector(cells.take(filled), where, what)
                terms = replace(terms, limits=patched(terms.limits, filled, _not_negative(limits, where)))
            else:
                codes, labels = cells.intern()
                blanks = [at for at, label in enumerate(labels) if is_no_name(label) or label == "NA"]
                terms = replace(terms, period=codes, labels=labels, blanks=blanks)
        return terms


def _is_no_limit(cell: str) -> bool:
    """A formula that failed, such as #REF!, does not lift a limit."""
    return (is_blank(cell) and not cell.startswith("#")) or (is_infinite(cell) and cell[0] not in "-−")


def _not_negative(limits: Vector, locate: Locate) -> Vector:
    if len(negative := np.flatnonzero(limits.numerators < 0)):
        at = int(negative[0])
        raise InputError(
            f"{locate([at])}: the limit is {text(limits[at])}. Give 0 or more, or leave it empty for none."
        )
    return limits
