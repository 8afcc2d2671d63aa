"""Filling a part's template, and turning a refusal into a question."""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from matchcore.errors import InputError, on_page, with_or
from matchcore.market import Game
from matchcore.report.currency import in_currency
from matchcore.report.figures.svg import svg
from matchcore.report.page.writing import written
from matchcore.report.plain import harmless
from matchcore.web.choices import Choices, named_key
from matchcore.web.jobs import Reply
from matchcore.web.settings import ENTRIES, SETTINGS
from matchcore.web.shell import page_template


class Question(NamedTuple):
    """A refusal, and the settings that it names, each with any values that it suggests."""

    words: str
    settings: Mapping[str, list[str]]


@dataclass
class NamedSettings:
    """Spells options for messages, and notes which were named."""

    named: list[tuple[str, str, list[str]]] = field(default_factory=list)

    def spelled(self, name: str, choices: tuple[object, ...]) -> str:
        if (setting := SETTINGS.get(name)) is None:
            return f"--{name.replace('_', '-')} on the command line"
        choices = tuple(each for each in choices if (name, each) != ("rule", "nearest"))  # which is a button here
        values = [{True: "yes", False: "no"}[each] if isinstance(each, bool) else str(each) for each in choices]
        values = values * (setting.kind not in ("switch", "pair"))
        shown = [setting.values.get(each, each).partition(":")[0] for each in values if setting.kind != "table"]
        words = f"“{setting.label}”" + f" ({with_or(shown)})" * bool(shown)
        words = f"the {with_or(shown)} rule" if name == "rule" and shown else words
        self.named.append((words, name, values))
        return words

    def question(self, error: InputError) -> Question:
        settings: dict[str, list[str]] = {}
        for words, name, values in self.named:
            if words in str(error):
                settings[name] = list(dict.fromkeys([*settings.get(name, ()), *values]))
        return Question(" ".join(map(harmless, str(error).split("\n"))), settings)


@contextmanager
def asking(on_the_page: bool = True) -> Iterator[NamedSettings]:
    """Messages in the block name options by their labels, or if they will leave the page, by their flags."""
    asked = NamedSettings()
    token = on_page.set(asked.spelled if on_the_page else None)
    try:
        yield asked
    finally:
        on_page.reset(token)


def signed_as(choices: Choices, game: Game) -> AbstractContextManager[None]:
    return in_currency(choices["currency"] or game.currency)


def part(template: str, macro: str, choices: Choices, **values: Any) -> Reply:
    shared = {"svg": svg, "written": written, "style_attribute": "data-style", "settings": SETTINGS, "entries": ENTRIES}
    module = page_template(template).make_module(
        shared | {"choices": choices, "named_key": named_key, "plain": harmless}
    )
    return {"html": str(getattr(module, macro)(**values))}
