"""Which columns of a table, or attributes of a graph's edges, name the players and which hold the weights."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from matchcore.assemble import some
from matchcore.errors import InputError
from matchcore.io.draft import Request, folded
from matchcore.io.spelling import is_missing, is_number

_PAIRS = (
    "source/target src/dst src/dest src/tgt src/trg source/destination source/dest from/to origin/destination "
    "origin/dest orig/dest tail/head start/end buyer/seller sender/receiver sender/recipient donor/recipient "
    "donor/patient exporter/importer left/right worker/job worker/firm worker/task row/column row/col von/nach "
    "quelle/ziel origine/destination origen/destino origem/destino van/naar"
)
_LETTER_PAIRS = "u/v i/j a/b de/a da/a"
_PLAYER = "(?:player|node|vertex|name|id|party|partner|person|team|user|agent|member|character|city|firm|company)"
_SUFFIX = re.compile(rf"(?<=.){_PLAYER}?(?:id|name)?$")
_NUMBERED = re.compile(rf"({_PLAYER}(?:id|name)?)([12ab])")
_WEIGHT = re.compile(
    r"weights?|w|values?|valuation|amount|cost|savings?|profit|gain|benefit|surplus|score|price|distance|dist|count|"
    r"rating|utility|revenue|strength|gewicht|wert|betrag|poids|valeur|montant|peso|valor|importe"
)
_BOOKKEEPING = re.compile(r"|id|edgeid|rowid|key|index|idx|no|nr|row|unnamed0|timestamp|date|year|label|edgelabel")
_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?\b.*|\d\d?[-/.]\d\d?[-/.]\d{2,4}\b.*")
_TOTAL = re.compile(
    r"\b((sub|grand)?totals?|sum|summe|gesamt(summe)?|insgesamt|totale|totaal|somme|suma|итого)\b|合计|合計|总计", re.I
)


def key_of(heading: str) -> str:
    """The heading without case, punctuation or a unit in brackets."""
    return re.sub(r"[\W_]", "", folded(re.sub(r"\([^(]*\)\s*$|\[[^[]*\]\s*$", "", heading[:200])))


def names_weight(heading: str) -> bool:
    return bool(_WEIGHT.fullmatch(key_of(heading)))


def names_player(heading: str) -> bool:
    return bool(re.fullmatch(rf"{_PLAYER}s?(id|name)?", key_of(heading)))


def names_second_player(headings: Sequence[str]) -> bool:
    """Whether the first heading is like "task" or "job_id", and the next not like it, as in a matrix it would be."""
    kind = re.compile(rf"{_PLAYER}|task|job|project|item|product|site|\w*id")
    return [bool(kind.fullmatch(key_of(heading))) for heading in headings[:2]] == [True, False]


def names_total(cell: str) -> bool:
    return bool(_TOTAL.search(cell))


def known_ends(headings: Sequence[str], pairs: str = _PAIRS) -> tuple[int, int] | None:
    """The columns whose headings are a usual pair, such as source and target, or node1 and node2."""
    keys = [key_of(heading) for heading in headings]
    for names in (keys, [_SUFFIX.sub("", key) for key in keys]):
        for first, second in (pair.split("/") for pair in pairs.split()):
            if first in names and second in names:
                return names.index(first), names.index(second)
    for column, key in enumerate(keys):
        if (match := _NUMBERED.fullmatch(key)) and match[2] in "1a":
            partner = match[1] + ("2" if match[2] == "1" else "b")
            if partner in keys:
                return column, keys.index(partner)
    return None


@dataclass(frozen=True)
class Column:
    position: int  # from 0
    heading: str | None  # None in a table without headings
    sample: Sequence[str]  # some of its cells, none empty

    def __str__(self) -> str:
        return repr(self.heading) if self.heading else f"column {self.position + 1}"

    @property
    def key(self) -> str | None:
        return None if self.heading is None else key_of(self.heading)

    @property
    def numeric(self) -> bool:
        cells = [cell for cell in self.sample if not is_missing(cell)]
        return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)

    @property
    def fractional(self) -> bool:
        return self.numeric and any(re.search(r"[.,/]\d*[1-9]", cell) for cell in self.sample)

    @property
    def bookkeeping(self) -> bool:
        return self.key is not None and bool(_BOOKKEEPING.fullmatch(self.key))


def column_named(wanted: str | int, columns: Sequence[Column], where: str, option: str) -> Column:
    """The column of this heading, or else at this position from 1."""
    for same in (str, folded):
        found = [each for each in columns if isinstance(wanted, str) and same(each.heading or "") == same(wanted)]
        if len(found) > 1:
            raise InputError(f"{where}: {len(found)} columns are headed {wanted!r}. Give {option} a position from 1.")
        if found:
            return found[0]
    if at_position := [each for each in columns if str(each.position + 1) == str(wanted)]:
        return at_position[0]
    there = f"one of {', '.join(map(str, columns[:12]))}" if columns else "no value"
    raise InputError(f"{where} has no {wanted!r} for {option}. Give {there}.")


def choose_ends(columns: Sequence[Column], request: Request, where: str) -> tuple[Column, Column]:
    """The two columns that name players."""
    if request.columns is not None:
        one, other = (column_named(wanted, columns, where, "--columns") for wanted in request.columns)
        if one is other:
            raise InputError(f"{where}: --columns names {one} twice. Give two different columns.")
        return one, other
    headings = [column.heading or "" for column in columns]
    if ends := known_ends(headings):
        return columns[ends[0]], columns[ends[1]]
    weight = None if request.weight in (None, "none") else column_named(request.weight or 0, columns, where, "--weight")
    free = [column for column in columns if column.sample and column is not weight]
    if len(free) < 2:
        raise InputError(
            f"{where} does not have two columns of players. List one pair a row, like Lyon,Nice,120, "
            "or give --separator."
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
            raise InputError(f"{where}: the players could be in {listed}. Choose two with --columns A,B.")
        return texts[0], texts[1]
    if free[0].heading is not None and (ends := known_ends([each.heading or "" for each in free], _LETTER_PAIRS)):
        return free[ends[0]], free[ends[1]]
    return free[0], free[1]


_UNLIKELY_PLAYERS = (
    lambda column: names_weight(column.heading or ""),
    lambda column: column.heading == "" or (column.bookkeeping and column.numeric and column.key != "id"),
    lambda column: all(map(_DATE.fullmatch, column.sample)),
    lambda column: column.fractional,
)


def choose_weight(columns: Sequence[Column], taken: Sequence[Column], request: Request, where: str) -> Column | None:
    """The column of weights, or None if every edge weighs 1. Says in a note which it is."""
    free = [column for column in columns if column not in taken]
    if request.weight == "none" and not any(column.heading == "none" for column in free):
        chosen = None
    elif request.weight is not None:
        chosen = column_named(request.weight, columns, where, "--weight")
        if chosen not in free:
            raise InputError(f"{where}: {chosen} names players. Give --weight another column.")
    else:
        candidates = _weight_candidates(free)
        if len(candidates) > 1:
            listed = ", ".join(map(str, candidates[:6]))
            hint = "" if len(taken) != 2 or not taken[1].numeric else " For a matrix, give --layout matrix."
            raise InputError(
                f"{where}: the weights could be {listed}. Choose with --weight, by name or position.{hint}"
            )
        chosen = candidates[0] if candidates else None
    request.notes.append(f"weights from {chosen}" if chosen else "no weights, so each edge weighs 1")
    if unused := [column for column in free if column is not chosen and column.sample]:
        names = [column.heading or f"column {column.position + 1}" for column in unused]
        request.notes.append(f"{some(names)} not used")
    return chosen


def _weight_candidates(free: Sequence[Column]) -> list[Column]:
    """A column of few numbers or none still counts if it seems meant for weights: its faults must be reported."""
    meant = [column for column in free if not column.bookkeeping]
    return (
        [column for column in free if column.key in ("weight", "weights")]
        or [column for column in meant if column.numeric or (names_weight(column.heading or "") and column.sample)]
        or [column for column in meant if names_weight(column.heading or "") or any(map(is_number, column.sample))]
        or [
            column
            for column in free
            if column.sample and (column.heading is None or (column.numeric and not column.heading and column.position))
        ][:1]
    )
