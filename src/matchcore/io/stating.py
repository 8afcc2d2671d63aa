"""From cells, whether texts or Python objects, to statements of owners, costs and quantities."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Vector
from matchcore.io.draft import Request
from matchcore.io.numerals import Amounts, read_vector
from matchcore.io.spelling import is_blank, is_missing, is_no_name, which
from matchcore.io.statements import Statements
from matchcore.kernel.text import Texts
from matchcore.market import Locate, among, names_nobody, some


def stated_owners(players: Index, cells: Sequence[Any], locate: Locate) -> Statements:
    """Owners as Python objects, which keep their labels. Those that print alike are one."""
    if not all(issubclass(kind, Hashable) for kind in set(map(type, cells))):
        at = next(at for at, cell in enumerate(cells) if not isinstance(cell, Hashable))
        raise InputError(f"{locate([at])}: {cells[at]!r:.60} is not one owner. Give a text or number.")
    names = ["" if names_nobody(cell) else str(cell) for cell in cells]
    owners = dict(zip(names, cells, strict=True))
    owners.pop("", None)
    code = {name: at for at, name in enumerate(owners)} | {"": -1}
    codes = np.fromiter(map(code.__getitem__, names), dtype=np.int64, count=len(names))
    return Statements("owner", players, codes, list(owners.values()), locate)


def written_owners(players: Index, codes: Index, names: Sequence[str], locate: Locate, request: Request) -> Statements:
    """Owners from a file, where each entry has a place among some `names`."""
    distinct = stated_owners(players, ["" if is_no_name(name) else name for name in names], locate)
    if doubtful := [name for name in names if is_missing(name) and not is_no_name(name) and name.lower() != "x"]:
        request.warn(
            f"{some(doubtful)} is read as the name of one owner. If it means none, give each such player its own."
        )
    return Statements("owner", players, distinct.codes[codes], distinct.values, locate)


def stated_amounts(
    what: str, players: Index, cells: Texts, locate: Locate, read: Callable[[Index, Locate], Amounts] | None = None
) -> Statements:
    """Costs or quantities. `read` gives the values of the cells at some places. By default they are written plainly."""
    filled = np.flatnonzero(~which(cells, is_blank))
    codes, where = np.full(len(cells), -1), among(locate, filled)
    codes[filled] = np.arange(len(filled))
    if not len(filled):
        return Statements(what, players, codes, Vector.zeros(0), locate)
    amounts = Amounts(read_vector(cells.take(filled), where, what)) if read is None else read(filled, where)
    return Statements(what, players, codes, amounts.values, locate, currency=amounts.currency)


def stated_texts(what: str, players: Index, cells: Sequence[str], locate: Locate, request: Request) -> Statements:
    """From the attributes of a graph file, or from JSON."""
    if what != "owner":
        return stated_amounts(what, players, Texts.of(cells), locate)
    code = {cell: at for at, cell in enumerate(dict.fromkeys(cells))}
    return written_owners(players, np.fromiter(map(code.__getitem__, cells), np.int64), list(code), locate, request)
