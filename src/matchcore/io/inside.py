"""Where a game's own file has the owners, costs or quantities asked for: in two columns or a node attribute."""

from collections.abc import Sequence

from matchcore.errors import InputError, option
from matchcore.io.columns import Columns, ColumnSample, Ends, column_named, requested_weight
from matchcore.io.draft import Request
from matchcore.io.headings import plural
from matchcore.market import folded


def not_found(what: str, request: Request, fault: str, other_way: str = "") -> InputError:
    """The refusal of a name that is no file, and nothing inside the game's file either."""
    named = request.inside[what]
    given = option(plural(what), named if isinstance(named, str) else tuple(map(str, named)))
    looked_for = "there is no such file, and " * isinstance(named, str)
    return InputError(f"{given}: {looked_for}{fault}. Give a table of player,{what}{other_way}.")


def in_sentence(where: str) -> str:
    return where.replace("The ", "the ", 1) if where in ("The frame", "The graph", "The matrix") else where


def column_pairs(request: Request) -> dict[str, Sequence[str | int]]:
    """What is named like two columns."""
    named = {
        what: [part.strip() for part in each.split(",")] if isinstance(each, str) else each
        for what, each in request.inside.items()
    }
    return {what: pair for what, pair in named.items() if len(pair) == 2}


def are_named(cells: Sequence[str], request: Request) -> bool:
    """Whether the row has two headings that are asked for, and so is the header."""
    pairs = ([folded(str(each)) for each in pair] for pair in column_pairs(request).values())
    return any(not any(map(str.isdigit, pair)) and set(pair) <= set(map(folded, cells)) for pair in pairs)


class EndColumns:
    """The columns of a list of edges that hold the owners, costs or quantities of each edge's two ends."""

    def __init__(self, columns: Columns, request: Request, where: str) -> None:
        self._request = request
        self._pairs = {what: _pair(what, columns, request, where) for what in request.inside}
        self.taken = [column for pair in self._pairs.values() for column in pair]
        if self.taken and (weight := requested_weight(columns, request, where)) in self.taken:
            held = "quantities" if weight in self._pairs.get("quantity", ()) else "owners or costs"
            raise InputError(f"{where}: {weight} holds the players' {held}. Give {option('weight')} another column.")

    def others(self, columns: Columns) -> Columns:
        """Those that may name the players. A column that is chosen for them may also name their owners."""
        return columns if self._request.columns is not None else [each for each in columns if each not in self.taken]

    def of(self, ends: Ends) -> dict[str, Ends]:
        """Each pair in the order of the ends. Says in a note which goes with which."""
        pairs = {}
        for what, (one, other) in self._pairs.items():
            is_crossed = _fit((other, one), ends) and not _fit((one, other), ends)
            first, second = pairs[what] = (other, one) if is_crossed else (one, other)
            self._request.note(f"{plural(what)} of {ends[0]} from {first}, and of {ends[1]} from {second}")
        return pairs


def _fit(pair: Ends, ends: Ends) -> bool:
    """Whether each is headed after its end, as source_owner is. One letter may be in any heading."""
    return all(len(end.key) > 1 and end.key in column.key for column, end in zip(pair, ends, strict=True))


def _pair(what: str, columns: Columns, request: Request, where: str) -> Ends:
    choices = (
        f", or two of {', '.join(map(str, columns[:12]))}, one for each end, like {option(plural(what), ('A', 'B'))}"
    )
    if what not in (pairs := column_pairs(request)):
        raise not_found(what, request, f"it does not name two columns of {in_sentence(where)}", choices)
    found: list[ColumnSample] = []
    for wanted in pairs[what]:
        try:
            found.append(column_named(wanted, columns, where, plural(what)))
        except InputError:
            if sum(folded(column.heading) == folded(str(wanted)) for column in columns) > 1:
                raise
            raise not_found(what, request, f"{in_sentence(where)} has no column {wanted!r}", choices) from None
    return found[0], found[1]


def node_attribute(what: str, attributes: Sequence[str], request: Request, where: str) -> str:
    """The one that is asked for, in any case if only one fits. Says in a note which it is."""
    named = request.inside[what]
    alike = [each for each in attributes if isinstance(named, str) and folded(each) == folded(named)]
    found = [each for each in alike if each == named] or alike
    if len(found) != 1:
        choices = f", or one of the attributes {', '.join(map(repr, attributes[:12]))}" if attributes else ""
        raise not_found(what, request, f"{in_sentence(where)} has no such node attribute", choices)
    request.note(f"{plural(what)} from the attribute {found[0]!r}")
    return found[0]
