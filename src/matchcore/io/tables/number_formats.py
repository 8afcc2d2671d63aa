"""The currency that a workbook's number format shows."""

import re

from matchcore.io.markup import XmlWalker
from matchcore.market.currencies import is_currency

# A lower number is a built-in format. Unless the file spells it out, its sign is that of whoever opens the file.
FIRST_OWN_FORMAT = 164
_PIECE = re.compile(r'\[\$(?P<sign>[^]-]*)[^]]*\]|\[[^]]*\]|"(?P<quoted>[^"]*)"|[_*].|\\?(?P<letter>.)')


def sign_in(number_format: str) -> str:
    r"""The sign that it puts beside a positive number, or "".

    >>> [sign_in(each) for each in ('#,##0.00 [$€-407]', '"CHF" 0', r'_(\$* 0_)', '0_€', '[$-409]0.0 "km"')]
    ['€', 'CHF', '$', '', '']
    """
    pieces = _PIECE.finditer(number_format.partition(";")[0])
    shown = "".join(piece["sign"] or piece["quoted"] or piece["letter"] or " " for piece in pieces)
    return next(filter(is_currency, re.findall(r"[^\s\d#?,.()+-]+\.?", shown)), "")


def signs_by_style(styles: bytes, name: str) -> dict[str, str]:
    """For each cell style of an xlsx file that shows a currency: its number, and the sign."""
    walker = _Styles(name)
    walker.walk(styles)
    return {str(style): walker.signs[key] for style, key in enumerate(walker.formats) if walker.signs.get(key)}


class _Styles(XmlWalker):
    def __init__(self, name: str) -> None:
        super().__init__(name, "styleSheet")
        self.signs: dict[str, str] = {}  # by number format
        self.formats: list[str] = []  # by cell style

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        if (self.path[-1], tag) == ("numFmts", "numFmt"):
            self.signs[attributes.get("numFmtId", "")] = sign_in(attributes.get("formatCode", ""))
        elif (self.path[-1], tag) == ("cellXfs", "xf"):
            self.formats.append(attributes.get("numFmtId", "0"))
