"""The balanced rule: in each contract, both sides get the same amount above their outside options.

Each side of a contract is a node that moves with its share, and node 0 stands for room to spare. The arcs are those of
the nucleolus at capacity 1, between all nodes of the two ends of an edge. A full player with several contracts has two
hubs in their place: one moves with its worst share, and the other against it.
"""

from typing import cast

import numpy as np

from matchcore.core.models import CoalitionModel, PlayerModel
from matchcore.core.parties.model import PartyModel
from matchcore.core.subsidy.least import fractional_subsidy
from matchcore.errors import InputError, option
from matchcore.exact import Vector, joined, sum_by
from matchcore.kernel import balanced
from matchcore.market import Graph
from matchcore.proof import saved
from matchcore.proof.certificates import Cover
from matchcore.proof.claims.balanced import contracts_under, given_up, other_edges
from matchcore.results import Solution
from matchcore.rules.inputs import RuleInput, RuleOptions


def require_pairwise_stable(model: CoalitionModel, _: RuleOptions) -> None:
    """One flow tells, long before the verdict on the core may be known."""
    if isinstance(model, PartyModel) and not model.game.is_plain:
        has = "quantities" if model.game.supply else "owners"
        raise InputError(
            f"The balanced rule is for players who bargain pair by pair, and this game has {has}. "
            f"Choose {option('rule', 'nucleolus', 'midpoint')}."
        )
    graph = model.game.graph if isinstance(model, PartyModel) else cast(PlayerModel, model).graph
    if fractional_subsidy(graph, extremes=False).subsidy:
        instead = ("nucleolus", "least-core") if graph.capacity.max() <= 2 else ("midpoint",)
        raise InputError(
            "This game has no balanced outcome, as it is not pairwise stable: under any contracts, two players "
            f"would gain by leaving a partner for each other. Choose {option('rule', *instead)}."
        )


def split(given: RuleInput) -> Solution:
    graph, matching = given.base.game.graph, given.base.matching.edges
    start = contracts_under(graph, matching, cast(Cover, given.base.certificate.stability))
    moves = _moves(graph, start)
    contracts = saved.Contracts(matching, start.source_shares + moves, start.target_shares - moves)
    shares, worst = joined(contracts[1:]), given_up(graph, contracts)
    ends = np.append(2 * matching, 2 * matching + 1)
    holders = graph.player_at(ends)
    beyond = shares - worst.take(holders)
    listed = np.flatnonzero(beyond.numerators)
    listed = listed[np.argsort(ends[listed])]
    prices = Vector(worst.numerators * (graph.capacity > 0), worst.denominator)
    cover = Cover(prices.reduced(), ends[listed], beyond.take(listed).reduced())
    return given.solution(Vector(sum_by(holders, shares.numerators, graph.n), shares.denominator), cover)


def _moves(graph: Graph, stable: saved.Contracts) -> Vector:
    """What each tail gains on these pairwise-stable contracts."""
    count, edges = len(stable.pairs), other_edges(graph, stable.pairs)
    holders = np.append(graph.tail[stable.pairs], graph.head[stable.pairs])
    sides, shares, worst = np.arange(1, 2 * count + 1), joined(stable[1:]), given_up(graph, stable)
    mates, nowhere, is_full = np.roll(sides, count), 0 * sides, graph.degrees(stable.pairs) == graph.capacity
    hubbed = np.flatnonzero(is_full & (graph.capacity > 1))
    with_worst, against_worst = np.zeros((2, graph.n), dtype=np.int64)
    with_worst[holders], against_worst[holders] = sides * is_full[holders], mates * is_full[holders]
    with_worst[hubbed], against_worst[hubbed] = 2 * count + 1 + np.arange(2 * len(hubbed)).reshape(2, -1)
    spokes = np.flatnonzero(with_worst[holders] > 2 * count)
    one, other, hubs = graph.tail[edges], graph.head[edges], holders[spokes]
    slacks = worst.take(one) + worst.take(other) - graph.weights.take(edges)
    beyond = shares.take(spokes) - worst.take(hubs)
    tails, heads, costs = zip(
        (with_worst[one], against_worst[other], slacks),
        (with_worst[other], against_worst[one], slacks),
        (sides, nowhere, shares),
        (nowhere, mates, shares),
        (sides[spokes], with_worst[hubs], beyond),
        (against_worst[hubs], mates[spokes], beyond),
        strict=True,
    )
    nodes = 1 + 2 * count + 2 * len(hubbed)
    found = balanced(
        nodes, np.concatenate(tails), np.concatenate(heads), joined(costs), 2 * len(hubbed), 2 * len(spokes)
    )
    return found.potentials.take(sides[:count])
