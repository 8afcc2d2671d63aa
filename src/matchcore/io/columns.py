"""Which columns of a table, or attributes of a graph's edges, name the players and which hold the weights."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, repeat

from matchcore.errors import InputError, option
from matchcore.io.draft import Request
from matchcore.io.glimpse import offer
from matchcore.io.headings import (
    LETTER_PAIRS,
    key_of,
    known_ends,
    names_amount,
    names_bookkeeping,
    names_cost,
    names_gain,
    names_identifier,
    names_party,
    names_remark,
    names_weight,
)
from matchcore.io.spelling import SECONDS, is_clock, is_missing, is_number
from matchcore.market import folded

_OTHER_AMOUNTS = ("payoff", "capacity", "coefficient")
_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?\b.*|\d\d?[-/.]\d\d?[-/.]\d{2,4}\b.*")


@dataclass(frozen=True)
class ColumnSample:
    position: int  # from 0
    heading: str  # empty if it has none
    sample: Sequence[str]  # some of its cells, none empty
    lacks_heading: bool = False  # whether it has none in a table that has headings

    def __str__(self) -> str:
        return repr(self.heading) if self.heading else f"column {self.position + 1}"

    @property
    def key(self) -> str:
        return key_of(self.heading)

    @property
    def numeric(self) -> bool:
        cells = [cell for cell in self.sample if not is_missing(cell)]
        return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)

    @property
    def fractional(self) -> bool:
        return self.numeric and any(re.search(r"[.,/]\d*[1-9]", cell) for cell in self.sample)

    @property
    def bookkeeping(self) -> bool:
        return self.lacks_heading or (bool(self.heading) and names_bookkeeping(self.heading))

    @property
    def amounts(self) -> bool:
        """Whether its heading and its cells both say that it holds amounts. A lone letter, as in v,w, says nothing."""
        said = names_weight(self.heading) or names_gain(self.heading) or self.key in _OTHER_AMOUNTS
        return self.numeric and len(self.heading) > 1 and said

    @property
    def durations(self) -> bool:
        """Whether its cells are typed as durations, or look like 1:30:00 under a heading that suits a duration."""
        suited = names_gain(self.heading) or "duration" in self.key
        return bool(self.sample) and all(cell.endswith(SECONDS) or (suited and is_clock(cell)) for cell in self.sample)


Columns = Sequence[ColumnSample]
Ends = tuple[ColumnSample, ColumnSample]  # the two that name players


def columns_under(headings: Sequence[str] | None, samples: Iterable[Sequence[str]]) -> list[ColumnSample]:
    """The columns with these samples. Those beyond the last heading lack one."""
    titles = chain(headings or (), repeat(""))
    described = enumerate(zip(samples, titles, strict=False))
    return [ColumnSample(at, title, sample, headings is not None and not title) for at, (sample, title) in described]


def names_pair(columns: Columns) -> bool:
    headings = [column.heading for column in columns]
    return bool(known_ends(headings) or known_ends(headings, LETTER_PAIRS))


def column_named(wanted: str | int, columns: Columns, where: str, argument: str) -> ColumnSample:
    """The column of this heading, or else at this position from 1."""
    for same in (str, folded, lambda heading: key_of(heading) or heading):
        found = [each for each in columns if isinstance(wanted, str) and same(each.heading) == same(wanted)]
        if len(found) > 1:
            advice = f"Give {option(argument)} a position from 1."
            raise InputError(f"{where}: {len(found)} columns are headed {wanted!r}. {advice}")
        if found:
            return found[0]
    if at_position := [each for each in columns if str(each.position + 1) == str(wanted)]:
        return at_position[0]
    there = f"one of {', '.join(map(str, columns[:12]))}" if columns else "no value"
    raise InputError(f"{where} has no {wanted!r} for {option(argument)}. Give {there}.")


def offer_columns(argument: str, offered: Columns, columns: Columns) -> None:
    """Each by its heading, or by its position where the heading would not pick it, also in a list with commas."""
    uses = Counter(column.heading for column in columns)
    plain = {heading for heading, count in uses.items() if heading and count == 1 and "," not in heading}
    values = (each.heading if each.heading in plain else str(each.position + 1) for each in offered)
    offer(argument, zip(values, (each.heading or str(each) for each in offered), strict=True))


def requested_weight(columns: Columns, request: Request, where: str) -> ColumnSample | None:
    return None if request.weight in (None, "none") else column_named(request.weight or 0, columns, where, "weight")


def choose_ends(columns: Columns, request: Request, where: str) -> Ends:
    if request.columns is not None:
        one, other = (column_named(wanted, columns, where, "columns") for wanted in request.columns)
        if one is other:
            raise InputError(f"{where}: {option('columns')} names {one} twice. Give two different columns.")
        return one, other
    ends = _likely_ends(columns, request, where)
    _check_ends(columns, ends, request, where)
    return ends


def _check_ends(columns: Columns, ends: Ends, request: Request, where: str) -> None:
    """Where a column of players is blank or absent, the next column must not quietly take its place."""
    if {"suid", "interaction"} <= {column.key for column in columns} and not names_pair(ends):
        raise InputError(f"{where} is a Cytoscape table with no source and target. Export the network as GraphML.")
    if names_pair(ends) or all(names_party(end.heading) for end in ends):
        return
    amounts, by_name = [end for end in ends if end.amounts], option("columns", ("A", "B"))
    is_last_number = ends[1] is columns[-1] and ends[1].numeric and not ends[0].numeric
    for blank in (column for column in columns if not column.sample and column not in ends):
        heading, precedes = blank.heading, blank.position < ends[1].position
        if heading and (blank.bookkeeping or names_amount(heading) or names_remark(heading)):
            continue
        is_left = heading or ends[0].position < blank.position  # an unheaded column further left is a mere margin
        if (heading and amounts) or (precedes and (names_party(heading) or (is_left and is_last_number))):
            raise InputError(
                f"{where}: {blank} is empty, so the players would come from {ends[0]} and {ends[1]}. "
                f"Fill it in, or choose the two columns of players with {by_name}."
            )
        if heading and precedes:
            request.warn(f"{blank} is empty, and was passed over for the players. To choose, give {by_name}.")
    if amounts:
        raise InputError(
            f"{where} gives each player an amount, under {amounts[-1]}, and no pairs. Give a list of edges as the "
            f"game, or choose the two columns of players with {by_name}."
        )


def _likely_ends(columns: Columns, request: Request, where: str) -> Ends:
    if ends := known_ends([column.heading for column in columns]):
        return columns[ends[0]], columns[ends[1]]
    weight = requested_weight(columns, request, where)
    free = [column for column in columns if column.sample and column is not weight]
    if len(free) < 2:
        blank = "".join([f": {column} is empty" for column in columns if column.heading and not column.sample][:1])
        splitting = "" if request.is_frame else f", or give {option('separator')}"
        raise InputError(
            f"{where} does not have two columns of players{blank}. List one pair a row, like Lyon,Nice,120{splitting}."
        )
    for unlikely in _UNLIKELY_PLAYERS:
        likely = [column for column in free if not unlikely(column)]
        free = likely if len(likely) >= 2 else free
    texts = [column for column in free if not column.numeric]
    if len(texts) >= 2 and free[0].numeric != free[1].numeric:
        # The numbers among the first two columns could be ids, unless they count rows or no others can be weights.
        odd = free[0] if free[0].numeric else free[1]
        others = [column for column in columns if column.numeric and column is not odd and not column.bookkeeping]
        if others and not odd.bookkeeping and list(odd.sample[:2]) not in (["0", "1"], ["1", "2"]):
            listed = ", ".join(map(str, free[:4]))
            raise InputError(
                f"{where}: the players could be in {listed}. Choose two with {option('columns', ('A', 'B'))}."
            )
        return texts[0], texts[1]
    if ends := known_ends([each.heading for each in free], LETTER_PAIRS):
        return free[ends[0]], free[ends[1]]
    return free[0], free[1]


_UNLIKELY_PLAYERS = (
    lambda column: names_weight(column.heading),
    lambda column: column.lacks_heading or (column.bookkeeping and column.numeric and column.key != "id"),
    lambda column: all(map(_DATE.fullmatch, column.sample)),
    lambda column: column.fractional,
)


def choose_weight(columns: Columns, taken: Columns, request: Request, where: str) -> ColumnSample | None:
    """The column of weights, or None if every edge weighs 1. Says in a note which it is."""
    free = [column for column in columns if column not in taken]
    offer_columns("weight", free, columns)
    if request.weight == "none" and not any(column.heading == "none" for column in free):
        chosen = None
    elif request.weight is not None:
        chosen = column_named(request.weight, columns, where, "weight")
        if chosen not in free:
            raise InputError(f"{where}: {chosen} names players. Give {option('weight')} another column.")
    else:
        candidates = _weight_candidates(free)
        if len(candidates) > 1:
            offer_columns("weight", candidates, columns)
            listed = ", ".join(map(str, candidates[:6]))
            way = "use Game.from_matrix" if request.is_frame else f"give {option('layout', 'matrix')}"
            hint = f" For a matrix, {way}." if len(taken) == 2 and taken[1].numeric else ""
            raise InputError(
                f"{where}: the weights could be {listed}. Choose with {option('weight')}, by name or position.{hint}"
            )
        chosen = candidates[0] if candidates else None
    if chosen is None:
        request.refuse_unweighted(where)
    elif request.joint_costs and names_gain(chosen.heading):
        request.warn(
            f"the weights in {chosen} count as joint costs. If they are gains, leave out {option('joint_costs', True)}."
        )
    request.note(f"weights from {chosen}" if chosen else "no weights, so each edge weighs 1")
    if chosen and names_cost(chosen.heading):
        request.warn_of_costs(f"the weights in {chosen}")
    unused = [column for column in free if column is not chosen and column.sample]
    request.note_unused([column.heading or str(column) for column in unused])
    return chosen


def _weight_candidates(free: Columns) -> list[ColumnSample]:
    """A column of few numbers or none still counts if it seems meant for weights: its faults must be reported."""
    meant = [column for column in free if not column.bookkeeping and not names_identifier(column.heading)]
    numeric = [column for column in meant if column.numeric and not column.durations]
    headed = [column for column in meant if column.sample and names_weight(column.heading)]
    headed = headed or [column for column in meant if column.durations and names_gain(column.heading)]
    unheaded = [column for column in free if column.sample and not column.heading]
    return (
        [column for column in free if column.key in ("weight", "weights")]
        or [column for column in meant if column in numeric or column in headed]
        or [column for column in meant if column.durations]
        or [column for column in meant if names_weight(column.heading) or any(map(is_number, column.sample))]
        or [column for column in meant if not column.sample and names_gain(column.heading)]
        or [column for column in unheaded if not column.lacks_heading or (column.numeric and column.position)][:1]
    )
