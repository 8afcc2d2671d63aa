"""Results in words. The text for a kind of result is `describe` in the module named for that kind."""

from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from matchcore.market import game_size
from matchcore.report.text.layout import cut_table
from matchcore.results import Result


def render(result: Result) -> str:
    """The verdict in a sentence, then tables, cut short where they are long."""
    describe = getattr(_module(result), "describe", _describe_tables)
    return "\n\n".join(paragraph for paragraph in describe(result) if paragraph)


def proved(result: Result) -> str:
    """What the certificate of a verified result establishes, from `proved` in its kind's module."""
    claims = getattr(_module(result), "proved", None)
    held = f"The certificate of this {result.kind} result holds for the game in the file ({game_size(result.game)})."
    return held if claims is None else f"{held}\n{claims(result)}"


def _module(result: Result) -> ModuleType | None:
    """The module for the result's kind, or else for the kind that it extends."""
    kinds = (vars(ancestor)["kind"] for ancestor in type(result).__mro__ if "kind" in vars(ancestor))
    names = (f"{__name__}.{kind.replace('-', '_')}" for kind in kinds)
    return next((import_module(name) for name in names if find_spec(name)), None)


def _describe_tables(result: Result) -> Iterator[str]:
    return map(cut_table, result.tables())
