"""Barahona's flows, one for each edge, and the rows of their dual.

The flow of edge ē = uv carries x_ē from u to v over the other edges. Its *nodes* are the vertices, and its *arcs*
both directions of each other edge. The primal has a row for each node and a variable y for each arc; the dual has a
variable γ for each node and λ for each arc.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.lp import Block, Model
from matchcore.paper.multigraph import Multigraph
from matchcore.paper.programs import Size, numbered
from matchcore.work import heeding, progress

AS_PRINTED = (
    "WRONG: this is the flow dual as the paper prints it, with the indices of lambda transposed. For study only."
)


@dataclass(frozen=True, eq=False)
class Flows:
    """The flows of one network or of several. Edges, nodes and arcs are numbered through all of them."""

    first_node: Index  # for each edge's flow, and one past the last
    source: Index  # for each edge, the nodes u and v of its flow
    sink: Index
    flow: Index  # for each arc, the edge whose flow it belongs to
    along: Index  # for each arc, the edge that it runs along; even arcs run from tail to head
    start: Index  # for each arc, its nodes
    end: Index

    @staticmethod
    def of(networks: Sequence[Multigraph]) -> "Flows":
        flows, alongs, first = [], [], 0
        for done, network in enumerate(networks):
            progress("building the model", done, len(networks))
            flow, along = np.nonzero(~np.eye(network.m, dtype=np.bool_))
            flows.append(flow + first)
            alongs.append(along + first)
            first += network.m
        flow, along = np.concatenate(flows).repeat(2), np.concatenate(alongs).repeat(2)
        ends = np.concatenate([np.column_stack((network.tail, network.head)) for network in networks])
        nodes = np.repeat([network.n for network in networks], [network.m for network in networks])
        first_node, back = np.append(0, np.cumsum(nodes)), np.arange(len(flow)) % 2
        source, sink = first_node[:-1] + ends.T
        start, end = first_node[flow] + ends[along, back], first_node[flow] + ends[along, 1 - back]
        return Flows(first_node, source, sink, flow, along, start, end)

    def node_names(self, stem: str) -> list[str]:
        counts = np.diff(self.first_node).tolist()
        return [name for flow, count in enumerate(counts) for name in numbered(f"{stem}_{flow}", count)]

    def arc_names(self, stem: str) -> list[str]:
        arcs = enumerate(zip(self.flow.tolist(), self.along.tolist(), strict=True))
        return [f"{stem}_{flow}_{along}{'ab'[arc % 2]}" for arc, (flow, along) in heeding(arcs, "writing the model")]

    def dual_columns(self) -> list[str]:
        return self.node_names("gamma") + self.arc_names("lambda")

    def dual_rows(self) -> list[str]:
        return self.arc_names("arc") + numbered("cost", len(self.source))


def dual_size(n: int, m: int) -> Size:
    """The size of the flow dual of a graph with n vertices and m edges. The primal has the transposed size."""
    arcs = 2 * m * (m - 1)
    return Size(m * n + arcs, arcs + m)


def add_primal(model: Model, flows: Flows, x: Index) -> None:
    """Add the variables y, and the rows that hold exactly when x is in the cone of cycles."""
    arcs = np.arange(len(flows.flow))
    y = model.add_columns(len(arcs))
    balance: list[Block] = [(flows.start, y, 1), (flows.end, y, -1), (flows.source, x, -1), (flows.sink, x, 1)]
    model.add_rows(int(flows.first_node[-1]), balance, lower=0, upper=0)
    model.add_rows(len(arcs), [(arcs, y, 1), (arcs, x[flows.along], -1)], upper=0)


def add_dual(model: Model, flows: Flows, cost: Vector, terms: Sequence[Block] = (), as_printed: bool = False) -> None:
    """Add γ, λ and the rows that can be met exactly when no cycle is negative. An edge costs `cost` − `terms`."""
    arcs, edges = np.arange(len(flows.flow)), np.arange(len(flows.source))
    gamma = model.add_columns(int(flows.first_node[-1]), lower=None)
    lambdas = model.add_columns(len(arcs))
    drops: list[Block] = [(arcs, gamma[flows.start], 1), (arcs, gamma[flows.end], -1), (arcs, lambdas, -1)]
    model.add_rows(len(arcs), drops, upper=0)
    # λ prices the bound y ≤ x_e, so it belongs in the row of the edge e that its arc runs along. The paper prints
    # it in the row of the flow's own edge.
    priced = flows.flow if as_printed else flows.along
    rises: list[Block] = [(edges, gamma[flows.sink], 1), (edges, gamma[flows.source], -1), (priced, lambdas, 1)]
    model.add_rows(len(edges), [*rises, *terms], upper=cost)
