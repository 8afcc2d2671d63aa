"""x is the mean of a lottery over coalitions and their matchings, in which each player has the same chance α.

Give each player of capacity 2 a loop that is used, with chance 1 − α, when it stays out. By Edmonds' description of
the b-matching polytope, x is such a mean exactly when it meets the degree rows and, for every handle X and teeth F
with |F| plus the players of capacity 1 in X odd,

    slack(X) + x(δ(X) − F) + Σ{1 − x_e : e in F} ≥ 1,

where slack is 2α − x(δ(v)) at capacity 2 and 1 − x(δ(v)) at capacity 1. So let each edge weigh min(x_e, 1 − x_e), and
join each player to an apex by its slack. The edges above ½ are the cheapest teeth. Where they make a cut odd, it must
weigh 1. Any other cut becomes odd if one edge changes sides, so it must weigh twice each of its edges.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction

from matchcore.exact import times
from matchcore.proof.certificates import Usage
from matchcore.proof.claims.inseparable import inseparable_classes
from matchcore.proof.claims.matching import usage_weight
from matchcore.proof.claims.mix import APEX, CutNetwork, Edge, without_chains
from matchcore.proof.graph import Graph
from matchcore.proof.refusals import require

_BROKEN = "the fractional matching is no lottery over coalitions"


def lottery_weight(graph: Graph, usage: Usage, chance: Fraction) -> Fraction:
    """w·x. Raises `ProofError` unless x is the mean of a lottery in which each player has this chance."""
    earned = usage_weight(graph, usage)
    require(0 <= chance <= 1 and graph.capacity.max() <= 2, "a lottery needs a chance, and capacities up to 2")
    one = math.lcm(usage.amounts.denominator, chance.denominator)
    amounts, alpha = usage.amounts.over(one), int(chance * one)
    used = graph.degrees(usage.edges, amounts)
    require(
        (amounts <= alpha).all() and (used <= times(graph.capacity, alpha)).all(), "a lottery uses a player too much"
    )
    capacity = graph.capacity.tolist()
    slack = [(one if b == 1 else 2 * alpha) - amount for b, amount in zip(capacity, used.tolist(), strict=True)]
    edges = list(zip(amounts.tolist(), graph.tail[usage.edges].tolist(), graph.head[usage.edges].tolist(), strict=True))
    passable = {player for player, b in enumerate(capacity) if b == 2 and not slack[player]}
    for players, component in _components(without_chains(edges, passable)):
        odd = {player: capacity[player] == 1 for player in players}
        for amount, first, second in component:
            if 2 * amount > one:
                odd[first], odd[second] = not odd[first], not odd[second]
        lighter = [(min(amount, one - amount), first, second) for amount, first, second in component if amount < one]
        spokes = [(slack[player], player, APEX) for player in players if slack[player]]
        _require_cuts(lighter, spokes, [player for player in players if odd[player]], one)
    return earned


def _components(edges: list[Edge]) -> Iterator[tuple[list[int], list[Edge]]]:
    """The players of each component, depth first, and its edges."""
    incident: dict[int, list[Edge]] = defaultdict(list)
    for edge in edges:
        incident[edge[1]].append(edge)
        incident[edge[2]].append(edge)
    for start in list(incident):
        waiting, players, found = [start], [], []
        while waiting:
            if (here := waiting.pop()) in incident:
                players.append(here)
                for edge in incident.pop(here):
                    waiting.append(edge[1] + edge[2] - here)
                    found += [edge] * (edge[1] == here)
        if players:
            yield players, found


def _require_cuts(edges: list[Edge], spokes: list[Edge], odd: list[int], one: int) -> None:
    """No light cut splits a class. So if each class has an even number of odd nodes, no light cut is odd."""
    leader = inseparable_classes(edges + spokes, odd, one, with_apex=len(odd) % 2 == 1) if odd else {}
    require(all(size % 2 == 0 for size in Counter(leader.values()).values()), _BROKEN)
    tested, untested = _between_classes(edges, leader), _between_classes(spokes, leader)
    CutNetwork(tested + untested).require_wide_cuts(tested, _BROKEN)


def _between_classes(edges: list[Edge], leader: dict[int, int]) -> list[Edge]:
    moved = ((weight, leader.get(first, first), leader.get(second, second)) for weight, first, second in edges)
    return [edge for edge in moved if edge[1] != edge[2]]
