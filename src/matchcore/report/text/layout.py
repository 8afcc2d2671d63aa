"""Numbers, names and tables as people read them. Users' text enters a message only through these functions."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from matchcore.errors import advice
from matchcore.exact import Index, text
from matchcore.market import PerPlayer, Player, counted
from matchcore.report.amounts import with_cents
from matchcore.report.currency import signed
from matchcore.report.plain import harmless, width
from matchcore.results import Pairs, Table

MOST_ROWS = 40  # a longer table is cut to
CUT_ROWS = 20
MOST_NAMES = 8
LONGEST_NAME = 60
LONGEST_DECIMAL = 45
LONGEST_FRACTION = 15


def number(amount: Fraction | int) -> str:
    """An amount, with the sign of the current currency."""
    return signed(_with_cents(bare(amount)))


def _with_cents(written: str) -> str:
    return written + "0" * (with_cents(1) - 1) if written[-2:-1] == "." else written


def bare(amount: Fraction | int) -> str:
    """A number with no currency sign, such as a ratio. Exact where that is readable; anything rounded is marked.

    >>> bare(Fraction(13, 2)), bare(Fraction(7, 3)), bare(Fraction(10**20 + 1, 3 * 10**19))
    ('6.5', '7/3 (≈ 2.33333)', '≈ 3.33333')
    """
    exactly = text(amount) if max(abs(amount.numerator), amount.denominator) < 10**LONGEST_DECIMAL else ""
    if exactly and "/" not in exactly and len(exactly) <= LONGEST_DECIMAL:
        return exactly
    whole = abs(amount.numerator) // amount.denominator
    digits = max(6, len(str(whole)) + 2) if whole < 10**15 else 6  # cents stay visible
    rounded = Context(prec=digits).divide(Decimal(amount.numerator), Decimal(amount.denominator))
    readable = amount.denominator < 100 and 0 < len(exactly) <= LONGEST_FRACTION
    return f"{exactly} (≈ {rounded:g})" if readable else f"≈ {rounded:g}"


def name(player: Player) -> str:
    """A player's name, harmless, and shortened in the middle if it is very long."""
    written = str(player)
    if len(written) > LONGEST_NAME:
        written = f"{written[: LONGEST_NAME - 16]}…{written[-15:]}"
    return harmless(written) or '""'


def names(players: Sequence[Player], most: int = MOST_NAMES) -> str:
    """
    >>> names("abc"), names("abcde", 3)
    ('a, b and c', 'a, b and 3 others')
    """
    shown = list(map(name, players[:most]))
    if len(players) > most:
        shown[-1] = f"{len(players) - most + 1:,} others"
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]])) or "nobody"


def table(
    header: Sequence[str],
    rows: Iterable[Sequence[Any]],
    length: int | None = None,
    what: str = "row",
    *,
    unsigned: Collection[str] = (),
) -> str:
    """Aligned columns, with numbers to the right. Of a long table only the first rows are made and shown.

    `length` counts all rows, where `rows` is lazy or already cut. Give numbers as numbers, and players through `name`.
    An int is a count. Any other number is an amount, unless its column's title is among the `unsigned`.
    """
    if length is None:
        rows = list(rows)
        length = len(rows)
    shown = list(islice(rows, length if length <= MOST_ROWS else CUT_ROWS))
    columns = [
        _column(title, [row[place] for row in shown], title not in unsigned) for place, title in enumerate(header)
    ]
    lines = ["  " + "  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    if length > len(shown):
        way = advice("to_frame or matchcore.write", "-o FILE or --json")
        lines.append(f"  … and {counted(length - len(shown), f'more {what}')}. Use {way} to get all.")
    return "\n".join(lines)


def _column(title: str, entries: Sequence[Any], has_amounts: bool) -> list[str]:
    numeric = all(entry is None or type(entry) in (int, float, Fraction) for entry in entries)
    cells = [_with_cents(bare(each)) if has_amounts and type(each) is Fraction else _cell(each) for each in entries]
    if numeric and not any("≈" in cell for cell in cells):  # line up the decimal points
        tails = [len(cell) - cell.find(".") if "." in cell else 0 for cell in cells]
        cells = [cell + " " * (max(tails) - tail) for cell, tail in zip(cells, tails, strict=True)]
    if has_amounts:
        cells = [
            signed(cell) if type(each) in (float, Fraction) else cell for cell, each in zip(cells, entries, strict=True)
        ]
    cells.insert(0, harmless(title))
    widest = max(map(width, cells))
    gaps = [" " * (widest - width(cell)) for cell in cells]
    return [gap + cell if numeric else cell + gap for gap, cell in zip(gaps, cells, strict=True)]


def _cell(entry: object) -> str:
    if isinstance(entry, bool):
        return "yes" if entry else "no"
    if isinstance(entry, int | Fraction):
        return bare(entry)
    if isinstance(entry, float):
        return f"≈ {entry:.6g}"
    return "" if entry is None else harmless(str(entry))


def cut_table(whole: Table) -> str:
    """One of a result's own tables."""
    columns = [map(name, cells) if title in whole.labels else cells for title, cells in whole.columns.items()]
    return table([title.replace("_", " ") for title in whole.columns], zip(*columns, strict=True), len(whole))


def player_table(
    columns: Mapping[str, PerPlayer], matching: Pairs | None = None, *, unsigned: Collection[str] = ()
) -> str:
    """A row for each player, with its partners. If that is too long, the players who lead the first column."""
    first = next(iter(columns.values()))
    game, cut = first.game, len(first) > MOST_ROWS
    chosen = first.vector.largest(CUT_ROWS) if cut else np.arange(len(first))
    header = [game.role, *columns]
    cells: list[Iterable[Any]] = [map(name, game.labels(chosen)), *(c.vector.take(chosen) for c in columns.values())]
    if matching is not None and matching.game.is_plain:
        header.append("partners")
        cells.append(_partners(matching, chosen))
    rows = table(header, zip(*cells, strict=True), len(first), game.role, unsigned=unsigned)
    return f"  The {CUT_ROWS} highest:\n{rows}" if cut else rows


def _partners(matching: Pairs, players: Index) -> Iterable[str]:
    game = matching.game
    tail, head = game.graph.tail[matching.edges], game.graph.head[matching.edges]
    for player in players.tolist():
        partners = game.labels(np.append(tail[head == player], head[tail == player]))
        yield ", ".join(map(name, partners[:4])) + f" and {len(partners) - 4:,} more" * (len(partners) > 4) or "–"
