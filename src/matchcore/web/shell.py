"""The frame of the page, and the list of views: the parts that fill it, and the actions of its buttons."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from jinja2 import Template

from matchcore.io.limits import MAX_BYTES
from matchcore.report.templates import environment
from matchcore.version import __version__
from matchcore.web.examples import EXAMPLES
from matchcore.web.settings import CHANGES, FILES, MARKET, OUTDATES, PROPOSAL, SETTINGS, SOLUTION, SPLIT


class View(NamedTuple):
    """A function of `views/`. A part is asked for again when a choice that it `uses` changes."""

    module: str
    uses: Sequence[str]
    steps: Sequence[str] = ()  # on which it is a part. An action has none
    needs: Sequence[str] = ("game",)  # with none of these chosen, the part is empty
    is_aside: bool = False  # whether it may be slow, so that later parts do not wait for it
    keys: Mapping[str, str] = {}  # for the settings that its refusals name, where those are not their names


_SHOWN, _JUDGED = (*SPLIT, "currency"), (*PROPOSAL, "currency")
_OF_THE_PROPOSAL = {name: f"proposal:{name}" for name in ("decimal", "encoding")}
# A step's parts load in this order. If the first fails, the others would too.
VIEWS = {
    "reading": View("bringing", FILES, ["bring"]),
    "basis": View("answer", _SHOWN, ["answer", "negotiate", "take"]),
    "verdict": View("answer", _SHOWN, ["answer"]),
    "listing": View("answer", (*_SHOWN, "table", "list"), ["answer"]),
    "picture": View("answer", SPLIT, ["answer"]),
    "plots": View("answer", _SHOWN, ["answer"]),
    "explanation": View("answer", (*_SHOWN, "party"), ["answer", "negotiate"], ["party"], True),
    "comparison": View(
        "answer", (*SOLUTION, "currency", "beside", "compared"), ["answer"], ["beside"], True, {"rule": "beside"}
    ),
    "remedies": View("answer", _SHOWN, ["answer"], is_aside=True),
    "judgement": View("negotiation", _JUDGED, ["negotiate"], keys=_OF_THE_PROPOSAL),
    "editor": View("negotiation", (*_SHOWN, "proposal", "editor"), ["negotiate"]),
    "leavers": View("negotiation", _JUDGED, ["negotiate"]),
    "changes": View("negotiation", (*CHANGES, "currency", "moved"), ["negotiate"], ["drop", "reweight"], True),
    "papers": View("taking", (*_JUDGED, "taken"), ["take"]),
    "example": View("bringing", ["example"]),
    "template": View("bringing", (*FILES, "template")),
    "mend": View("answer", (*MARKET, "time_limit", "way")),
    "nearest": View("negotiation", PROPOSAL),
    "adopt": View("negotiation", CHANGES),
    "paper": View("taking", (*_JUDGED, "taken", "paper")),
}


def page_template(name: str) -> Template:
    return environment("matchcore.web").get_template(f"pages/{name}.html")


def shell(start: Mapping[str, str]) -> str:
    """`start` holds the choices of a tab that has none of its own."""
    views = {name: view._asdict() for name, view in VIEWS.items()}
    plan: dict[str, Any] = {"views": list(views.items()), "outdates": OUTDATES, "start": start}
    plan["most_bytes"] = MAX_BYTES
    return page_template("shell").render(plan=plan, settings=SETTINGS, examples=EXAMPLES, version=__version__)
