"""Drawing a game or a result, and saving the figure."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.util import find_spec
from typing import Any

from matchcore.errors import InputError, advice
from matchcore.exact import Number
from matchcore.files import PathLike, format_named, write_whole
from matchcore.io.output import utf8
from matchcore.market import Game, Player
from matchcore.report.figures.drawing import Drawing
from matchcore.report.figures.network import network
from matchcore.report.figures.scene import Scene, scene_of
from matchcore.report.figures.svg import svg
from matchcore.report.figures.tikz import tikz
from matchcore.results import Result
from matchcore.work import limited_to, progress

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
    time_limit: float | None = None,
) -> Figure:
    """A figure of a game or a result, which a notebook shows. It is saved if `path` ends in .svg, .png, .pdf or .tex.

    The network has a result's matching, payoffs and blocking group; `payoffs` are written under a game's players.
    Of a game with over 60 players it shows a part, around `players` if they are given. With `core=True` the figure is
    the core: of a game of three, or projected on two `players`, at a cost of about two LP solves for each corner.
    After `time_limit` seconds it raises `LimitError`.

    >>> draw(Game([("a", "b", 4), ("b", "c", 6)]), "core.svg", core=True)
    <Figure: The blue polygon is the core, in payoffs of (a, b, c).>
    """
    if not isinstance(subject, Game | Result):
        raise InputError(f"draw takes a game or a result of matchcore, not a {type(subject).__name__}.")
    extension = None if path is None else figure_format(path)
    scene = scene_of(subject)
    if payoffs is not None:
        if not isinstance(subject, Game):
            raise InputError("A result is drawn with its own payoffs. To show others, draw its game with them.")
        scene = replace(scene, payoffs=subject.parties.vector(payoffs, "payoff"))
    if players is not None:
        scene = replace(scene, centre=scene.game.locate(players))
    with limited_to(time_limit):
        progress("drawing")
        figure = Figure(
            core_drawing(scene, [] if players is None else scene.centre.tolist()) if core else network(scene)
        )
    if path is not None and extension is not None:
        save_figure(figure, path, extension)
    return figure


def core_drawing(scene: Scene, players: Sequence[int]) -> Drawing:
    """The core on the axes of two `players`, or of a whole game of two or three."""
    from matchcore.core.empty import taking_no_subsidy
    from matchcore.core.questions.projection import projection
    from matchcore.core.valuation import value
    from matchcore.report.figures.polygon import core_polygon

    game = scene.game
    if len(set(players)) != len(players) or (len(players) != 2 and not 2 <= game.graph.n <= 3) or len(players) == 1:
        how = advice("in players=", "with --player for each")
        raise InputError(f"A figure of the core has two axes. Name two different {scene.role}s, {how}.")
    players = players or range(game.graph.n)
    with taking_no_subsidy("ranges"):
        corners = projection(scene.owned or game, players[0], players[1])
    return core_polygon(scene, players, corners, value(scene.owned or game) if len(players) == 3 else None)


def figure_format(path: PathLike, format: str | None = None) -> str:
    """The extension, if a figure can be saved with it."""
    extension = f".{format_named(path, format)}"
    if extension not in EXTENSIONS:
        raise InputError(f"{path}: its extension names no format for a figure. Use one of {', '.join(EXTENSIONS)}.")
    if extension in (".png", ".pdf") and find_spec("matplotlib") is None:
        raise InputError(f"{path}: this format needs matplotlib. Run pip install matplotlib, or save as .svg or .tex.")
    return extension


def save_figure(figure: Figure, path: PathLike, extension: str) -> None:
    if extension in (".svg", ".tex"):
        content = utf8((svg if extension == ".svg" else tikz)(figure._drawing))
    else:
        from matchcore.report.figures.painted import painted

        content = painted(figure._drawing, extension)
    write_whole(path, [content])
