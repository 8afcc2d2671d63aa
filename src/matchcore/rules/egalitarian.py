"""The egalitarian rule: the core point whose least payoff is largest, then its second least, and so on."""

from dataclasses import replace

import numpy as np

from matchcore.core.questions.program import CoreProgram, require_describable_core
from matchcore.errors import LimitError
from matchcore.market import Graph
from matchcore.proof.claims.egalitarian import Step
from matchcore.results import Solution
from matchcore.rules.request import Request
from matchcore.work import progress

MAX_PLAYERS = 5000


def require_within_limits(graph: Graph) -> None:
    require_describable_core(graph)
    if graph.n > MAX_PLAYERS:
        raise LimitError(
            f"The egalitarian rule is computed for up to {MAX_PLAYERS:,} players, and this game has {graph.n:,}. "
            "Choose --rule nearest, with equal shares as the target."
        )


def solution(request: Request) -> Solution:
    """One LP for each step: raise a floor under the unsettled players, and settle those whose duals hold it down."""
    graph, matching = request.game.graph, request.base.matching.edges
    program = CoreProgram.of(graph)
    model, unsettled = program.model, np.flatnonzero(graph.degrees(matching))
    floor, each = int(model.add_columns(1, cost=-1, lower=None)[0]), np.arange(len(unsettled))
    rows = model.add_rows(len(each), [(each, program.payoffs[unsettled], 1), (each, floor, -1)], lower=0)
    steps, point = [], None
    while len(unsettled):
        progress("raising the least payoff", len(each) - len(unsettled), len(each))
        point = program.solve()
        held = point.optimum.duals.numerators[rows] > 0
        players = np.flatnonzero(point.direction.numerators)
        steps.append(Step(players, point.direction.take(players), point.floor))
        model.set_row_bounds(rows[held], None, None)
        model.set_column_bounds(program.payoffs[unsettled[held]], -point.optimum.objective, -point.optimum.objective)
        unsettled, rows = unsettled[~held], rows[~held]
    found = request.solution(request.stable) if point is None else request.solution(point.payoffs, point.cover)
    return replace(found, certificate=replace(found.certificate, egalitarian=tuple(steps)))
