"""The other tools. Each is timed on its solver, and on finding the edges that gain under a split. Building is free."""

import math
import resource
import statistics
import subprocess
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import highspy
import networkx
import numpy as np
import rustworkx
from markets import lemon_input
from scipy import sparse
from timing import ROUNDS, Run, timed

from matchcore.core.values.owner_table import all_values
from matchcore.exact import Vector, dot, magnitude, total
from matchcore.lp.vectors import floats
from matchcore.proof.terms import Terms


@dataclass
class Ordinary:
    """An ordinary matching problem whose optimum, less `offset` and over `scale`, is the largest excess."""

    n: int
    edges: np.ndarray  # rows of two vertices and a weight
    offset: int
    scale: int
    seconds: float  # of the pass over all edges that finds those that gain; 0 without a split

    def excess(self, optimum):
        return Fraction(optimum - self.offset, self.scale)


def _gaining(graph, scale, paid):
    """The ends and gains of the edges that weigh more than their players of capacity 1 are paid."""
    charge = np.where(graph.capacity == 1, paid, 0)
    gain = graph.weights.over(scale) - charge.take(graph.tail) - charge.take(graph.head)
    kept = np.flatnonzero((gain > 0) & graph.usable)
    return graph.tail.take(kept), graph.head.take(kept), gain.take(kept)


def ordinary(graph, payoffs=None):
    """The reduction with a copy for each unit of capacity, and a gadget for each edge between players of capacity 2.

    Returns None if the numbers do not fit the peers' 64 bits.
    """
    has_split, payoffs = payoffs is not None, payoffs or Vector.zeros(graph.n)
    scale = math.lcm(graph.weights.denominator, payoffs.denominator)
    weight, paid, capacity = graph.weights.over(scale), payoffs.over(scale), graph.capacity
    if max(magnitude(weight), magnitude(paid)) * (graph.m + graph.n) >= 2**62:
        return None
    passes = [timed(_gaining, graph, scale, paid) for _ in range(ROUNDS if has_split else 1)]
    tail, head, weight = passes[0].answer
    seconds = statistics.median(run.seconds for run in passes) if has_split else 0
    first, copies = np.cumsum(capacity) - capacity, int(capacity.sum())
    gadget = (capacity[tail] == 2) & (capacity[head] == 2)
    blocks = []
    for i, j in ((0, 0), (0, 1), (1, 0)):
        direct = ~gadget & (capacity[tail] > i) & (capacity[head] > j)
        blocks.append((first[tail[direct]] + i, first[head[direct]] + j, weight[direct]))
    x = copies + 2 * np.arange(gadget.sum())
    blocks.append((x, x + 1, weight[gadget]))
    for copy in (0, 1):
        blocks += [(x, first[tail[gadget]] + copy, weight[gadget]), (x + 1, first[head[gadget]] + copy, weight[gadget])]
    looped = (capacity == 2) & (paid > 0)
    blocks.append((first[looped], first[looped] + 1, paid[looped]))
    edges = np.concatenate([np.column_stack(block) for block in blocks]).astype(np.int64)
    return Ordinary(copies + 2 * len(x), edges, total(weight[gadget]) + total(paid[looped]), scale, seconds)


def build_lemon(folder, driver="lemon_driver.cpp"):
    source = Path(__file__).with_name(driver)
    subprocess.run(["g++", "-O3", "-DNDEBUG", "-w", source, "-o", folder / "lemon", "-llemon"], check=True)


def lemon(problem, folder):
    np.append([problem.n, len(problem.edges)], problem.edges).tofile(folder / "problem")
    # It recurses through nested blossoms, and overflows the usual stack on a large wheel.
    resource.setrlimit(resource.RLIMIT_STACK, (resource.getrlimit(resource.RLIMIT_STACK)[1],) * 2)
    optimum, seconds, peak = subprocess.check_output([folder / "lemon", folder / "problem"]).split()
    return Run(problem.excess(int(optimum)), problem.seconds + float(seconds), int(peak))


def lemon_flow(market, method, folder):
    """ν of a `markets.Market`, by the `method` simplex or scaling."""
    lemon_input(market).tofile(folder / "problem")
    seconds = subprocess.check_output([folder / "lemon", method, folder / "problem", folder / "flows"])
    return Run(Fraction(dot(np.fromfile(folder / "flows", np.int64), market.weights), market.parts), float(seconds))


def with_rustworkx(problem):
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(problem.n))
    graph.add_edges_from(list(map(tuple, problem.edges.tolist())))
    run = timed(lambda: rustworkx.max_weight_matching(graph, weight_fn=int))
    return Run(problem.excess(sum(graph.get_edge_data(*pair) for pair in run.answer)), run.seconds)


def with_networkx(problem):
    graph = networkx.Graph()
    graph.add_weighted_edges_from(problem.edges.tolist())
    run = timed(networkx.max_weight_matching, graph)
    return Run(problem.excess(sum(graph.edges[pair]["weight"] for pair in run.answer)), run.seconds)


def _highs(costs, matrix, lower, upper, column_upper, whole=False):
    """A minimising HiGHS with default options, but for a MIP gap of 0."""
    highs, count, matrix = highspy.Highs(), len(costs), sparse.csr_array(matrix, dtype=float)
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.addCols(count, costs, np.zeros(count), np.full(count, column_upper), 0, [], [], [])
    highs.addRows(matrix.shape[0], lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    if whole:
        highs.changeColsIntegrality(count, np.arange(count), np.ones(count, dtype=np.uint8))
    return highs


def _minimum(highs):
    highs.run()
    return highs.getObjectiveValue()


def highs_route(graph):
    """ν by a MIP and the fractional optimum by an LP, as floats. It gives no subsidy and no proof."""
    columns = np.tile(np.arange(graph.m), 2)
    matrix = sparse.coo_array((np.ones(2 * graph.m), (np.append(graph.tail, graph.head), columns)), (graph.n, graph.m))
    data = (-floats(graph.weights), matrix, np.zeros(graph.n), graph.capacity.astype(float), 1.0)
    models = [_highs(*data, whole=True), _highs(*data)]
    return timed(lambda: [-_minimum(model) for model in models])


def trade_lp(game):
    """ν of a game with quantities, by one LP with a column for each edge in each period in which it can be used."""
    terms, m = Terms(game), game.graph.m
    lanes = terms.lanes(*np.divmod(np.arange(terms.supply.count * m), m))
    usable = np.flatnonzero(lanes.limits)
    ends, columns = np.append(lanes.tail[usable], lanes.head[usable]), np.tile(np.arange(len(usable)), 2)
    matrix = sparse.coo_array((np.ones(len(ends)), (ends, columns)), (len(terms.quantities), len(usable)))
    limits, most = (
        np.where(lanes.limits < 0, np.inf, lanes.limits / terms.parts)[usable],
        terms.quantities / terms.parts,
    )
    highs = _highs(-floats(lanes.weights.take(usable)), matrix, np.full(len(most), -np.inf), most, limits)
    return timed(lambda: -_minimum(highs))


def coalition_lp(graph):
    """ν(N) + subsidy, by the LP over all 2ⁿ coalitions. Their values are free."""
    values = floats(all_values(graph))
    members = np.arange(len(values))[:, None] >> np.arange(graph.n) & 1
    return timed(_minimum, _highs(np.ones(graph.n), members, values, np.full(len(values), np.inf), np.inf))
