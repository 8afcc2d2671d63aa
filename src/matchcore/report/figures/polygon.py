"""The core as a polygon: in the triangle of all splits among three players, or on the axes of any two."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from matchcore.report.amounts import round_steps, short
from matchcore.report.figures.drawing import Drawing, Line, Pill, Point, Shape, Text, label, notes, text_width
from matchcore.report.figures.layout import box_depths
from matchcore.report.figures.scene import Scene

_WIDTH = 560.0
_LEFT, _RIGHT, _TOP, _BOTTOM = 80.0, 490.0, 40.0, 340.0
_TIPS = ((100.0, 352.0), (460.0, 352.0), (280.0, 40.0))
_AROUND = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1)])

Shares = tuple[Fraction, ...]


def core_polygon(scene: Scene, players: Sequence[int], corners: Sequence[Shares], total: Fraction | None) -> Drawing:
    """`corners` are payoffs of the first two `players`. A third gets the rest of `total`, which is None for two."""
    game, payoffs = scene.game, scene.payoffs
    remarks = [scene.remark, "The split is an estimate." * scene.estimated]
    names = [label(game.names[player]) for player in players]
    split = None if payoffs is None else tuple(payoffs[player] for player in players)
    if total is not None:
        return _triangle(names, [(x, y, total - x - y) for x, y in corners], split, total, remarks)
    shadow = "For each point of it, the others can be paid so that the whole split is stable."
    return _axes(names, list(corners), split, [shadow * (game.graph.n > 2), *remarks])


def _triangle(
    names: list[str], corners: list[Shares], split: Shares | None, total: Fraction, remarks: list[str]
) -> Drawing:
    def place(amounts: Sequence[Fraction]) -> Point:
        shares = [float(amount / total) if total else 1 / 3 for amount in amounts]
        x, y = (sum(share * tip[axis] for share, tip in zip(shares, _TIPS, strict=True)) for axis in (0, 1))
        return x, y

    shapes: list[Shape] = []
    for step in (Fraction(fifth, 5) * total for fifth in range(1, 5)):
        ends = [[step, total - step, Fraction(0)], [step, Fraction(0), total - step]]
        shapes += [Line([place(end[turn:] + end[:turn]) for end in ends], "rule") for turn in range(3)]
    shapes += [Line([_TIPS[turn - 1], _TIPS[turn]], "axis") for turn in range(3)]
    for name, (x, y) in zip(names, _TIPS, strict=True):
        shapes.append(Text((x, y + (30 if y > _TOP else -26)), name, "heading"))
    caption = [f"The triangle holds all splits of {short(total)}. At a player's tip, that player gets everything."]
    if split is not None and (sum(split) != total or min(split) < 0):
        caption.append(f"The split {_written(split)} is not among them.")
        split = None
    shapes += _core(corners, list(map(place, corners)), shapes)
    marker = None if split is None else (place(split), split)
    return _finished(shapes, names, len(corners), marker, [*caption, *remarks], 412)


def _axes(names: list[str], corners: list[Shares], split: Shares | None, caption: list[str]) -> Drawing:
    shown = [*corners, split] if split else corners
    across, up = (_ticks([point[axis] for point in shown]) for axis in (0, 1))

    def place(amounts: Sequence[Fraction]) -> Point:
        x, y = (
            float((at - ticks[0]) / (ticks[-1] - ticks[0])) for at, ticks in zip(amounts, (across, up), strict=True)
        )
        return _LEFT + x * (_RIGHT - _LEFT), _BOTTOM + y * (_TOP - _BOTTOM)

    shapes: list[Shape] = []
    for tick in across:
        x, _ = place((tick, up[0]))
        shapes += [Line([(x, _TOP), (x, _BOTTOM)], "rule"), Text((x, _BOTTOM + 13), short(tick), "note")]
    for tick in up:
        _, y = place((across[0], tick))
        shapes += [Line([(_LEFT, y), (_RIGHT, y)], "rule"), Text((_LEFT - 7, y), short(tick), "note", "end")]
    shapes += [
        Line([(_LEFT, _TOP), (_LEFT, _BOTTOM), (_RIGHT, _BOTTOM)], "axis"),
        Text((_RIGHT, _BOTTOM + 33), f"Payoff of {names[0]}", "heading", "end"),
        Text((12, _TOP - 22), f"Payoff of {names[1]}", "heading", "start"),
    ]
    shapes += _core(corners, list(map(place, corners)), shapes)
    return _finished(shapes, names, len(corners), (place(split), split) if split else None, caption, _BOTTOM + 60)


def _ticks(amounts: list[Fraction]) -> list[Fraction]:
    """Round numbers that enclose the amounts with some room."""
    low, high = min(amounts), max(amounts)
    room = (high - low or abs(high) or Fraction(1)) / 12
    return round_steps(low - room if low < 0 else max(low - room, Fraction(0)), high + room)


def _written(amounts: Shares) -> str:
    return f"({', '.join(map(short, amounts))})"


def _core(corners: list[Shares], points: list[Point], under: list[Shape]) -> list[Shape]:
    """The polygon, with each corner's payoffs where they cross the fewest lines, unless they would cover other text."""
    shapes: list[Shape] = [Line(points, "core"), *(Pill(point, 7, 7, "corner") for point in points)]
    axes = [shape.points for shape in under if isinstance(shape, Line) and shape.style == "axis"]
    lines = np.array([pair for line in (*axes, [*points, points[0]]) for pair in pairwise(line)])
    taken = [shape for shape in under if isinstance(shape, Text)]
    for corner, point in zip(corners, np.array(points), strict=True):
        words = _written(corner)
        half = np.array([text_width(words, "corner label") / 2, 6])
        tries = point + _AROUND * (half + 7)
        outward = _AROUND @ (point - np.mean(points, axis=0)) / _WIDTH
        crossed = box_depths(lines[:, 0], lines[:, 1], tries[:, None], half).sum(axis=1)
        for x, y in tries[np.argsort(5 * crossed - outward, kind="stable")].tolist():
            text = Text((x, y), words, "corner label")
            if half[0] <= x <= _WIDTH - half[0] and not any(_collide(text, other) for other in taken):
                taken.append(text)
                shapes.append(text)
                break
    return shapes


def _collide(one: Text, other: Text) -> bool:
    def span(text: Text) -> Point:
        wide = text_width(text.words, text.style)
        left = text.at[0] - wide * {"start": 0, "middle": 0.5, "end": 1}[text.align]
        return left, left + wide

    (left, right), (other_left, other_right) = span(one), span(other)
    return abs(one.at[1] - other.at[1]) < 12 and left < other_right + 3 and other_left < right + 3


def _finished(
    shapes: list[Shape], names: list[str], corners: int, split: tuple[Point, Shares] | None, more: list[str], y: float
) -> Drawing:
    form = {1: "point", 2: "segment"}.get(corners, "polygon")
    description = f"The blue {form} is the core, in payoffs of ({', '.join(names)})."
    if split is not None:
        key = Text((28, y), f"the split {_written(split[1])}", "note", "start")
        shapes += [Pill(split[0], 10, 10, "the split"), Pill((17, y), 10, 10, "the split"), key]
        y += 17
    caption = notes([description, *more], 12, y, _WIDTH - 24)
    return Drawing(_WIDTH, caption[-1].at[1] + 16, description, [*shapes, *caption])
