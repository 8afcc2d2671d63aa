"""Drawing a game or a result, and saving the figure."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from matchcore.errors import InputError
from matchcore.exact import Number
from matchcore.io import output
from matchcore.io.output import PathLike
from matchcore.market import Game, Player
from matchcore.report.figures.drawing import Drawing
from matchcore.report.figures.network import network
from matchcore.report.figures.scene import scene_of
from matchcore.report.figures.svg import svg
from matchcore.report.figures.tikz import tikz
from matchcore.results import Result
from matchcore.work import progress

EXTENSIONS = (".svg", ".png", ".pdf", ".tex")


@dataclass(frozen=True, repr=False)
class Figure:
    """What `draw` returns. A notebook shows it."""

    _drawing: Drawing

    def _repr_svg_(self) -> str:
        return svg(self._drawing)

    def __repr__(self) -> str:
        return f"<Figure: {self._drawing.description}>"


def draw(
    subject: Game | Result,
    path: PathLike | None = None,
    *,
    payoffs: Mapping[Any, Number] | None = None,
    players: Iterable[Player] | None = None,
    core: bool = False,
) -> Figure:
    """A figure of a game or a result, which a notebook shows. It is saved if `path` ends in .svg, .png, .pdf or .tex.

    The network has a result's matching, payoffs and blocking group; `payoffs` are written under a game's players.
    Of a game with over 60 players it shows a part, around `players` if they are given. With `core=True` the figure is
    the core: of a game of three, or projected on two `players`, at a cost of about two LP solves for each corner.

    >>> draw(Game([("a", "b", 4), ("b", "c", 6)]), "core.svg", core=True)
    <Figure: The blue polygon is the core, in payoffs of (a, b, c).>
    """
    if not isinstance(subject, Game | Result):
        raise InputError(f"draw takes a game or a result of matchcore, not a {type(subject).__name__}.")
    extension = None if path is None else figure_format(path)
    progress("drawing")
    scene = scene_of(subject)
    if payoffs is not None:
        if not isinstance(subject, Game):
            raise InputError("A result is drawn with its own payoffs. To show others, draw its game with them.")
        scene = replace(scene, payoffs=subject.vector(payoffs, "payoff"))
    if players is not None:
        scene = replace(scene, centre=scene.game.locate(players))
    if core:
        from matchcore.report.figures.polygon import core_polygon

        drawing = core_polygon(scene, [] if players is None else scene.centre.tolist())
    else:
        drawing = network(scene)
    if path is not None and extension is not None:
        output.write_bytes(path, _content(drawing, extension))
    return Figure(drawing)


def write_figure(subject: Game | Result, path: PathLike) -> None:
    """The figure that `-o` gives: the core for its list of vertices, where it fits a plane, and else the network."""
    flat = isinstance(subject, Result) and subject.kind == "vertices" and 2 <= subject.game.graph.n <= 3
    draw(subject, path, core=flat)


def figure_format(path: PathLike) -> str:
    """The extension, if a figure can be saved with it."""
    extension = Path(path).suffix.lower()
    if extension not in EXTENSIONS:
        raise InputError(f"{path}: its extension names no format for a figure. Use one of {', '.join(EXTENSIONS)}.")
    if extension in (".png", ".pdf") and find_spec("matplotlib") is None:
        raise InputError(f"{path}: this format needs matplotlib. Run pip install matplotlib, or save as .svg or .tex.")
    return extension


def _content(drawing: Drawing, extension: str) -> bytes:
    if extension in (".svg", ".tex"):
        return output.utf8(svg(drawing) if extension == ".svg" else tikz(drawing))
    from matchcore.report.figures.painted import painted

    return painted(drawing, extension)
