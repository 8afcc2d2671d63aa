"""Single cells: text that stays text, and exact numbers that become numbers of a spreadsheet or are refused."""

import textwrap
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from matchcore.errors import LimitError
from matchcore.report.amounts import short
from matchcore.report.content.columns import Kind
from matchcore.report.currency import signed
from matchcore.report.plain import harmless, width

INSTEAD = "or write the page, .html, or the result as CSV or JSON."
BLUE, PALE_BLUE, GREY = "#1F4E8C", "#9DBDE6", "#5A6675"
BODY_POINTS = 11

_TALLEST_ROW = 409
_CELL_LENGTH = 32_767  # in units of UTF-16
_DIGITS = 15  # that a spreadsheet keeps
_SMALLEST = Fraction(1, 10**307)  # of the doubles that have all of those digits
_FIT_FOR_TEXT_FORMAT = 255  # older spreadsheets show a longer cell of that format as ####
_SHARE_PLACES = 3

_STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "head": {"bold": True, "font_color": "#FFFFFF", "bg_color": BLUE},
    "total": {"bold": True, "top": 1},
    "figure": {"bold": True},
    "title": {"bold": True, "font_size": 18, "valign": "vcenter"},
    "section": {"bold": True, "font_size": 13, "font_color": BLUE, "valign": "bottom"},
    "muted": {"font_color": GREY},
    **{
        tone: {"bold": True, "font_size": 14, "font_color": ink, "bg_color": tint, "valign": "vcenter", "indent": 1}
        for tone, ink, tint in (
            ("good", "#1A6B45", "#EBF6F0"),
            ("bad", "#A33F08", "#FDF1E7"),
            ("open", BLUE, "#EEF3FA"),
        )
    },
}
_RIGHT = {"align": "right", "shrink": True}  # a figure that outgrows its column gets smaller, and never ####
_MARGIN = "_W"  # in a number format: a gap on the right. LibreOffice draws an indent there only now and then


@dataclass
class Cells:
    """Writes into the sheets of one workbook."""

    book: Any
    rounded: bool = False  # whether any figure so far is shown rounded
    _formats: dict[tuple[str, str, bool], Any] = field(default_factory=dict)

    def format(self, style: str, number_format: str = "General", *, right: bool = False) -> Any:
        key = style, number_format, right
        if key not in self._formats:
            layout = _RIGHT if right else {"align": "left", "text_wrap": True}
            properties = {"valign": "top", "num_format": number_format, **layout, **_STYLES[style]}
            self._formats[key] = self.book.add_format(properties)
        return self._formats[key]

    def text(self, sheet: Any, row: int, place: int, words: str, style: str = "plain", *, right: bool = False) -> None:
        """Never a formula, a number or a link, also once somebody has edited the cell."""
        words = harmless(words)
        if 2 * len(words) > _CELL_LENGTH and len(words.encode("utf-16-le")) > 2 * _CELL_LENGTH:
            raise LimitError(
                f"{words[:20]!r}… is longer than the {_CELL_LENGTH:,} characters of a cell. Shorten it, {INSTEAD}"
            )
        as_text = "@" + _MARGIN * right if len(words) <= _FIT_FOR_TEXT_FORMAT else "General"
        look = self.format(style, as_text, right=right)
        if words.startswith("<r>") and words.endswith("</r>"):  # some releases of XlsxWriter copy this in as markup
            sheet.write_rich_string(row, place, "<", "r", words[2:], look)
        elif words:
            sheet.write_string(row, place, words, look)
        else:
            sheet.write_blank(row, place, None, look)

    def number(
        self, sheet: Any, row: int, place: int, figure: Fraction | int, shown: "Shown", formula: str = ""
    ) -> None:
        """With a `formula`, the figure is its saved value."""
        is_rounded = bool(shown.scale % figure.denominator)
        self.rounded |= is_rounded
        look = self.format(shown.style, shown.rounded if is_rounded else shown.exact, right=True)
        if figure.denominator > _SMALLEST.denominator and -_SMALLEST < figure < _SMALLEST:
            raise LimitError(
                f"{short(figure)} is too small for a spreadsheet. Use a smaller unit of amounts, {INSTEAD}"
            )
        if formula:
            sheet.write_formula(row, place, formula, look, figure.numerator / figure.denominator)
        else:
            sheet.write_number(row, place, figure.numerator / figure.denominator, look)


@dataclass(frozen=True)
class Shown:
    """How the numbers of a column are shown. A figure is exact if it is a multiple of 1 / `scale`."""

    exact: str  # the number formats
    rounded: str
    scale: int
    width: int  # in characters
    style: str


def shown_as(kind: Kind, places: int, largest: Fraction | int, style: str = "plain") -> Shown:
    """For numbers of this kind and up to this size. Refuses those that need more digits than a spreadsheet has."""
    if kind == "share":
        places = _SHARE_PLACES
        while 0 < largest * 10**places < 10 and places < _DIGITS:
            places += 1
    while kind in ("amount", "quantity") and 0 < largest * 10**places < 1 and places < _DIGITS:
        places += 2
    if largest * 10**places >= 10**_DIGITS:
        raise LimitError(
            f"Amounts of up to {short(largest)} need more than the {_DIGITS} digits that a spreadsheet keeps. "
            f"Use a larger unit of amounts, {INSTEAD}"
        )
    digits = f"0.{'0' * (places - 2)}%" if kind == "share" else "#,##0" + f".{'0' * places}" * (places > 0)
    if 0 < largest * 10**places < 1:
        digits = "0.000E+00"
    plus, minus = (signed(each)[:-1] if kind == "amount" else each[:-1] for each in ("0", "-0"))
    exact, rounded = (
        ";".join(_literal(mark + sign) + digits + _MARGIN for sign in (plus, minus)) for mark in ("", "≈ ")
    )
    needed = len(f"≈ {minus}{int(largest):,}.") + places + 2 * (not minus.isascii())
    return Shown(exact, rounded, 10**places, needed, style)


def height_of(words: str, characters: float, points: int = BODY_POINTS, extra: int = 0) -> float:
    """In points, for text that wraps in so wide a cell. Spreadsheets do not always fit a row by themselves."""
    words = harmless(words)
    room = characters * BODY_POINTS / points * len(words) / max(width(words), 1)
    lines = len(textwrap.wrap(words, max(int(room), 1)))
    return min(max(lines, 1) * points * 1.35 + 4 + extra, _TALLEST_ROW)


def _literal(words: str) -> str:
    r"""Text inside a number format, where most letters and signs would otherwise mean something.

    A quotation mark becomes its look-alike: LibreOffice shows wrong digits after one, however it is escaped.

    >>> print(_literal('≈ €'), _literal('a"b\\'))
    "≈ €" "a″b"\\
    """
    return r"\\".join(piece and f'"{piece}"' for piece in words.replace('"', "″").split("\\"))
