"""The point of a program whose lowest share is highest, then its second lowest, and so on."""

import numpy as np

from matchcore.core.programs.points import CorePoint, PayoffProgram
from matchcore.exact import Index, Vector
from matchcore.lp.vectors import spread
from matchcore.proof.certificates import Step
from matchcore.work import progress


def raised_in_turn(
    program: PayoffProgram, bases: Vector | int = 0, units: Vector | int = 1, *, sign: int = 1
) -> list[CorePoint]:
    """A party's share is its payoff less its base, in its units. The last point is the answer, and each proves a step.

    One LP for each step: raise a floor under the unsettled parties, and settle those whose duals hold it down.
    With `sign` −1 the payoffs count negated, and so the greatest is lowered, then the next.
    """
    model, unsettled, points = program.model, program.earners, []
    bases, units = spread(bases, len(program.payoffs)), spread(units, len(program.payoffs))
    floor, each = int(model.add_columns(1, cost=-1, lower=None)[0]), np.arange(len(unsettled))
    entries = [(each, program.payoffs[unsettled], sign), (each, floor, -units.take(unsettled))]
    rows = model.add_rows(len(each), entries, lower=bases.take(unsettled))  # type: ignore[arg-type]
    task = "raising the least payoff" if sign > 0 else "lowering the greatest payoff"
    while len(unsettled):
        progress(task, len(each) - len(unsettled), len(each))
        points.append(point := program.solve())
        held = point.optimum.duals.numerators[rows] > 0
        paid = point.payoffs.take(unsettled[held]).reduced()
        model.set_row_bounds(rows[held], None, None)
        model.set_column_bounds(program.payoffs[unsettled[held]], paid, paid)
        unsettled, rows = unsettled[~held], rows[~held]
    return points


def step_of(point: CorePoint) -> Step:
    parties: Index = np.flatnonzero(point.direction.numerators)
    return Step(parties, point.direction.take(parties), point.floor)
