"""The core as one linear program: Theorem 2, the smaller apex formulation, and the edge LP of capacity 1."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property

import numpy as np

from matchcore.errors import InputError, call_of, option
from matchcore.exact import Vector, joined
from matchcore.lp import Block, Model
from matchcore.lp.files import ProgramNames, legal_names, quoted
from matchcore.market import Game, Graph, Player
from matchcore.paper.auxiliary import family, size_classes
from matchcore.paper.flows import AS_PRINTED, Flows, add_dual, dual_size
from matchcore.paper.multigraph import Multigraph
from matchcore.paper.optimum import CoreOptimum, Objective, coefficients, solved, splits_of
from matchcore.paper.programs import Size, WritableProgram, numbered, require_buildable
from matchcore.paper.setting import grand_value, graph_of
from matchcore.work import limited_to, progress

FORMS = ("paper", "apex", "edges", "as-printed")

_MINUS_HALF = Fraction(-1, 2)

# The names of the columns and rows that a form adds to the payoffs and their total.
_Added = Callable[[], ProgramNames]


class Formulation(WritableProgram):
    """A linear program whose feasible points, seen in the players' variables, are the core of `game`."""

    def __init__(self, game: Game, form: str, model: Model, added: _Added) -> None:
        super().__init__(model, lambda: self._all_names(added()))
        self.game = game
        self.form = form

    @cached_property
    def players(self) -> Mapping[str, Player]:
        """The name of each payoff's variable in a written file, and its player."""
        return dict(zip(legal_names("p_", self.game.names), self.game.players, strict=True))

    def solve(self) -> CoreOptimum:
        """Solve it, exactly."""
        return solved(self.game, self._model)

    def _all_names(self, added: ProgramNames) -> ProgramNames:
        title = AS_PRINTED if self.form == "as-printed" else f"The core of a matching game, in the {self.form} form."
        legend = [f"{variable} = {quoted(str(player))}" for variable, player in self.players.items()]
        comments = [title, "The payoffs and their players. All other variables are auxiliary.", *legend]
        return ProgramNames([*self.players, *added.columns], ["total", *added.rows], comments)


def formulate(
    game: Game,
    form: str | None = None,
    *,
    objective: Objective = None,
    maximize: bool = False,
    time_limit: float | None = None,
) -> Formulation:
    """The core as a linear program, to `solve` or to `write` for another solver. An empty core is infeasible.

    "paper" is Theorem 2, with O(n⁴m²) variables. "apex" has O((n + m)²). "edges" has n, for capacities up to 1. The
    default is "edges" where it holds, else "apex". "as-printed" is Theorem 2 with the paper's misprint, and IS WRONG.
    `time_limit` is for building it: after so many seconds it raises `LimitError`.

    >>> from matchcore.paper import FIGURE_1
    >>> formulate(FIGURE_1, "paper", objective={"u": 1}).solve().objective
    Fraction(2, 1)
    """
    form = chosen_form(game, form)
    size, graph = formulation_size(game, form), graph_of(game)
    if not size.buildable:
        require_buildable(size, f"The {form} form of this game", _instead(game))
    with limited_to(time_limit):
        progress("building the model")
        model = splits_of(grand_value(graph), coefficients(game, objective), maximize)
        if form == "apex":
            return Formulation(game, form, model, _add_apex(model, graph))
        added = _add_edges(model, graph) if form == "edges" else _add_family(model, graph, form == "as-printed")
        return Formulation(game, form, model, added)


def formulation_size(game: Game, form: str | None = None) -> Size:
    """The size of `formulate(game, form)`, counted in linear time without building it.

    >>> from matchcore.paper import FIGURE_1
    >>> formulation_size(FIGURE_1, "apex")
    Size(variables=206, rows=154)
    """
    form, graph = chosen_form(game, form), graph_of(game)
    if form == "apex":
        joined_up = int((graph.capacity > 0).sum())
        dual = dual_size(joined_up + 1, graph.m + joined_up)
        return Size(graph.n + int((graph.capacity == 1).sum()) + dual.variables, 1 + dual.rows)
    variables, rows = graph.n, 1 + graph.m
    for alike in () if form == "edges" else size_classes(graph):
        dual = dual_size(alike.n, alike.m)
        variables, rows = variables + alike.graphs * dual.variables, rows + alike.graphs * dual.rows
    return Size(variables, rows)


def chosen_form(game: Game, form: str | None) -> str:
    """The form, which must hold for this game. None is the smallest kind that does."""
    if form is not None and form not in FORMS:
        raise InputError(f"There is no form {form!r}. Choose one of: {', '.join(FORMS)}.")
    graph = graph_of(game, 2, f"No compact formulation is known for such games: use {call_of('solve')}.")
    if form == "edges":
        graph_of(game, 1, f"Use {option('form', 'apex')}.")
    return form or ("edges" if graph.capacity.max() <= 1 else "apex")


def _instead(game: Game) -> str:
    smaller = chosen_form(game, None)
    size = formulation_size(game, smaller)
    if size.buildable:
        return f"Use {option('form', smaller)}, which has {size}."
    return f"Even the smallest form, {smaller}, has {size}. Use {call_of('optimize')}, which needs no formulation."


def _add_edges(model: Model, graph: Graph) -> _Added:
    edges = np.arange(graph.m)
    model.add_rows(graph.m, [(edges, graph.tail, 1), (edges, graph.head, 1)], lower=graph.weights)
    return lambda: ProgramNames([], numbered("pair", graph.m))


def _add_family(model: Model, graph: Graph, as_printed: bool) -> _Added:
    """Theorem 2: the edges, and a flow dual for each auxiliary graph, with costs (p_u + p_v) / 2 − w_uv."""
    pairs = _add_edges(model, graph)
    on_players, compact, weights = [], [], []
    for variant in family(graph):
        network, players = variant.network(), variant.players()
        on_players.append(network)
        compact.append(Multigraph(len(players), *np.searchsorted(players, (network.tail, network.head))))
        weights.append(variant.weights())
    flows = Flows.of(compact)
    edges = np.arange(len(flows.source))
    tail = np.concatenate([network.tail for network in on_players])
    head = np.concatenate([network.head for network in on_players])
    add_dual(model, flows, -joined(weights), [(edges, tail, _MINUS_HALF), (edges, head, _MINUS_HALF)], as_printed)
    return lambda: ProgramNames(flows.dual_columns(), [*pairs().rows, *flows.dual_rows()])


def _add_apex(model: Model, graph: Graph) -> _Added:
    """One flow dual, with an apex r: c_uv = (p_u + p_v) / 2 − w_uv + μ_u + μ_v and c_vr = p_v / 2 − μ_v."""
    players, singles = np.flatnonzero(graph.capacity > 0), np.flatnonzero(graph.capacity == 1)
    mu = model.add_columns(len(singles), lower=None)
    tail = np.searchsorted(players, np.append(graph.tail, players))
    head = np.append(np.searchsorted(players, graph.head), np.full(len(players), len(players)))
    flows = Flows.of([Multigraph(len(players) + 1, tail, head)])
    edges = np.arange(graph.m)
    terms: list[Block] = []
    spokes = graph.m + np.arange(len(players))
    for rows, ends, sign in ((edges, graph.tail, -1), (edges, graph.head, -1), (spokes, players, 1)):
        single = graph.capacity[ends] == 1
        terms += [(rows, ends, _MINUS_HALF), (rows[single], mu[np.searchsorted(singles, ends[single])], sign)]
    add_dual(model, flows, joined([-graph.weights, Vector.zeros(len(players))]), terms)
    mus = [f"mu_{player}" for player in singles.tolist()]
    return lambda: ProgramNames(mus + flows.dual_columns(), flows.dual_rows())
