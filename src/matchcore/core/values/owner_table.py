from concurrent.futures import Executor

import numpy as np

from matchcore.core.values.table import Members, values_of
from matchcore.exact import Index, Vector
from matchcore.market import Graph


def owner_values(graph: Graph, owner_of: Index, coalitions: Members) -> Vector:
    return Vector(values_of(graph, coalitions[:, owner_of]), graph.weights.denominator)


def owner_table(graph: Graph, owner_of: Index, count: int, executor: Executor | None = None) -> Vector:
    return owner_values(graph, owner_of, (np.arange(1 << count)[:, None] >> np.arange(count) & 1).astype(np.bool_))
