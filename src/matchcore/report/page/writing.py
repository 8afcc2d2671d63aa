"""Putting the page together."""

import base64
import hashlib
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

from jinja2 import Environment, StrictUndefined, Template

import matchcore
from matchcore.errors import InputError, LimitError
from matchcore.io import output
from matchcore.io.output import PathLike
from matchcore.market import Game, Player, game_size
from matchcore.report.figures.drawing import Drawing
from matchcore.report.figures.network import network
from matchcore.report.figures.polygon import core_polygon
from matchcore.report.figures.svg import svg
from matchcore.report.page import listings
from matchcore.report.page.chart import chart_of
from matchcore.report.page.dossier import Dossier, dossier_of
from matchcore.report.page.downloads import download_of
from matchcore.report.page.summary import summary_of
from matchcore.report.plain import harmless
from matchcore.report.text import proved
from matchcore.results import Result, verify
from matchcore.work import progress

PRINTED_ROWS = 200


def write_report(
    subject: Game | Result, path: PathLike, *, title: str | None = None, players: Iterable[Player] | None = None
) -> None:
    """Save one HTML page on a result, or on a game's default solution. It works offline, and holds the result's JSON.

    For a proposal, pass the result of `check`. The page adds contracts and core ranges: those of all players of a
    small game, and else of `players` or of the 20 that matter most. The ranges take most of the time.

    >>> write_report(Game([("a", "b", 4), ("b", "c", 6)]), "report.html", title="Three partners")
    """
    if isinstance(subject, Game):
        subject = matchcore.solve(subject)
    elif isinstance(subject, Result):
        verify(subject)  # the page will say that it holds
    else:
        raise InputError(f"write_report takes a game or a result of matchcore, not a {type(subject).__name__}.")
    output.write_text(path, page(dossier_of(subject, players), title or "Stability report"))


def page(dossier: Dossier, title: str) -> str:
    progress("writing the page")
    game, script = dossier.result.game, _asset("report.js")
    companions = {"solution": dossier.solution, "ranges": dossier.ranges}
    downloads = [download_of(dossier.result, "result")]
    downloads += [download_of(each, stem) for stem, each in companions.items() if each and each is not dossier.result]
    return _template().render(
        title=harmless(str(title)),
        size=game_size(game),
        notes=harmless("; ".join(game.notes)),
        summary=summary_of(dossier),
        network=network(dossier.scene, captioned=False),
        core=_core(dossier),
        claims=listings.claims(dossier),
        chart=chart_of(dossier),
        estimated=dossier.scene.estimated,
        on_ranges=dossier.on_ranges,
        grids=listings.listings(dossier),
        first_rows=listings.FIRST_ROWS,
        printed_rows=PRINTED_ROWS,
        downloads=list(filter(None, downloads)),
        proved=proved(dossier.result).partition("\n")[2],
        too_large=downloads[0] is None,
        version=matchcore.__version__,
        style=_asset("report.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _core(dossier: Dossier) -> Drawing | None:
    """The core as a polygon, for a game of three or for two players that were asked for."""
    scene = dossier.scene
    players = list(dict.fromkeys(scene.centre.tolist()))
    if dossier.ranges is None or (scene.game.graph.n != 3 and len(players) != 2):
        return None
    try:
        return core_polygon(scene, [] if scene.game.graph.n == 3 else players)
    except LimitError:
        return None


@cache
def _template() -> Template:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["svg"] = svg
    return environment.from_string(_asset("report.html"))


def _asset(name: str) -> str:
    return (files("matchcore.report.page") / name).read_text(encoding="utf-8")
