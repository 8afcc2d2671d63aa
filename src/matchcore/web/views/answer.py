"""The second step: the verdict, the picture, the tables, a party's explanation and the remedies."""

from functools import partial
from typing import cast

import numpy as np

import matchcore
from matchcore.exact import Index
from matchcore.market import Game, game_size
from matchcore.report.content.columns import ReportTable, amounts, evened
from matchcore.report.content.gathered import Content
from matchcore.report.content.parties import bills_table, payoffs_table
from matchcore.report.content.payments import named, pairs_table, subsidy_table, transfers_table
from matchcore.report.content.remedies import remedy_tables
from matchcore.report.content.summary import summary_of
from matchcore.report.figures.drawing import Drawing
from matchcore.report.figures.network import network
from matchcore.report.figures.scene import scene_of
from matchcore.report.page.listings import FIRST_ROWS, claims, listed_order, shown_table
from matchcore.report.page.timeline import timeline_of
from matchcore.report.prose import passages
from matchcore.report.text import render
from matchcore.report.text.remedy import ways_out
from matchcore.report.text.subsidy import ways_on
from matchcore.report.text.what_if import split_of
from matchcore.results import Result
from matchcore.web import answers
from matchcore.web.choices import Choices
from matchcore.web.jobs import Reply
from matchcore.web.memory import remembered
from matchcore.web.settings import SOLUTION, SPLIT
from matchcore.web.views.paging import PagedTable, paged
from matchcore.web.views.rendering import part, signed_as


def basis(choices: Choices) -> Reply:
    solution = answers.solution(choices)
    answers.split(choices)  # so that a refusal comes here, once, and not in each later part
    with signed_as(choices, solution.game):
        split = f"the split under the {choices['charge']}" if choices["charge"] else split_of(solution)
        split += ", with the least subsidy" * bool(solution.subsidized)
        name = choices.file("game").name
        return part("answer", "basis", choices, name=name, size=game_size(solution.game), split=split)


def verdict(choices: Choices) -> Reply:
    content = answers.split(choices)
    with signed_as(choices, content.result.game):
        solution = answers.solution(choices)  # with no remedies and few columns, the table fits beside the picture
        is_brief = solution.game.is_plain and solution.verdict != "empty-core" and solution.estimate is None
        return part("answer", "verdict", choices, summary=summary_of(content), is_brief=is_brief)


@remembered(*SPLIT)
def drawing(choices: Choices) -> Drawing:
    return network(answers.split(choices).scene, captioned=False)


def picture(choices: Choices) -> Reply:
    return part("answer", "picture", choices, drawing=drawing(choices))


def plots(choices: Choices) -> Reply:
    content = answers.split(choices)
    with signed_as(choices, content.result.game):
        return part("answer", "plots", choices, timeline=timeline_of(content))


@remembered(*SPLIT, "currency")
def _tables(choices: Choices) -> dict[str, PagedTable]:
    content = answers.split(choices)
    tables = {"Payoffs": PagedTable(partial(payoffs_table, content), listed_order(content))}
    if content.accounts.bills is not None:
        tables = {
            "Bills": PagedTable(lambda rows: cast(ReportTable, bills_table(content, rows)), listed_order(content)),
            **tables,
        }
    if len(content.matching):
        tables["Pairs"] = PagedTable(partial(pairs_table, content), np.arange(len(content.matching)))
    others = (table for table in (transfers_table(content), subsidy_table(content)) if table and table.length)
    return tables | {table.title: paged(table) for table in others}


def listing(choices: Choices) -> Reply:
    game = answers.split(choices).result.game
    with signed_as(choices, game):
        tables = _tables(choices)
        chosen = choices["table"] if choices["table"] in tables else next(iter(tables))
        page = tables[chosen].page(choices, "list")
        return part("answer", "listing", choices, titles=list(tables), chosen=chosen, page=page, role=game.parties.role)


def _sides(choices: Choices) -> list[tuple[str, Content]]:
    """The two rules that are compared, each with its split."""
    return [(each.rule, answers.split(each)) for each in (choices, choices.but(rule=choices["beside"]))]


@remembered(*SOLUTION, "beside", "currency")
def _compared(choices: Choices) -> PagedTable:
    (_, one), (_, other) = sides = _sides(choices)
    has_bills = one.accounts.bills is not None
    left, right = ((each.accounts.bills or each.split.payoffs).vector for each in (one, other))
    what, difference, parties = "bill" if has_bills else "payoff", right - left, one.result.game.parties

    def rows(chosen: Index) -> ReportTable:
        headings = (f"{rule} {'estimate' if each.scene.estimated else what}".capitalize() for rule, each in sides)
        vectors = zip((*headings, "Difference"), (left, right, difference), strict=True)
        columns = evened((amounts(heading, vector.take(chosen)) for heading, vector in vectors), one.places)
        about = f"The difference is the second {what} less the first. The largest come first."
        return ReportTable("Side by side", [named(parties.role.title(), parties, chosen), *columns], len(left), about)

    return PagedTable(rows, np.argsort(-abs(difference.numerators), kind="stable"))


def comparison(choices: Choices) -> Reply:
    game = answers.game(choices)
    with signed_as(choices, game):
        sides = [(rule, summary_of(content)) for rule, content in _sides(choices)]
        page = _compared(choices).page(choices, "compared")
        return part("answer", "comparison", choices, sides=sides, page=page, role=game.parties.role)


def explanation(choices: Choices) -> Reply:
    found = answers.explanation(choices)
    with signed_as(choices, found.game):
        told = list(passages(render(found).replace(ways_on(), "")))
        figure = network(scene_of(found), captioned=False, like=drawing(choices))
        return part("answer", "explanation", choices, passages=told, drawing=figure)


def remedies(choices: Choices) -> Reply:
    solution = answers.solution(choices)
    if solution.verdict != "empty-core":
        return {"html": ""}
    remedy = answers.remedy(choices)
    with signed_as(choices, solution.game):
        conflict = claims(answers.split(choices.but(charge="")), FIRST_ROWS)
        lists = [each for each in (conflict, *map(shown_table, remedy_tables(remedy, FIRST_ROWS))) if each]
        ways = ways_out(remedy)
        found = {way.field for way in ways if getattr(remedy, way.field) is not None}
        return part("answer", "remedies", choices, ways=ways, found=found, lists=lists)


def mend(choices: Choices) -> Reply:
    return changed_to(answers.remedy(choices).mended(choices["way"]), choices)


def changed_to(game: Game, choices: Choices) -> Reply:
    """The game takes the place of the one that was read. It is a file, so that the command line can have it too."""
    return {"set": {"changed": saved(game, choices, "changed-game.json"), "subsidized": ""}}


def saved(thing: Game | Result, choices: Choices, name: str) -> str:
    with choices.store.draft() as draft:
        matchcore.write(thing, draft, format="json")
        return choices.store.keep(draft, name)
