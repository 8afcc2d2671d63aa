"""The nucleolus: the split whose largest excess is least, then its second largest, and so on."""

from fractions import Fraction
from typing import cast

import numpy as np

from matchcore.core.least_core.above_zero import above_zero
from matchcore.core.models import CoalitionModel, PlayerModel
from matchcore.core.parties.listing import ListSearch
from matchcore.core.parties.model import PartyModel
from matchcore.core.values.pieces import GraphPiece, pieces_of
from matchcore.errors import LimitError, option
from matchcore.exact import Vector
from matchcore.market import Graph
from matchcore.proof.certificates import Cover, PartLevels
from matchcore.proof.claims.ceilings import MOST_LISTED
from matchcore.proof.claims.cycles import by_capacity
from matchcore.proof.claims.nucleolus import first_level
from matchcore.results import RuleFigures, Solution
from matchcore.rules.inputs import RuleInput, RuleOptions, require_at_most
from matchcore.rules.nucleolus.balancing import in_the_core, in_the_least_core
from matchcore.rules.nucleolus.listed import listed_nucleolus
from matchcore.rules.nucleolus.scheme import MaschlerScheme

# Where some have capacity 2: the most players in all such components, in one, and with edges if the core is empty.
MAX_PLAYERS, MAX_CONNECTED, MAX_EMPTY = 10_000, 1000, 160


def require_within_limits(model: CoalitionModel, _: RuleOptions) -> None:
    """What can be refused before the verdict is known."""
    if isinstance(model, PartyModel):
        _require_at_most(model.size, model.most_listed, "owners" if model.game.ownership else "players with quantities")
    if model.lacks("worst"):
        raise LimitError(
            f"Among over {MOST_LISTED} players the nucleolus is for capacities up to 2. "
            f"Lower the capacities, or choose {option('rule', 'balanced', 'midpoint')}."
        )
    if isinstance(model, PlayerModel):
        sizes = [len(part.players) for part in _components(by_capacity(model.graph)[1])]
        _require_at_most(max(sizes, default=0), MAX_CONNECTED, "connected players if some have capacity 2", "balanced")
        _require_at_most(sum(sizes), MAX_PLAYERS, "players in all components with a capacity of 2", "balanced")


def _require_at_most(players: int, most: int, what: str, other: str | None = None) -> None:
    instead = f"Choose {option('rule', 'least-core')}, which is its first step"
    instead += f", or {option('rule', other)} if the game is pairwise stable." if other else "."
    require_at_most(most, what, players, "The nucleolus is computed", instead)


def split(given: RuleInput) -> Solution:
    if isinstance(given.model, PartyModel):
        shares, levels = listed_nucleolus(cast(ListSearch, given.model.search))
        figures, everyone = RuleFigures(levels[0].excess if levels else Fraction(0)), np.arange(given.model.size)
        return given.solution(shares, figures=figures, nucleolus=(PartLevels(everyone, levels),))
    return _with_empty_core(given) if given.base.subsidy else _component_by_component(given)


def _with_empty_core(given: RuleInput) -> Solution:
    base, graph = given.base, given.base.game.graph
    (single, rest), edges = by_capacity(graph), np.flatnonzero(graph.usable)
    whole = GraphPiece(graph.players_of(edges), edges)
    if rest.usable.any():
        _require_at_most(
            len(whole.players), MAX_EMPTY, "players with edges if some have capacity 2 and the core is empty"
        )
    least = above_zero(graph, base.value, given.blossoms, base.certificate.usage)
    figures = RuleFigures(least.epsilon)
    if rest.usable.any():
        payoffs, levels = _by_scheme(given, [whole], least.payoffs, least.epsilon)
        return given.solution(payoffs, figures=figures, nucleolus=levels)
    payoffs, cycles = in_the_least_core(single, least)
    return given.solution(payoffs, figures=figures, nucleolus=(), cycles=cycles)


def _component_by_component(given: RuleInput) -> Solution:
    graph, matching, stable = given.base.game.graph, given.base.matching.edges, given.stable
    single, rest = by_capacity(graph)
    payoffs, levels = _by_scheme(given, _components(rest), stable, Fraction(0))
    figures = RuleFigures(first_level(graph, levels))
    if not single.usable.any():
        return given.solution(payoffs, figures=figures, nucleolus=levels)
    own = Vector(stable.numerators * single.capacity, stable.denominator)
    own, cycles = in_the_core(single, matching[single.usable[matching]], own)
    cover = None if levels else Cover(own, matching[:0], Vector.zeros(0))
    return given.solution(payoffs + own, cover, figures, nucleolus=levels, cycles=cycles)


def _by_scheme(
    given: RuleInput, parts: list[GraphPiece], centre: Vector, top: Fraction
) -> tuple[Vector, tuple[PartLevels, ...]]:
    """Players in no part get 0."""
    graph, matching = given.base.game.graph, given.base.matching.edges
    shares, proofs = list[Fraction](), []
    for part in parts:
        matched = np.flatnonzero(np.isin(part.edges, matching))
        scheme = MaschlerScheme(graph.part(part.players, part.edges), matched, centre.take(part.players), top)
        shares += scheme.nucleolus()
        proofs.append(PartLevels(part.players, scheme.levels()))
    players = np.concatenate([matching[:0], *(part.players for part in parts)])
    return Vector.zeros(graph.n).replaced(players, Vector.of(shares)), tuple(proofs)


def _components(graph: Graph) -> list[GraphPiece]:
    """Those with edges."""
    edges = np.flatnonzero(graph.usable)
    players = graph.players_of(edges)
    pieces = pieces_of(graph.part(players, edges), np.arange(len(edges))) if len(edges) else []
    return [GraphPiece(players[piece.players], edges[piece.edges]) for piece in pieces]
