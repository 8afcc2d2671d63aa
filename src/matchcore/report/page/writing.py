"""Putting the page together."""

import base64
import hashlib
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from matchcore.errors import advice
from matchcore.market import game_size
from matchcore.report.amounts import money, places_for, short, with_cents
from matchcore.report.content.gathered import Content
from matchcore.report.content.summary import summary_of
from matchcore.report.currency import signed
from matchcore.report.figures.drawing import Drawing
from matchcore.report.figures.network import network
from matchcore.report.figures.svg import svg
from matchcore.report.page import listings
from matchcore.report.page.chart import chart_of
from matchcore.report.page.timeline import timeline_of
from matchcore.report.plain import harmless
from matchcore.report.templates import asset, template
from matchcore.report.text import proved
from matchcore.report.text.remedy import ways_out
from matchcore.version import __version__

PRINTED_ROWS = 200


class Download(NamedTuple):
    """A result inside the page, as a link that saves it."""

    name: str
    address: str
    size: str


def page(content: Content, title: str, core: Drawing | None, downloads: Sequence[Download | None]) -> str:
    """The first of the `downloads` is the result itself. One that is too large is None."""
    game, script = content.result.game, asset("page/report.js")
    timeline = timeline_of(content)
    return template("page/report.html").render(
        svg=svg,
        written=written,
        style_attribute="style",
        title=harmless(str(title)),
        size=game_size(game),
        notes=harmless("; ".join(game.notes)),
        role=game.parties.role,
        summary=summary_of(content),
        network=network(content.scene, captioned=False),
        timeline=timeline,
        core=core,
        claims=listings.claims(content),
        ways=[] if content.remedy is None else ways_out(content.remedy),
        on_remedy=content.on_remedy,
        remedy_listings=listings.remedy_listings(content),
        chart=chart_of(content),
        estimated=content.scene.estimated,
        on_ranges=content.on_ranges,
        listings=listings.listings(content),
        first_rows=listings.FIRST_ROWS,
        printed_rows=PRINTED_ROWS,
        downloads=list(filter(None, downloads)),
        proved=proved(content.proof).partition("\n")[2],
        too_large=downloads[0] is None,
        saving=lambda file: advice(f"matchcore.write(result, {file!r})", f"-o {file}"),
        version=__version__,
        style=asset("page/report.css") + asset("page/timeline.css") * (timeline is not None),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def written(figure: Fraction | int | str) -> str:
    if not isinstance(figure, Fraction):
        return figure if isinstance(figure, str) else f"{figure:,}"
    places = places_for([figure])
    return signed(short(figure, 13)) if with_cents(places) == places else money(figure, with_cents(places))
