"""The nucleolus: the split whose largest excess is least, then its second largest, and so on."""

from fractions import Fraction
from typing import cast

import numpy as np

from matchcore.core.least_core.above_zero import above_zero
from matchcore.core.models import CoalitionModel
from matchcore.core.parties.listing import ListSearch
from matchcore.core.parties.model import PartyModel
from matchcore.core.values.pieces import GraphPiece, pieces_of
from matchcore.errors import LimitError, option
from matchcore.exact import Vector
from matchcore.market import Graph
from matchcore.proof.certificates import PartLevels
from matchcore.proof.claims.ceilings import MOST_LISTED
from matchcore.proof.claims.nucleolus import first_level
from matchcore.results import RuleFigures, Solution
from matchcore.rules.inputs import RuleInput, RuleOptions, require_at_most
from matchcore.rules.nucleolus.listed import listed_nucleolus
from matchcore.rules.nucleolus.scheme import MaschlerScheme

MAX_PLAYERS = 10_000
# The most players that are worked on together: a component, or with an empty core all who have edges.
MAX_PAIRWISE, MAX_CONNECTED, MAX_EMPTY = 1000, 500, 80


def require_within_limits(model: CoalitionModel, _: RuleOptions) -> None:
    """What can be refused before the verdict is known."""
    if isinstance(model, PartyModel):
        _require_at_most(model.size, model.most_listed, "owners" if model.game.ownership else "players with quantities")
    if model.lacks("worst"):
        raise LimitError(
            f"Among over {MOST_LISTED} players the nucleolus is for capacities up to 2. "
            "Lower the capacities, or choose another rule."
        )
    _require_at_most(model.size, MAX_PLAYERS, "players in all")


def _require_at_most(players: int, most: int, what: str) -> None:
    instead = f"Choose {option('rule', 'least-core')}, which is its first step."
    require_at_most(most, what, players, "The nucleolus is computed", instead)


def split(given: RuleInput) -> Solution:
    if isinstance(given.model, PartyModel):
        shares, levels = listed_nucleolus(cast(ListSearch, given.model.search))
        figures, everyone = RuleFigures(levels[0].excess if levels else Fraction(0)), np.arange(given.model.size)
        return given.solution(shares, figures=figures, nucleolus=(PartLevels(everyone, levels),))
    graph, matching, empty = given.base.game.graph, given.base.matching.edges, bool(given.base.subsidy)
    parts = _parts(graph, empty)
    centre, top = given.stable, Fraction(0)
    if empty:
        least = above_zero(graph, given.base.value, given.blossoms, given.base.certificate.usage)
        centre, top = least.payoffs, least.epsilon
    payoffs, proofs = [Fraction(0)] * graph.n, []
    for part in parts:
        matched = np.flatnonzero(np.isin(part.edges, matching))
        scheme = MaschlerScheme(graph.part(part.players, part.edges), matched, centre.take(part.players), top)
        for player, payoff in zip(part.players.tolist(), scheme.nucleolus(), strict=True):
            payoffs[player] = payoff
        proofs.append(PartLevels(part.players, scheme.levels()))
    proof = tuple(proofs)
    return given.solution(Vector.of(payoffs), figures=RuleFigures(first_level(graph, proof)), nucleolus=proof)


def _parts(graph: Graph, empty: bool) -> list[GraphPiece]:
    """Players without edges get 0. With a non-empty core each component has a nucleolus of its own."""
    edges = np.flatnonzero(graph.usable)
    if empty:
        players = graph.players_of(edges)
        _require_at_most(len(players), MAX_EMPTY, "players with edges where the core is empty")
        return [GraphPiece(players, edges)]
    parts = [part for part in pieces_of(graph, edges) if len(part.edges)]
    for part in parts:
        if graph.capacity[part.players].max() == 1:
            _require_at_most(len(part.players), MAX_PAIRWISE, "connected players of capacity 1")
        else:
            _require_at_most(len(part.players), MAX_CONNECTED, "connected players if some have capacity 2")
    return parts
