"""A figure in no format yet. Lengths are in points, and y grows downward."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from matchcore.report.plain import harmless

Point = tuple[float, float]

INK, MUTED, FAINT, WHITE = "#1b2430", "#5a6675", "#aab3bf", "#ffffff"
BLUE, PALE_BLUE, ORANGE, PALE_ORANGE = "#1f4e8c", "#dce8f7", "#b8480a", "#fde3cd"
NODE_HEIGHT = 24.0
LONGEST_LABEL = 18


@dataclass(frozen=True)
class Style:
    stroke: str | None = None
    width: float = 1
    dashed: bool = False
    fill: str | None = None
    ink: str = INK  # of text
    size: float = 11
    bold: bool = False


# Meanings differ in width or dashes as well as in colour, so that they survive a grey print.
STYLES = {
    "player": Style(INK, 0.9, fill=WHITE, size=12),
    "marked player": Style(ORANGE, 2, fill=PALE_ORANGE, size=12),
    "unmatched": Style(FAINT, 0.9),
    "plain edge": Style(INK, 0.9),
    "matched": Style(BLUE, 2.8),
    "marked": Style(ORANGE, 1.8, dashed=True),
    "halo": Style(PALE_ORANGE, 9),
    "weight": Style(fill=WHITE, ink=MUTED, size=10),
    "strong weight": Style(fill=WHITE, size=10),
    "capacity": Style(fill=WHITE, ink=MUTED, size=10),
    "payoff": Style(fill=WHITE, ink=BLUE, bold=True),
    "note": Style(ink=MUTED, size=10.5),
    "heading": Style(size=12, bold=True),
    "axis": Style(MUTED, 0.9),
    "rule": Style("#e4e8ed", 0.7),
    "core": Style(BLUE, 1.8, fill=PALE_BLUE),
    "corner": Style(fill=BLUE),
    "corner label": Style(ink=BLUE, size=10),
    "the split": Style(WHITE, 1, fill=ORANGE),
}


@dataclass(frozen=True)
class Line:
    """Through `points`. In a style with a fill it is a polygon."""

    points: Sequence[Point]
    style: str


@dataclass(frozen=True)
class Pill:
    """A box with round ends: a circle, if it is no wider than high."""

    at: Point
    width: float
    height: float
    style: str


@dataclass(frozen=True)
class Text:
    at: Point  # at half its height
    words: str
    style: str
    align: str = "middle"  # or "start" or "end"


Shape = Line | Pill | Text


@dataclass(frozen=True)
class PlayerNode:
    at: Point
    name: str
    style: str
    above: str = ""
    below: str = ""
    player: str = ""  # in full, where `name` is cut to fit

    def shapes(self) -> Iterator[Shape]:
        x, y = self.at
        yield from _backed((x, y - NODE_HEIGHT / 2 - 8), self.above, "capacity")
        yield from _backed((x, y + NODE_HEIGHT / 2 + 9), self.below, "payoff")
        yield Pill(self.at, node_width(self.name), NODE_HEIGHT, self.style)
        yield Text(self.at, self.name, self.style)


@dataclass(frozen=True)
class Link:
    """Between two of a drawing's nodes, with its label at the fraction `along` of the way."""

    one: int
    other: int
    styles: tuple[str, ...]  # drawn over each other
    label: str = ""
    label_style: str = "weight"
    along: float = 0.5


@dataclass(frozen=True)
class Drawing:
    width: float
    height: float
    description: str
    shapes: Sequence[Shape]
    nodes: Sequence[PlayerNode] = ()  # kept apart from the shapes, so that TikZ can name them
    links: Sequence[Link] = ()

    def flattened(self) -> Iterator[Shape]:
        """Everything as plain shapes, from the back to the front."""
        ends = [(self.nodes[link.one].at, self.nodes[link.other].at) for link in self.links]
        for link, points in zip(self.links, ends, strict=True):
            yield from (Line(points, style) for style in link.styles)
        for link, ((x, y), (far_x, far_y)) in zip(self.links, ends, strict=True):
            at = x + link.along * (far_x - x), y + link.along * (far_y - y)
            yield from _backed(at, link.label, link.label_style)
        for node in self.nodes:
            yield from node.shapes()
        yield from self.shapes


def _backed(at: Point, words: str, style: str) -> Iterator[Shape]:
    if words:
        yield Pill(at, text_width(words, style) + 5, STYLES[style].size + 2, style)
        yield Text(at, words, style)


def label(name: str) -> str:
    """A player's name as a figure shows it. A long one loses its middle, as names tend to differ at an end."""
    name = re.sub("[\ufffe\uffff]", "\ufffd", harmless(name))  # XML has no such characters
    return name if len(name) <= LONGEST_LABEL else f"{name[: LONGEST_LABEL - 7]}…{name[-6:]}"


def node_width(name: str) -> float:
    inside = text_width(name, "player")
    return NODE_HEIGHT if inside <= 16 else inside + 16


def text_width(words: str, style: str) -> float:
    """About the width in Helvetica. The reader's font is not known, so boxes leave some room."""
    return sum(map(_letter_width, words)) * STYLES[style].size * (1.05 if STYLES[style].bold else 1)


def _letter_width(letter: str) -> float:
    if unicodedata.combining(letter):
        return 0
    if unicodedata.east_asian_width(letter) in "WF" or letter in "MW@%…":
        return 1
    if letter in "ijlftrI.,:;'!|/\\()[]{}- ":
        return 0.3
    return 0.8 if letter in "mw" else 0.7 if letter.isupper() or letter == "&" else 0.56


def notes(sentences: Sequence[str], left: float, top: float, width: float) -> list[Text]:
    """The sentences as lines of at most this width, 15 points apart."""
    lines: list[str] = []
    for word in " ".join(sentences).split():
        if lines and text_width(f"{lines[-1]} {word}", "note") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return [Text((left, top + 15 * row), line, "note", "start") for row, line in enumerate(lines)]
