"""Numbers as people write them in tables: decimal commas, thousands separators, currency signs and units."""

import re
from collections.abc import Callable
from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index, Ints
from matchcore.io.draft import Request, either
from matchcore.io.numerals import Amounts, completed, patched, read_vector
from matchcore.kernel.text import DECIMAL, DOUBTFUL, OTHER, Mask, Texts
from matchcore.market import Locate, among
from matchcore.market.currencies import CODES, is_currency

_PLAIN_LETTERS = {0x2212: "-", 0x2013: "-", 0x2019: "'"} | dict.fromkeys([0xA0, 0x2007, 0x2009, 0x202F], " ")
_PLAIN_LETTERS |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width forms
_DRESSED = re.compile(
    rf"(?P<sign>[+-]?) ?(?P<before>[A-Z]{{0,2}}[$¢-¥฿\u20a0-\u20c0￠￡￥￦]|{CODES}|kr\.?|Rs\.?|Fr\.)? ?(?P<inner>-?)"
    r"(?P<body>[0-9]+/[0-9]+|[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?(?:[eE][+-]?[0-9]+)?)(?P<trailing>-?)"
    r"(?: ?(?P<after>[A-Z]{0,2}[$¢-¥฿\u20a0-\u20c0￠￡￥￦%円元]|[^\W\d_]{1,8}\.?))?"
)
_NO_NUMBER = re.compile(r"[+-]?(nan|inf|infinity|∞)|#[A-Z/0]+[!?]?|#N/A|#FORMULA:\w+", re.IGNORECASE)
UNSAVED = "#FORMULA:"  # and then its address, in the place of a formula whose value the workbook does not hold
_MISSING = {"-", "--", "–", "—", "na", "n/a", "n.a.", "null", "none", "x", "?", "."}
_LACKING = re.compile(r"(?i:nan)|<NA>|\\N|#[A-Z/0]+[!?]|#N/A")
_CLOCK = re.compile(r"(-?)(\d{1,9}):([0-5]\d):([0-5]\d(?:\.\d{1,9})?)", re.ASCII)
SECONDS = " seconds"  # the unit in which a duration is read


def _grammar(point: str, group: str) -> re.Pattern[str]:
    # Groups of three, or of two before the last as in India, all with one separator.
    groups = [rf"[1-9]\d{{0,2}}(?:{mark}\d{{3}})+" for mark in (group, " ", "'")]
    groups.append(rf"[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}" if group == "," else r"\d+/\d+")
    return re.compile(rf"\d+/\d+|(?:\d*|{'|'.join(groups)})(?:{point}\d*)?(?:[eE][+-]?\d+)?")


_BY_POINT, _PLAIN_BY_POINT = _grammar(r"\.", ","), str.maketrans("", "", ", '")
_BY_COMMA, _PLAIN_BY_COMMA = _grammar(",", r"\."), str.maketrans(",", ".", ". '")


class Spellings(NamedTuple):
    """A number's plain text if the decimal mark is a point, and if it is a comma; None where that cannot be."""

    by_point: str | None
    by_comma: str | None
    unit: str


def spelled(cell: str) -> Spellings | None:
    """How the cell could be a number, or None if it is none.

    >>> spelled("(1.234,50 €)")
    Spellings(by_point=None, by_comma='-1234.50', unit='€')
    """
    cell = (cell if cell.isascii() else cell.translate(_PLAIN_LETTERS)).strip()
    bracketed = cell.startswith("(") and cell.endswith(")")
    match = _DRESSED.fullmatch(cell[1:-1] if bracketed else cell) if len(cell) < 2100 else None
    if not match or (match["before"] and match["after"]):
        return None
    signs = match["sign"] + match["inner"] + match["trailing"] + "-" * bracketed
    body = match["body"]
    point = signs + body.translate(_PLAIN_BY_POINT) if _BY_POINT.fullmatch(body) else None
    comma = signs + body.translate(_PLAIN_BY_COMMA) if _BY_COMMA.fullmatch(body) else None
    if len(signs) > 1 or not (point or comma):
        return None
    return Spellings(point, comma, match["before"] or match["after"] or "")


def is_number(cell: str) -> bool:
    """Whether the cell is meant as a number, even one that will be refused."""
    if cell.isdigit():
        return True
    number = spelled(cell)
    if number is None:
        return bool(_NO_NUMBER.fullmatch(cell))
    # "12 km" is a number with its unit, but "12a" is a name.
    return not number.unit.isalpha() or not cell.endswith(number.unit) or cell[-len(number.unit) - 1].isspace()


def is_money(cell: str) -> bool:
    number = spelled(cell)
    return number is not None and is_currency(number.unit)


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_word(cell: str) -> bool:
    return bool(cell) and not is_number(cell) and not is_missing(cell)


def is_label(cell: str) -> bool:
    """Among labels, "x" and "NA" are names like any other."""
    return bool(cell) and not is_number(cell)


def is_blank(cell: str) -> bool:
    """Whether a cell that should hold a number says that there is none."""
    return not cell.strip() or is_missing(cell) or bool(_LACKING.fullmatch(cell))


def is_no_name(cell: str) -> bool:
    """Whether a cell that should name an owner holds what programs write for nothing. "NA" may be a country."""
    return not cell.strip() or cell in ("None", "null", "NULL") or (cell != "Nan" and bool(_LACKING.fullmatch(cell)))


def is_infinite(cell: str) -> bool:
    return cell.lower().lstrip("+-−") in ("inf", "infinity", "∞")


def which(texts: Texts, test: Callable[[str], bool]) -> Mask:
    """The texts that are no plain numbers and pass the test."""
    odd = np.flatnonzero(texts.ratios().forms == OTHER)
    codes, distinct = texts.take(odd).intern()
    found = np.zeros(len(texts), dtype=np.bool_)
    found[odd] = np.array(list(map(test, distinct)), dtype=np.bool_)[codes]
    return found


def is_clock(cell: str) -> bool:
    return bool(_CLOCK.fullmatch(cell))


def duration_text(duration: timedelta) -> str:
    """A duration as a number with its unit. It never has three decimals, which could pass for thousands.

    >>> duration_text(timedelta(hours=1.5)), duration_text(timedelta(milliseconds=-1234))
    ('5400 seconds', '-1.234000 seconds')
    """
    seconds = Decimal(duration // timedelta(microseconds=1)).scaleb(-6)
    return f"{seconds:f}".removesuffix(".000000") + SECONDS


def _clock_duration(cell: str) -> Spellings | None:
    """Hours, minutes and seconds. With only two parts, 1:30 could be either ninety minutes or ninety seconds."""
    clock = _CLOCK.fullmatch(cell)
    if clock is None:
        return None
    seconds = f"{clock[1]}{int(clock[2]) * 3600 + int(clock[3]) * 60 + Decimal(clock[4])}"
    return Spellings(seconds, seconds, SECONDS.strip())


def read_spelled(
    texts: Texts, typed: Mask | None, locate: Locate, what: str, request: Request, european: bool
) -> Amounts:
    """The cells' values, under one decimal mark.

    `typed` marks a workbook's true numbers, whose point says nothing about its texts. In a `european` table, which
    has semicolons, 1.234 needs evidence; elsewhere it is a decimal, with a note.
    """
    ratios = texts.ratios()
    forms = ratios.forms if typed is None else np.where(typed, 0xFF, ratios.forms)
    odd = np.flatnonzero(forms == OTHER)
    found = _spell_all(texts, odd, locate, what)
    mark = request.decimal or _decimal_mark(texts, forms, found, locate, request, european)
    if mark == ",":
        odd = np.flatnonzero((forms == OTHER) | (forms == DECIMAL) | (forms == DOUBTFUL))
        found = _spell_all(texts, odd, locate, what, found)
    plain = _plain_texts(found, mark, locate, request)
    if all(cell == text for cell, text in plain.items()):
        return Amounts(completed(texts, ratios, locate, what))
    covers_all = len(odd) == np.count_nonzero(ratios.numerators) + np.count_nonzero(forms == OTHER)
    currency = _unit(found, covers_all, locate, request)
    patch = read_vector(Texts.of(list(map(plain.__getitem__, texts.take(odd).tolist()))), among(locate, odd))
    ratios.numerators[odd], ratios.denominators[odd], ratios.forms[odd] = 0, 1, DECIMAL
    return Amounts(patched(completed(texts, ratios, locate, what), odd, patch), currency)


# Each distinct cell, with the position where it first occurs.
_ByCell = dict[str, tuple[int, Spellings]]


def _spell_all(texts: Texts, positions: Index, locate: Locate, what: str, known: _ByCell | None = None) -> _ByCell:
    found = dict(known or {})
    for position, cell in zip(positions.tolist(), texts.take(positions).tolist(), strict=True):
        if cell not in found:
            number = spelled(cell) or _clock_duration(cell)
            if number is None:
                read_vector(Texts.of([cell]), among(locate, np.array([position])), what)  # raises, and says why
                number = Spellings(cell, cell, "")
            found[cell] = position, number
    return found


def _decimal_mark(texts: Texts, forms: Ints, found: _ByCell, locate: Locate, request: Request, european: bool) -> str:
    points = [at for at, number in found.values() if not number.by_comma] + _first(forms == DECIMAL)
    commas = [at for at, number in found.values() if not number.by_point]
    if points and commas:
        raise InputError(
            f"{locate([min(points)])} has {texts[min(points)]!r} with a decimal point, and {locate([min(commas)])} has "
            f"{texts[min(commas)]!r} with a decimal comma. Write them alike."
        )
    if points or commas:
        return "." if points else ","
    unclear = [at for at, number in found.values() if number.by_point != number.by_comma]
    doubtful = _first(forms == DOUBTFUL)
    if unclear or (doubtful and european):
        cell = texts[first := min(unclear + doubtful)]
        number = spelled(cell) or Spellings(None, None, "")
        fix = f"Say which sign is the decimal mark: {either('decimal', '.', ',')}"
        raise InputError(
            f"{locate([first])}: {cell!r} can be {number.by_point} or {number.by_comma}. "
            + ("Convert the texts to numbers first." if request.is_frame else fix)
        )
    if doubtful and not request.is_frame:
        comma = option("decimal", ",")
        request.note(f"the point in {texts[doubtful[0]]} taken as a decimal point (else give {comma})")
    return "."


def _first(mask: Mask) -> list[int]:
    return [int(mask.argmax())] if mask.any() else []


def _plain_texts(found: _ByCell, mark: str, locate: Locate, request: Request) -> dict[str, str]:
    plain = {}
    for cell, (position, number) in found.items():
        text = number.by_point if mark == "." else number.by_comma
        if text is None:
            given = option("decimal", mark)
            raise InputError(f"{locate([position])}: {cell!r} is no number with {given} as given. Correct one.")
        plain[cell] = text
    changed = (cell for cell, text in plain.items() if cell.strip().removesuffix(SECONDS) != text)
    if example := max(changed, key=lambda cell: (cell.count(",") + cell.count("."), -len(cell)), default=None):
        request.note(f"{example!r} read as {plain[example]}")
    return plain


def _unit(found: _ByCell, covers_all: bool, locate: Locate, request: Request) -> str | None:
    """The one unit that numbers must share, if it is a currency.

    Only a currency sign may be left off some: "5 k" beside "300" is not 5.
    """
    units = {number.unit: (position, cell) for cell, (position, number) in reversed(found.items())}
    bare = [cell for cell, (_, number) in found.items() if not number.unit and cell.strip("0., ")]
    units.pop("", None)
    if not units:
        return None
    unit, (position, cell) = max(units.items(), key=lambda item: item[1])
    if len(units) > 1 or not (is_currency(unit) or (covers_all and not bare)):
        raise InputError(
            f"{locate([position])}: {cell!r} is not in the unit of the other numbers. Give all in one unit."
        )
    if is_currency(unit):
        return unit
    request.note(f"numbers are in {unit!r}")
    return None
