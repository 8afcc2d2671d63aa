"""Putting the page together."""

import base64
import hashlib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files

from jinja2 import Environment, StrictUndefined, Template

from matchcore.errors import advice
from matchcore.market import game_size
from matchcore.report.figures.drawing import Drawing
from matchcore.report.figures.network import network
from matchcore.report.figures.svg import svg
from matchcore.report.page import listings
from matchcore.report.page.chart import chart_of
from matchcore.report.page.content import Download, PageContent
from matchcore.report.page.summary import summary_of
from matchcore.report.plain import harmless
from matchcore.report.text import proved
from matchcore.version import __version__

PRINTED_ROWS = 200


def page(content: PageContent, title: str, core: Drawing | None, downloads: Sequence[Download | None]) -> str:
    """The first of the `downloads` is the result itself. One that is too large is None."""
    game, script = content.result.game, _asset("report.js")
    return _template().render(
        title=harmless(str(title)),
        size=game_size(game),
        notes=harmless("; ".join(game.notes)),
        role=game.parties.role,
        summary=summary_of(content),
        network=network(content.scene, captioned=False),
        core=core,
        claims=listings.claims(content),
        chart=chart_of(content),
        estimated=content.scene.estimated,
        on_ranges=content.on_ranges,
        listings=listings.listings(content),
        first_rows=listings.FIRST_ROWS,
        printed_rows=PRINTED_ROWS,
        downloads=list(filter(None, downloads)),
        proved=proved(content.result).partition("\n")[2],
        too_large=downloads[0] is None,
        saving=lambda file: advice(f"matchcore.write(result, {file!r})", f"-o {file}"),
        version=__version__,
        style=_asset("report.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


@cache
def _template() -> Template:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["svg"] = svg
    return environment.from_string(_asset("report.html"))


def _asset(name: str) -> str:
    return (files("matchcore.report.page") / name).read_text(encoding="utf-8")
