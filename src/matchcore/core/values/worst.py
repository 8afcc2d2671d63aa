"""The worst coalition of a split, by one matching."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Generic, TypeVar

import numpy as np

from matchcore.core.values.best import cover_of
from matchcore.errors import LimitError
from matchcore.exact import Index, Vector, aligned, fitted, sum_by
from matchcore.kernel import best_matching, components
from matchcore.market import Game, Graph
from matchcore.proof.certificates import Cases, Cover, Stability
from matchcore.proof.claims.ceilings import MOST_LISTED
from matchcore.proof.claims.cover import unpaid_by
from matchcore.results import Group, SearchBounds

Proof = TypeVar("Proof", bound=Stability, covariant=True)
SMALL_CAPACITIES = "This method is for capacities 0, 1 and 2. Lower the capacities above 2."


@dataclass(frozen=True, eq=False)
class WorstCoalition(Generic[Proof]):
    """A coalition of largest excess, the matching that it forms, and the cover that bounds every excess."""

    players: Index
    edges: Index
    excess: Fraction
    cover: Proof
    cases: Cases | None = None  # in place of the cover, where one is not enough
    search: SearchBounds | None = None  # where neither proves that no excess is larger


def require_small_capacities(graph: Graph) -> None:
    if graph.capacity.max() > 2:
        raise LimitError(SMALL_CAPACITIES)


def undescribable_core(graph: Graph) -> str | None:
    """A player whose partners all have capacity 1 is only ever the centre of a star, at any capacity of its own."""
    ends = graph.capacity[graph.tail], graph.capacity[graph.head]
    if not ((np.maximum(*ends) > 2) & (np.minimum(*ends) > 1)).any():
        return None
    return (
        f"Among over {MOST_LISTED} players, questions about the whole core allow a capacity above 2 only for those "
        "whose possible partners all have capacity 1. "
        "Lower the capacities, or use solve and check, which take any."
    )


def worst_coalition(graph: Graph, payoffs: Vector) -> WorstCoalition[Cover]:
    """The largest ν(S) − p(S), for capacities up to 2. Where that is 0 the coalition is empty.

    A player of capacity 1 charges its payoff to each of its edges. One of capacity 2 gets a loop worth its payoff,
    which a matching takes when the player stays out. A player with a negative payoff always joins.
    """
    require_small_capacities(graph)
    common = math.lcm(graph.weights.denominator, payoffs.denominator)
    paid = np.maximum(payoffs.over(common), 0)
    charge = paid * (graph.capacity == 1)
    gaining, gains = unpaid_by(graph, charge, common)
    # The kernel sees only the edges that gain, and only their players.
    players, tail, head = _renumbered(graph.n, graph.tail[gaining], graph.head[gaining])
    looped = np.flatnonzero(graph.capacity[players] == 2)
    weights = np.append(gains, paid[players[looped]])
    matching = best_matching(graph.capacity[players], np.append(tail, looped), np.append(head, looped), weights)
    edges = gaining[matching.edges[matching.edges < len(gaining)]]
    cover = _widened(cover_of(matching, len(gaining), common), players, gaining, Vector(charge, common))
    return WorstCoalition(*gaining_part(graph, payoffs, Vector(paid, common), edges), cover)


def _renumbered(n: int, tail: Index, head: Index) -> tuple[Index, Index, Index]:
    """The players of these edges, and each end's place among them."""
    is_met = np.zeros(n, dtype=np.bool_)
    is_met[tail] = is_met[head] = True
    players, place = np.flatnonzero(is_met), np.empty(n, dtype=np.int32)
    place[players] = np.arange(len(players))
    return players, place.take(tail), place.take(head)


def _widened(cover: Cover, players: Index, edges: Index, charges: Vector) -> Cover:
    """A cover of these players and edges as one of the whole graph, with the charges added to its prices."""

    def ends(among_edges: Index) -> Index:
        among_all: Index = 2 * edges[among_edges >> 1] + (among_edges & 1)
        return among_all

    own, charged, common = aligned(cover.prices, charges)
    prices = charged.astype(np.result_type(own, charged))
    prices[players] += own
    nests = tuple(replace(nest, members=players[nest.members], teeth=ends(nest.teeth)) for nest in cover.nests)
    return Cover(Vector(fitted(prices), common), ends(cover.ends), cover.shares, nests)


def gaining_part(graph: Graph, payoffs: Vector, paid: Vector, edges: Index) -> tuple[Index, Index, Fraction]:
    """The players, edges and excess of the components that earn more than `paid`, with all whose payoff is negative."""
    met, tail, head = _renumbered(graph.n, graph.tail[edges], graph.head[edges])
    formed = Graph(graph.capacity[met], tail, head, graph.weights.take(edges))
    label, gains = gains_by_component(formed, paid.take(met), np.arange(len(edges)))
    gains_with = gains.numerators[label] > 0
    joins = payoffs.numerators < 0
    joins[met[gains_with]] = True
    players, edges = np.flatnonzero(joins), edges[gains_with[tail]]
    return players, edges, graph.weights.take(edges).total() - payoffs.take(players).total()


def gains_by_component(graph: Graph, payoffs: Vector, edges: Index) -> tuple[Index, Vector]:
    """Each player's component under these edges, and what each component earns above its payoffs."""
    label = components(graph.n, graph.tail[edges], graph.head[edges])
    weights, paid, common = aligned(graph.weights.take(edges), payoffs)
    return label, Vector(sum_by(label[graph.tail[edges]], weights, graph.n) - sum_by(label, paid, graph.n), common)


def best_group(game: Game, payoffs: Vector, edges: Index) -> Group:
    """The path, cycle or lone player under these edges that gains most; the smallest such."""
    graph = game.graph
    label, gains = gains_by_component(graph, payoffs, edges)
    tied = np.flatnonzero(gains.numerators == gains.numerators.max())
    chosen = tied[np.argmin(np.bincount(label, minlength=graph.n)[tied])]
    return Group.of(game, payoffs, edges[label[graph.tail[edges]] == chosen], np.flatnonzero(label == chosen))
