"""x is the mean of a lottery over coalitions and their matchings, in which each player has the same chance α.

Give each player of capacity 2 a loop that is used, with chance 1 − α, when it stays out. By Edmonds' description of
the b-matching polytope, x is such a mean exactly when it meets the degree rows and, for every handle X and teeth F
with |F| plus the players of capacity 1 in X odd,

    slack(X) + x(δ(X) − F) + Σ{1 − x_e : e in F} ≥ 1,

where slack is 2α − x(δ(v)) at capacity 2 and 1 − x(δ(v)) at capacity 1. A Gomory–Hu tree holds the least such cut.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from matchcore.exact import times
from matchcore.proof.certificates import Usage
from matchcore.proof.claims.matching import usage_weight
from matchcore.proof.claims.mix import APEX, Edge, without_chains
from matchcore.proof.graph import Graph
from matchcore.proof.refusals import require, watcher

Links = dict[int, dict[int, int]]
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
    for component in _components(without_chains(edges, passable)):
        _require_blossoms(component, slack, capacity, one)
    return earned


def _components(edges: list[Edge]) -> Iterator[list[Edge]]:
    incident: dict[int, list[Edge]] = defaultdict(list)
    for edge in edges:
        incident[edge[1]].append(edge)
        incident[edge[2]].append(edge)
    while incident:
        waiting, found = [next(reversed(incident))], []
        while waiting:
            here = waiting.pop()
            for edge in incident.pop(here, ()):
                waiting += edge[1:]
                found += [edge] * (edge[1] == here)
        yield found


def _require_blossoms(edges: list[Edge], slack: list[int], capacity: list[int], one: int) -> None:
    odd = {player: capacity[player] == 1 for edge in edges for player in edge[1:]}
    links: Links = {node: defaultdict(int) for node in (APEX, *odd)}
    for player in odd:
        if slack[player]:
            links[player][APEX] = links[APEX][player] = slack[player]
    for amount, first, second in edges:  # an edge above ½ is cheaper as a tooth
        for here, there in ((first, second), (second, first)):
            links[here][there] += min(amount, one - amount)
            odd[here] ^= 2 * amount > one
    node_of = _merge_inseparable(links, odd, edges, one)
    parent, weight = _cut_tree(links)
    children, order, depth = defaultdict(list), [APEX], {APEX: 0}
    for node, above in parent.items():
        children[above].append(node)
    for node in order:
        order += children[node]
        depth.update(dict.fromkeys(children[node], depth[node] + 1))
    for node in reversed(order[1:]):
        require(not odd[node] or weight[node] >= one, _BROKEN)
        odd[parent[node]] = odd.get(parent[node], False) ^ odd[node]
    # Any cut becomes odd if one of its edges changes sides, which costs 1 − 2·min(x, 1 − x).
    for amount, *ends in edges:
        first, second = node_of[ends[0]], node_of[ends[1]]
        while first != second:
            first, second = (first, second) if depth[first] >= depth[second] else (second, first)
            require(weight[first] >= 2 * min(amount, one - amount), _BROKEN)
            first = parent[first]


def _merge_inseparable(links: Links, odd: dict[int, bool], edges: list[Edge], one: int) -> dict[int, int]:
    """Merge neighbours that no cut below 1 separates. Returns each player's node."""
    node_of, members = {player: player for player in odd}, {player: [player] for player in odd}
    for _, *ends in edges:
        small, large = sorted((node_of[end] for end in ends), key=lambda node: len(members[node]))
        if small == large or sum(links[small].values()) < one or _least_cut(links, small, large, one)[0] < one:
            continue
        for other, weight in links.pop(small).items():
            del links[other][small]
            if other != large:
                links[large][other] += weight
                links[other][large] += weight
        odd[large] ^= odd.pop(small)
        node_of.update(dict.fromkeys(members[small], large))
        members[large] += members.pop(small)
    return node_of


def _cut_tree(links: Links) -> tuple[dict[int, int], dict[int, int]]:
    """Each player's parent in a Gomory–Hu tree under the apex, and the weight of the cut above it (Gusfield)."""
    parent = {node: APEX for node in links if node != APEX}
    weight = {}
    for source in parent:
        sink = parent[source]
        weight[source], side = _least_cut(links, source, sink, sum(links[source].values()) + 1)
        for node in side:
            if node != source and parent.get(node) == sink:
                parent[node] = source
        if parent.get(sink) in side:
            parent[source], parent[sink] = parent[sink], source
            weight[source], weight[sink] = weight[sink], weight[source]
    return parent, weight


def _least_cut(links: Links, source: int, sink: int, enough: int) -> tuple[int, set[int]]:
    """The weight of a least cut, and the source's side of it. A weight from `enough` up only says that none is less.

    The apex is on one side or the other. Trying both spares a flow through it, by a thin path for each player.
    """
    watcher.get()("checking the lottery")
    weight, side = _cut_around(links, source, {sink, APEX}, enough)
    if sink != APEX:
        other_weight, other_side = _cut_around(links, sink, {source, APEX}, weight)
        if other_weight < weight:
            return other_weight, links.keys() - other_side
    return weight, side


def _cut_around(links: Links, source: int, sinks: set[int], enough: int) -> tuple[int, set[int]]:
    """A greatest flow into the sinks, and what the source then reaches. Each pass fills a whole tree of paths."""
    sent: dict[tuple[int, int], int] = defaultdict(int)
    flow = 0
    while flow < enough:
        queue, seen, offered = [source], {source}, 0
        steps: list[tuple[int, int, int]] = []  # from, to, and the room between
        for here in queue:
            for there, weight in links[here].items():
                if there not in seen and (room := weight - sent.get((here, there), 0)) > 0:
                    steps.append((here, there, room))
                    if there in sinks:
                        offered += room
                    else:
                        seen.add(there)
                        queue.append(there)
            if offered >= enough - flow:
                break
        if not offered:
            return flow, seen
        takes = dict.fromkeys(queue, 0)  # how much each node can pass on through the tree
        for here, there, room in reversed(steps):
            takes[here] += min(room, takes.get(there, room))
        held = {source: takes[source]}
        for here, there, room in steps:
            if amount := min(held.get(here, 0), room, takes.get(there, room)):
                held[here] -= amount
                held[there] = amount
                sent[here, there] += amount
                sent[there, here] -= amount
        flow += takes[source]
    return flow, set()
