"""The first step: the files, and how they were read."""

from importlib.resources import files

import numpy as np

import matchcore
from matchcore.errors import InputError
from matchcore.exact import Vector
from matchcore.io.draft import WARNING
from matchcore.io.glimpse import glimpsing
from matchcore.io.headings import is_named_for
from matchcore.io.output import OutputTable, xlsx_bytes
from matchcore.market import Game, game_size
from matchcore.market.names import READ_APART
from matchcore.report.content.columns import ReportTable, amounts
from matchcore.report.content.payments import named
from matchcore.report.currency import in_currency
from matchcore.report.page.listings import shown_table
from matchcore.web import answers
from matchcore.web.choices import Choices
from matchcore.web.examples import EXAMPLES
from matchcore.web.jobs import Reply
from matchcore.web.settings import ENTRIES, READING, SIDE_TABLES
from matchcore.web.store import name_in
from matchcore.web.views.rendering import asking, part

_FIRST_PAIRS = 5


def reading(choices: Choices) -> Reply:
    """A refusal is shown with the rows and the settings, since those are what it asks about."""
    names = {key: name_in(choices[key]) for key in ("game", *SIDE_TABLES) if choices[key]}
    shared = {"names": names, "options": READING, "side_tables": SIDE_TABLES, "is_named_for": is_named_for}
    with asking() as asked, glimpsing() as glimpse:
        try:
            game, glimpse = answers.reading(choices)
        except InputError as error:
            return part("bringing", "reading", choices, **shared, glimpse=glimpse, question=asked.question(error))
    alike = f"{READ_APART} players"  # among the other notes these are easily missed
    warnings = [note for note in game.notes if note.startswith(WARNING) or alike in note]
    notes = [note for note in game.notes if note not in warnings]
    with in_currency(game.currency):
        read = {"size": game_size(game), "notes": notes, "warnings": warnings, "pairs": shown_table(_first_pairs(game))}
    return part("bringing", "reading", choices, **shared, glimpse=glimpse, read=read)


def _first_pairs(game: Game) -> ReportTable:
    graph, edges = game.graph, np.arange(min(game.graph.m, _FIRST_PAIRS))
    earns = amounts("Pair earns" if game.supply is None else "Gain per unit", graph.weights.take(edges))
    return ReportTable(
        "", [named("Player", game, graph.tail[edges]), named("Partner", game, graph.head[edges]), earns], 0
    )


def example(choices: Choices) -> Reply:
    if (chosen := EXAMPLES.get(choices["example"])) is None:
        raise InputError("There is no such example. Choose one of those on the page.")
    folder = files("matchcore.web.examples")
    kept = {key: choices.store.add((folder / name).read_bytes(), name) for key, name in chosen.files.items()}
    return {"start": {**kept, **chosen.choices}}


def template(choices: Choices) -> Reply:
    """A sheet with a row for each player, to fill in."""
    if (name := choices["template"]) not in SIDE_TABLES:
        raise InputError("There is no such template. Choose one of those on the page.")
    try:
        game = answers.reading(choices).game
    except InputError:  # the table that is asked for may be just what is missing
        given = choices.only(["game", *READING]).but(joint_costs="", net="", default_capacity="")
        game = matchcore.read(**given.reading(), capacity=1)
    is_known = name == "capacity" and game.supply is None
    cells = Vector(game.graph.capacity, 1) if is_known else [""] * game.graph.n
    table = OutputTable(SIDE_TABLES[name].label.lower(), {"player": game.names, ENTRIES[name]: cells})
    return {"download": choices.store.add(xlsx_bytes([table]), f"{table.title}.xlsx")}
