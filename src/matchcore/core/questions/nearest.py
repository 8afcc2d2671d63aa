"""The core point nearest to a target: by the largest change, and then by the total change."""

import numpy as np

from matchcore.core.programs.points import PayoffProgram
from matchcore.exact import Vector
from matchcore.lp import Block
from matchcore.market import Game, PerPlayer
from matchcore.proof.certificates import NearnessCertificate, Pull
from matchcore.results import Nearness
from matchcore.work import progress


def nearest(game: Game, program: PayoffProgram, target: Vector) -> Nearness:
    """Two LPs over the core, in which each payoff is its target plus a rise less a fall."""
    progress("finding the least largest change")
    model, n, players = program.model, len(target), np.arange(len(target))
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

    pulls = Pull(first.direction, first.floor), Pull(second.direction, second.floor)
    certificate = NearnessCertificate(program.matching, second.cover, *pulls, program.ceilings(pulls), program.subsidy)
    least = first.optimum.objective, second.optimum.objective
    return Nearness(PerPlayer(game.parties, second.payoffs), *least, PerPlayer(game.parties, target), certificate)
