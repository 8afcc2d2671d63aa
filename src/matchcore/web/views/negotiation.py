"""The third step: edited payoffs and their verdict, the nearest stable split, and changes to the market."""

import json
from dataclasses import replace

import numpy as np

from matchcore.api.gathering import on_proposal
from matchcore.errors import InputError
from matchcore.exact import Index, text
from matchcore.report.content.columns import Column, ReportTable, amounts, evened
from matchcore.report.content.gathered import Content
from matchcore.report.content.parties import bills_table
from matchcore.report.content.payments import named
from matchcore.report.content.summary import summary_of
from matchcore.report.figures.network import network
from matchcore.report.figures.scene import Scene, scene_of
from matchcore.report.page.listings import listed_order, shown_table
from matchcore.report.prose import sentences
from matchcore.report.text import render
from matchcore.report.text.what_if import split_of
from matchcore.web import answers
from matchcore.web.choices import Choices
from matchcore.web.jobs import Reply
from matchcore.web.memory import remembered
from matchcore.web.settings import CHANGES, SPLIT
from matchcore.web.views.answer import changed_to, drawing
from matchcore.web.views.paging import PagedTable, paged
from matchcore.web.views.rendering import asking, part, signed_as

_LONGEST_TYPED = 14  # a payoff with more characters, or a fraction, is only hinted at in its box
_MOST_LISTED = 12
_MOST_SUGGESTED = 500


def judgement(choices: Choices) -> Reply:
    finding = answers.first_finding(choices)
    scene = scene_of(finding)
    everyone = np.arange(scene.game.graph.n)
    content, billed = Content(finding, scene, everyone), None
    leaving = [scene.game.names[place] for place in scene.mark.players[:_MOST_LISTED].tolist()]
    with signed_as(choices, finding.game):
        if finding.game.player_costs is not None:
            content = on_proposal(content, finding)
            chosen = everyone if len(everyone) <= _MOST_LISTED else _edited(choices, scene)[-_MOST_LISTED:]
            bills = bills_table(content, chosen)
            billed = bills and shown_table(bills._replace(length=0))
        summary = summary_of(content)
        reasons = [each for each in summary.reasons if not each.words.startswith("Not in the core:")]  # said above
        told = {"summary": replace(summary, reasons=reasons), "leaving": leaving, "bills": billed}
        return part("negotiation", "judgement", choices, **told)


def _edited(choices: Choices, scene: Scene) -> Index:
    return scene.game.locate(choices.by_name("pay"))


def leavers(choices: Choices) -> Reply:
    """The picture keeps the places of the answer's, where it can. In a large game it follows the trouble."""
    try:
        scene = scene_of(answers.first_finding(choices))
    except InputError:  # which the judgement shows
        return {"html": ""}
    scene = scene if len(scene.mark.players) else replace(scene, centre=_edited(choices, scene))
    return part("negotiation", "leavers", choices, drawing=network(scene, captioned=False, like=drawing(choices)))


@remembered(*SPLIT, "proposal", "currency")
def _editable(choices: Choices) -> PagedTable:
    content, opening = answers.split(choices), answers.opening(choices)
    parties, payoffs = opening.game, content.split.payoffs.vector

    def rows(chosen: Index) -> ReportTable:
        heading = "Estimate" if content.scene.estimated else f"By the {content.charge or 'rule'}"
        columns = amounts(heading, payoffs.take(chosen)), amounts("Proposed", opening.vector.take(chosen))
        table = [named(parties.role.title(), parties, chosen), *evened(columns, content.places)]
        about = "A payoff comes off the costs: one more is one less on the bill." * (content.accounts.bills is not None)
        if choices["proposal"]:
            about += f" The proposal starts from {choices.file('proposal')}, whatever the rule and the unit."
        return ReportTable("Payoffs", table, len(payoffs), about)

    return PagedTable(rows, listed_order(content))


def editor(choices: Choices) -> Reply:
    game = answers.game(choices)
    with signed_as(choices, game):
        try:
            page = _editable(choices).page(choices, "editor")
        except InputError:  # of a proposal's file, which the judgement shows
            return {"html": ""}
        typed = [
            each * (len(each) <= _LONGEST_TYPED and "/" not in each) for each in map(text, page.exact.columns[-1].cells)
        ]
    suggested = {"parties": game.parties.names[:_MOST_SUGGESTED], "players": game.names[:_MOST_SUGGESTED]}
    return part("negotiation", "editor", choices, page=page, typed=typed, role=game.parties.role, suggested=suggested)


def nearest(choices: Choices) -> Reply:
    payoffs = answers.nearest(choices).as_agreed().payoffs
    listed = json.dumps(dict(zip(payoffs.game.names, payoffs.vector.texts(), strict=True)))
    return {"set": {"proposal": choices.store.add(listed.encode(), "nearest.json"), "pay": ""}}


@remembered(*CHANGES, "currency")
def _moved(choices: Choices) -> PagedTable:
    found = answers.comparison(choices)
    moves = found.payoff_changes
    columns = (amounts(each.title(), [getattr(move, each) for move in moves]) for each in ("before", "after", "change"))
    names = Column(found.game.parties.role.title(), [str(move.player) for move in moves])
    about = f"This is {split_of(found.before)}. The largest changes come first."
    return paged(ReportTable("Payoffs that change", [names, *evened(columns, 0)], len(moves), about))


def changes(choices: Choices) -> Reply:
    """A refusal is shown with the changes, so that the wrong one can be taken back."""
    with asking() as asked, signed_as(choices, answers.game(choices)):
        try:
            found = answers.comparison(choices)
        except InputError as error:
            return part("negotiation", "changes", choices, question=asked.question(error))
        figure = network(scene_of(found), captioned=False, like=drawing(choices))
        told, page = sentences(render(found)), _moved(choices).page(choices, "moved")
        return part("negotiation", "changes", choices, passages=told, page=page, drawing=figure)


def adopt(choices: Choices) -> Reply:
    return changed_to(answers.comparison(choices).after.game, choices)
