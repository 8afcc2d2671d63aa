"""A number for each player or owner: capacities, costs, payoffs, credits or the coefficients of an objective."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Vector
from matchcore.files import PathLike
from matchcore.io.columns import ColumnSample
from matchcore.io.draft import Request, stored_capacities
from matchcore.io.headings import is_named_for, key_of
from matchcore.io.numerals import exact_vector
from matchcore.io.side.files import read_side_file
from matchcore.io.side.roster import Roster
from matchcore.io.side.rows import Parts, first_numbered_row, parts_of
from matchcore.io.side.value_column import number_column
from matchcore.io.tables.sheet import Sheet
from matchcore.market import MAX_CAPACITY, Game, Locate, PerPlayer, require_game
from matchcore.market.currencies import may_be_same

_SAVED = {"payoff": "payoffs", "credit": "credits"}  # the fields of a saved result
_SUBSIDIZED = "subsidized_payoff"


class _Numbers(NamedTuple):
    places: Index  # distinct, among the roster's names
    numbers: Vector


def read_numbers(
    path: PathLike,
    game: Game,
    what: str = "payoff",
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    notes: list[str] | None = None,
) -> Mapping[Any, Fraction]:
    """The numbers by party, from a table of name,number, a JSON object or a saved result.

    The parties are the game's owners, or without owners its players. Some may be left out.
    `what` is "payoff", "credit", "coefficient" or the like, and picks among several columns. "subsidized_payoff" takes
    a result's subsidized payoffs where it has any, and is otherwise "payoff".
    The other options are those of `read`. What it finds worth a note is added to `notes`.

    >>> import matchcore as mc
    >>> game = Game([("a", "b", 6)])
    >>> mc.write(mc.solve(game), "split.csv")
    >>> read_numbers("split.csv", game)
    {'a': 3, 'b': 3}
    """
    require_game(game)
    request = Request(decimal=decimal, encoding=encoding, sheet=sheet, notes=[] if notes is None else notes)
    parties = game.parties
    roster = Roster(parties.names, parties.role, owned=() if parties is game else game.names)
    listed, numbers = _read(path, roster, parties.players, what, request, game.currency)
    return PerPlayer(parties, numbers) if len(listed) == parties.graph.n else dict(zip(listed, numbers, strict=True))


def read_capacities(path: PathLike, names: Sequence[str], request: Request, game_source: str) -> dict[str, int]:
    listed, numbers = _read(path, Roster(names, game_source=game_source), names, "capacity", request)
    return dict(zip(listed, numbers.numerators.tolist(), strict=True))


def _read(
    path: PathLike, roster: Roster, labels: Sequence[Any], what: str, request: Request, currency: str | None = None
) -> tuple[Sequence[Any], Vector]:
    """Those of the labels that are listed, in order, and their numbers."""
    readers = partial(_from_sheet, roster, what, currency), partial(_from_json, roster, what)
    places, numbers = read_side_file(path, _plain(what), request, *readers, roster.game_source)
    order = np.argsort(places)
    listed = labels if len(order) == len(labels) else [labels[at] for at in places[order].tolist()]
    return listed, numbers.take(order).reduced()


def _plain(what: str) -> str:
    return "payoff" if what == _SUBSIDIZED else what


def _from_json(roster: Roster, what: str, document: dict[str, Any], name: str, request: Request) -> _Numbers:
    field = f"{what}s" if what == _SUBSIDIZED and document.get(f"{what}s") else _SAVED.get(_plain(what))
    what = _plain(what)
    table = f"Give a table of {roster.role},{what}."
    is_result = isinstance(document.get("game"), dict)
    if is_result and field is None:
        raise InputError(f"{name} is a saved result, with no {what} in it. {table}")
    if isinstance(document.get(field or "payoffs"), dict):
        document = document[field or "payoffs"]
    elif is_result:
        raise InputError(f"{name} is a result without {field}. {table}")
    places, _ = roster.match(list(document), lambda _: name, request)
    roster.refuse_repeats(places, roster.names, lambda _: name, what)
    return _admitted(places, exact_vector(list(document.values()), name), roster, what, lambda _: name)


def _from_sheet(roster: Roster, what: str, currency: str | None, sheet: Sheet, request: Request) -> _Numbers:
    subsidized, what = what == _SUBSIDIZED, _plain(what)
    parts = parts_of(sheet, roster, what, first_numbered_row)
    players = _name_column(parts, roster)
    parts.leave_out_titles(players, request)
    others = [each for each in parts.columns if each is not players]
    if headed := [each for each in others if subsidized and is_named_for(each.heading, key_of(_SUBSIDIZED))]:
        request.note(f"payoff from {headed[0]}")
    number = headed[0] if headed else number_column(others, sheet.name, what, roster.role, request, sheet.separator)
    body, cells = parts.named_rows(players, request)
    locate = sheet.locator(body)
    places, _ = roster.match(cells, locate, request)
    roster.refuse_repeats(places, roster.names, locate, what)
    numbers, sign = sheet.numbers(sheet.grid.places(body, number.position), locate, what, request)
    if sign and currency and not may_be_same(sign, currency):
        request.warn(f"its amounts are in {sign}, and the game's in {currency}. They are read as they stand.")
    return _admitted(places, numbers, roster, what, locate)


def _admitted(places: Index, numbers: Vector, roster: Roster, what: str, locate: Locate) -> _Numbers:
    """Refuses a bad capacity by its line."""
    if what == "capacity":
        counts = numbers.reduced()
        if counts.denominator > 1 or ((counts.numerators < 0) | (counts.numerators > MAX_CAPACITY)).any():
            stored_capacities([roster.names[at] for at in places.tolist()], counts.texts(), locate)
    return _Numbers(places, numbers)


def _name_column(parts: Parts, roster: Roster) -> ColumnSample:
    """The column that is headed as names and has some, or else has some in words, or else comes first."""

    def likelihood(column: ColumnSample) -> tuple[bool, bool, bool]:
        is_name = roster.places.__contains__ if column.numeric else roster.find
        known = any(map(is_name, parts.sheet.names(list(column.sample))))
        says_owner = roster.role == "owner" and is_named_for(column.heading, "owner")
        return says_owner, known and roster.heads(column.heading), known and not column.numeric

    filled = [column for column in parts.columns if column.sample]
    headed = [column for column in filled if not column.lacks_heading or column.position]
    best = max(filled, key=likelihood)
    return best if any(likelihood(best)) else (headed if len(headed) > 1 else filled)[0]
