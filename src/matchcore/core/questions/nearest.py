"""The core point nearest to a target: by the largest change, and then by the total change."""

from dataclasses import replace

import numpy as np

from matchcore.core.questions.program import CoreProgram
from matchcore.exact import Vector
from matchcore.lp import Block
from matchcore.market import Game, PerPlayer
from matchcore.results import Finding, Nearness, NearnessCertificate, Pull, verify
from matchcore.work import progress


def repaired(finding: Finding) -> Finding:
    """The finding with the core point that is nearest to its split, if that is not in the core."""
    if finding.in_core:
        return finding
    found = replace(finding, repair=nearest(finding.game, finding.payoffs.vector))
    verify(found)
    return found


def nearest(game: Game, target: Vector) -> Nearness:
    """Two LPs over the core, in which each payoff is its target plus a rise less a fall."""
    progress("finding the least largest change")
    program = CoreProgram.of(game.graph)
    model, n, players = program.model, game.graph.n, np.arange(game.graph.n)
    rises, falls, largest = model.add_columns(n), model.add_columns(n), model.add_columns(1, cost=1)
    changes: list[Block] = [(players, program.payoffs, 1), (players, rises, -1), (players, falls, 1)]
    model.add_rows(n, changes, lower=target, upper=target)
    model.add_rows(n, [(players, rises, 1), (players, falls, 1), (players, int(largest[0]), -1)], upper=0)
    first = program.solve()

    progress("finding the least total change")
    model.set_column_bounds(largest, first.optimum.objective, first.optimum.objective)
    model.set_costs(largest, 0)
    model.set_costs(np.append(rises, falls), 1)
    second = program.solve()

    pulls = (Pull(point.direction, point.floor) for point in (first, second))
    certificate = NearnessCertificate(program.matching, second.cover, *pulls)
    return Nearness(
        PerPlayer(game, second.payoffs),
        first.optimum.objective,
        second.optimum.objective,
        PerPlayer(game, target),
        certificate,
    )
