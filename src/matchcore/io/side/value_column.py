"""Which column of a side table holds what is asked for."""

from collections.abc import Callable, Sequence

from matchcore.errors import InputError
from matchcore.io.columns import Columns, ColumnSample, column_named, offer_columns
from matchcore.io.draft import Request
from matchcore.io.headings import is_named_for, names_cost, names_owner, names_remark
from matchcore.io.side.roster import Roster
from matchcore.io.side.rows import nothing
from matchcore.market import one_of

_AMOUNTS = ("capacity", "payoff", "cost", "credit", "bill")
_MISTAKEN_FOR = {
    "capacity": ("payoff",),
    "payoff": ("capacity", "bill"),
    "credit": (*_AMOUNTS, "earned", "alone"),
    "cost": (*_AMOUNTS, "owner"),
    "owner": _AMOUNTS,
    "quantity": ("payoff", "cost", "credit", "bill", "owner"),
}


def number_column(
    columns: Columns, where: str, what: str, role: str, request: Request, separator: str | None = None
) -> ColumnSample:
    filled = [column for column in columns if column.sample]
    numeric = [column for column in filled if column.numeric and not (column.bookkeeping and column.position == 0)]
    if picked := _picked(numeric, columns, where, what, request):
        return picked
    if what in ("cost", "quantity"):
        numeric = [column for column in numeric if not _other_kind(column, what)] or numeric
    if what == "cost":
        numeric = [column for column in numeric if names_cost(column.heading)] or numeric
    found = [column for column in columns if is_named_for(column.heading, what)] or numeric or filled[:1]
    if not found:
        raise nothing(where, what, role)
    overflow = [column for column in filled if column.position > found[0].position and column.lacks_heading]
    if len(found) > 1 or (separator == "," and any(column.numeric for column in overflow)):
        listed = ", ".join(dict.fromkeys(map(str, (*found, *overflow))))
        raise InputError(
            f"{where}: the {what} could be in {listed}. Head the right column {what!r}, "
            "and put a number with a comma in double quotes."
        )
    return _admitted(found[0], filled, where, what, role, request)


def owner_column(columns: Columns, where: str, request: Request) -> ColumnSample:
    filled = [column for column in columns if column.sample]
    if picked := _picked(filled, columns, where, "owner", request):
        return picked
    found = [column for column in columns if is_named_for(column.heading, "owner")]
    if not found:
        found = filled
        for unlikely in _UNLIKELY_OWNERS:
            found = [column for column in found if not unlikely(column)] or found
    if not found:
        raise nothing(where, "owner", "player")
    if len(found) > 1:
        raise InputError(
            f"{where}: the owner could be in {', '.join(map(str, found[:12]))}. Head the right column 'owner', "
            "and put a name that holds the separator in double quotes."
        )
    return _admitted(found[0], filled, where, "owner", "player", request)


def _picked(possible: Columns, columns: Columns, where: str, what: str, request: Request) -> ColumnSample | None:
    offer_columns(f"{what}:column", possible, columns)
    if not request.side_column:
        return None
    request.note(f"{what} from {(column := column_named(request.side_column, columns, where, 'columns'))}")
    return column


_UNLIKELY_OWNERS: tuple[Callable[[ColumnSample], bool], ...] = (
    lambda column: column.lacks_heading or bool(_other_kind(column, "owner")),
    lambda column: not names_owner(column.heading),
    lambda column: bool(column.heading) and (column.bookkeeping or names_remark(column.heading) or column.amounts),
)


def _other_kind(column: ColumnSample, what: str) -> str | None:
    return next(
        (kind for kind in _MISTAKEN_FOR.get(what, ()) if kind != what and is_named_for(column.heading, kind)), None
    )


def _admitted(
    column: ColumnSample, filled: Columns, where: str, what: str, role: str, request: Request
) -> ColumnSample:
    if other := _other_kind(column, what):
        raise InputError(
            f"{where} gives each {role} {one_of(other)}, where {one_of(what)} is needed. "
            f"Give the right file, or head the column {what!r}."
        )
    if len(filled) > 1:
        request.note(f"{what} from {column}")
    return column


def player_column(
    columns: Columns, cells_of: Callable[[ColumnSample], Sequence[str]], roster: Roster, request: Request
) -> ColumnSample:
    """In a table of owners or costs, whose entries may well look like players, and whose players may be new.

    It is the column that is headed so, or else has most of the players. Without headings it is the first that has any.
    """
    free = [column for column in columns if column.sample]
    free = [each for each in free if not any(is_named_for(each.heading, kind) for kind in ("owner", *_AMOUNTS))] or free
    free = [each for each in free if is_named_for(each.heading, "player")] or free
    if len(free) == 1:
        return free[0]

    has_headings = any(column.heading for column in columns)

    def likelihood(column: ColumnSample) -> tuple[int, bool]:
        cells = set(cells_of(column))
        known = len(cells & roster.places.keys())
        if not known and not column.numeric:
            known = len(set(map(roster.find, cells)) - {None})
        counts_rows = column.lacks_heading and len(columns) > 2 and _counts_up(column.sample[:3])
        is_headed = bool(column.heading) and not names_owner(column.heading) and len(columns) > 2
        return known if has_headings and not counts_rows else min(known, 1), is_headed

    best = max(free, key=likelihood)
    if best is not free[0]:
        request.note(f"players from {best}" if best.heading or not has_headings else "players from the row labels")
    return best


def _counts_up(cells: Sequence[str]) -> bool:
    return any(list(cells) == [str(first + at) for at in range(len(cells))] for first in (0, 1))
