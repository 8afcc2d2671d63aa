"""Many groups at once, each given by the edges that it forms."""

from collections.abc import Sequence

import numpy as np

from matchcore.core.values.blossoms import flattened
from matchcore.exact import Index, Vector, sum_by
from matchcore.market import Graph


def members_of(graph: Graph, groups: Sequence[Index]) -> tuple[Index, Index]:
    """Every pair of a group's number and one of its players, in order."""
    owner, edges = flattened(groups)
    return np.divmod(
        np.unique(np.append(owner * graph.n + graph.tail[edges], owner * graph.n + graph.head[edges])), graph.n
    )


def earnings_of(graph: Graph, groups: Sequence[Index]) -> Vector:
    owner, edges = flattened(groups)
    return Vector(sum_by(owner, graph.weights.numerators[edges], len(groups)), graph.weights.denominator)
