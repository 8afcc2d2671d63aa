"""The cone of cycles of any undirected graph: Seymour's cut system, Barahona's flow LP, and that LP's dual."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from matchcore.errors import InputError, LimitError
from matchcore.lp import Model, Status
from matchcore.lp.files import ProgramNames, quoted
from matchcore.paper.flows import AS_PRINTED, Flows, add_dual, add_primal, dual_size
from matchcore.paper.multigraph import Edges, ListedGraph, listed
from matchcore.paper.programs import Size, WritableProgram, numbered, require_buildable
from matchcore.work import progress

# Each row of the cut system holds a whole cut, so its entries are the limit and not its rows.
MAX_CUT_ENTRIES = 20_000_000


@dataclass(frozen=True)
class Cut:
    """A violated row of Seymour's system: `edge` leaves `side`, and has more x than the `rest` of the cut."""

    side: tuple[Hashable, ...]
    edge: int
    rest: Fraction


@dataclass(frozen=True)
class CycleAnswer:
    """`status` is "optimal" (at 0) if no cycle is negative, and else "unbounded" or, for the dual, "infeasible".

    Where it is "unbounded", `x` is a point of the cone with negative cost: one number for each edge.
    """

    status: str
    x: tuple[Fraction, ...] | None = None


class CycleProgram(WritableProgram):
    """A linear program that tells whether a graph has a negative cycle."""

    def __init__(self, model: Model, names: Callable[[], ProgramNames], edges: int) -> None:
        super().__init__(model, names)
        self._edges = edges

    def solve(self) -> CycleAnswer:
        """Solve it, exactly."""
        optimum = self._model.solve()
        ray = tuple(optimum.values.take(np.arange(self._edges))) if optimum.status is Status.UNBOUNDED else None
        return CycleAnswer(optimum.status.value, ray)


def violated_cut(edges: Edges) -> Cut | None:
    """Seymour's theorem: None if the x ≥ 0 of the edges (vertex, vertex, x) is in the cone of cycles, else why not.

    Costs a minimum cut for each edge.

    >>> violated_cut([("a", "b", 1), ("b", "c", 1), ("c", "a", 3)])
    Cut(side=('b', 'c'), edge=2, rest=Fraction(1, 1))
    """
    import networkx as nx

    given = listed(edges, "x")
    (x,) = given.numbers
    rows = list(zip(given.tail.tolist(), given.head.tolist(), x.numerators.tolist(), strict=True))
    support = nx.Graph()
    for edge, (one, other, amount) in enumerate(rows):
        if amount < 0:
            raise InputError(f"Edge {edge + 1} has x below 0, so it is outside the cone. Give numbers of 0 or more.")
        support.add_edge(one, other, capacity=amount + support.get_edge_data(one, other, {"capacity": 0})["capacity"])
    for edge, (one, other, amount) in enumerate(rows):
        progress("finding minimum cuts", edge, len(rows))
        across, (side, _) = nx.minimum_cut(support, one, other)
        if across < 2 * amount:
            return Cut(tuple(given.vertices[i] for i in sorted(side)), edge, Fraction(across - amount, x.denominator))
    return None


def cut_lp(edges: Edges) -> CycleProgram:
    """Minimise cost over Seymour's cut system, for the edges (vertex, vertex, cost). It has m·2ⁿ⁻² rows.

    >>> cut_lp([("a", "b", -5), ("b", "c", 2), ("c", "a", 2)]).solve().status
    'unbounded'
    """
    given = _costed(edges)
    if given.n > 64 or given.m**2 << (given.n - 2) > MAX_CUT_ENTRIES:
        raise LimitError(f"The cut system has {given.m:,} × 2^{given.n - 2:,} rows: too many to build. Use flow_lp.")
    sides = np.arange(1, 1 << (given.n - 1))[:, None]  # the last vertex is on the other side
    crossing = ((sides >> given.tail) ^ (sides >> given.head)) & 1 == 1
    cuts, own = np.nonzero(crossing)
    rows, members = np.nonzero(crossing[cuts])
    model = Model()
    model.add_columns(given.m, cost=given.numbers[0])
    model.add_rows(len(cuts), [(rows, members, np.where(members == own[rows], 1, -1))], upper=0)
    return CycleProgram(
        model, lambda: ProgramNames(numbered("x", given.m), numbered("cut", len(cuts)), _legend(given)), given.m
    )


def flow_lp(edges: Edges) -> CycleProgram:
    """Barahona's compact form of `cut_lp`, with a flow for each edge: O(m²) variables and rows.

    >>> flow_lp([("a", "b", -1), ("b", "c", 2), ("c", "a", 2)]).solve().status
    'optimal'
    """
    given = _costed(edges)
    model = Model()
    dual = dual_size(given.n, given.m)
    require_buildable(Size(dual.rows, dual.variables), "The flow LP", "Use negative_cycle.")
    flows = Flows.of([given])
    add_primal(model, flows, model.add_columns(given.m, cost=given.numbers[0]))

    def names() -> ProgramNames:
        columns = numbered("x", given.m) + flows.arc_names("y")
        return ProgramNames(columns, flows.node_names("balance") + flows.arc_names("room"), _legend(given))

    return CycleProgram(model, names, given.m)


def flow_dual(edges: Edges, *, as_printed: bool = False) -> CycleProgram:
    """The dual of `flow_lp`, which is feasible exactly when no cycle is negative.

    `as_printed` gives the paper's version, WHICH IS WRONG: it is infeasible as soon as a cycle has a negative edge.

    >>> triangle = [("a", "b", -1), ("b", "c", 2), ("c", "a", 2)]
    >>> flow_dual(triangle).solve().status, flow_dual(triangle, as_printed=True).solve().status
    ('optimal', 'infeasible')
    """
    given = _costed(edges)
    model = Model()
    require_buildable(dual_size(given.n, given.m), "The flow dual", "Use negative_cycle.")
    flows = Flows.of([given])
    add_dual(model, flows, given.numbers[0], as_printed=as_printed)
    warning = [AS_PRINTED] if as_printed else []
    return CycleProgram(
        model, lambda: ProgramNames(flows.dual_columns(), flows.dual_rows(), warning + _legend(given)), given.m
    )


def _costed(edges: Edges) -> ListedGraph:
    given = listed(edges, "cost")
    if not given.m:
        raise InputError("The graph has no edges. List at least one.")
    return given


def _legend(given: ListedGraph) -> list[str]:
    ends = zip(given.tail.tolist(), given.head.tolist(), strict=True)
    return [
        *(f"vertex {number} = {quoted(str(vertex))}" for number, vertex in enumerate(given.vertices)),
        *(f"edge {number} joins {one} and {other}" for number, (one, other) in enumerate(ends)),
    ]
