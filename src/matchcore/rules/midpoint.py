"""The midpoint rule: each side of a pair takes its lowest price, and they halve the rest. It is seldom balanced."""

import math
from dataclasses import replace

from matchcore.core.subsidy.least import LeastSubsidy
from matchcore.core.values.blossoms import flattened, nests_of
from matchcore.core.values.prices import middle_cover
from matchcore.core.values.worst import worst_coalition
from matchcore.exact import Vector, sum_by
from matchcore.market import Graph
from matchcore.proof.certificates import Cover
from matchcore.rules.twins import averaged_over_twins


def midpoint(graph: Graph, stabilised: LeastSubsidy) -> tuple[Vector, Cover]:
    """Stable payoffs that total ν(N) + subsidy, and their cover. `stabilised` must hold the extreme prices."""
    loads, cover = middle_cover(graph, stabilised.relaxation, stabilised.reduced_weights)
    blossoms, duals = stabilised.blossoms, stabilised.blossom_weights
    nests = nests_of(graph, blossoms, duals) if blossoms else ()
    if not nests:
        return loads.reduced(), cover
    common = math.lcm(loads.denominator, duals.denominator)
    owner, member = flattened([blossom.handle for blossom in blossoms])
    doubles = graph.capacity[member] == 2
    from_blossoms = sum_by(member[doubles], duals.over(common)[owner[doubles]], graph.n)
    payoffs = Vector(loads.over(common) + from_blossoms, common).reduced()
    even = averaged_over_twins(graph, payoffs)
    return (payoffs, replace(cover, nests=nests)) if even is None else (even, worst_coalition(graph, even).cover)
