"""The nucleolus of a few parties, by Maschler's scheme over a list of all coalitions. Few of them need their value."""

import math
from fractions import Fraction
from typing import cast

import numpy as np

from matchcore.core.parties.listing import ListSearch
from matchcore.core.parties.program import PartyProgram
from matchcore.core.values.table import Members
from matchcore.exact import Ints, Vector, integers
from matchcore.proof.certificates import Balance, Draw, Level, Move
from matchcore.proof.claims.ceilings import subset_sums
from matchcore.work import progress


def listed_nucleolus(search: ListSearch) -> tuple[Vector, tuple[Level, ...]]:
    """The payoffs and their levels. The search then cites the covers that those need."""
    size, payoffs = search.known.size, Vector.of([search.known.everyone.value])
    free = [integers([(party == moved) - (party == 0) for party in range(size)]) for moved in range(1, size)]
    levels: list[Level] = []
    scopes: list[Members] = []
    while free:
        progress("lowering the largest excess", size - 1 - len(free), size - 1)
        scopes.append(np.any([subset_sums(move) != 0 for move in free], axis=0))
        settled = [draw for level in levels for draw in level.draws]
        excess, draws, payoffs = _lowest(search, scopes[-1], settled, payoffs)
        levels.append(Level(excess, draws, _ruled_out(free, draws)))
    for level, scope in zip(levels, scopes, strict=True):
        search.above(payoffs, level.excess, among=scope)  # its covers so far were for other payoffs
        search.cases(payoffs, level.excess, among=scope)
    return payoffs, tuple(levels)


def _lowest(
    search: ListSearch, scope: Members, settled: list[Draw], payoffs: Vector
) -> tuple[Fraction, tuple[Draw, ...], Vector]:
    """The least largest excess in the scope, the coalitions that hold it up, and a split. `settled` keep their pay."""
    program = PartyProgram(search, [each for each in search.known.coalitions() if scope[(1 << each.players).sum()]])
    for draw in settled:
        paid = payoffs.take(draw.players).total()
        program.model.add_rows(1, [(0, program.payoffs[draw.players], 1)], paid, paid)
    program.model.set_column_bounds(program.epsilon, None, None)
    program.model.set_costs(program.epsilon, 1)
    while True:
        point = program.solve()
        if (above := search.above(point.payoffs, point.optimum.objective, among=scope)) is None:
            return point.optimum.objective, cast(Balance, point.floor).draws, point.payoffs
        program.add([above])


def _ruled_out(free: list[Ints], draws: tuple[Draw, ...]) -> tuple[Move, ...]:
    """Takes from `free` a move for each draw that one affects, and changes the others so that they do not."""
    moves = []
    for witness, draw in enumerate(draws):
        changes = [int(move[draw.players].sum()) for move in free]
        if (at := next((at for at, change in enumerate(changes) if change), None)) is None:
            continue
        pivot, lead = free.pop(at), changes.pop(at)
        for other, change in enumerate(changes):
            mixed = free[other].astype(object) * lead - pivot.astype(object) * change
            free[other] = integers((mixed // math.gcd(*mixed)).tolist())
        moves.append(Move(np.flatnonzero(pivot), Vector(pivot[pivot != 0]), witness))
    return tuple(moves)
