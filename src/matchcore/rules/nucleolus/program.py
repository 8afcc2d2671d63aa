"""The exact nucleolus of a pool of coalitions: floating point proposes the levels, and exact arithmetic tests them."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.lp import Block, Model
from matchcore.lp.outcomes import Floats
from matchcore.lp.vectors import floats
from matchcore.rules.nucleolus.ascent import Ascent
from matchcore.rules.nucleolus.pool import CoalitionPool
from matchcore.rules.nucleolus.stages import MaschlerStage, Settlement, first_fault
from matchcore.work import progress

_TRIES = 3  # in floating point that settle nothing, before an exact program takes the level
_REACH = 1 << 12  # mending a fault is taken to move no excess by more than this many times its size


def pool_nucleolus(
    pool: CoalitionPool, payoffs: Vector, earlier: Sequence[MaschlerStage] = ()
) -> tuple[list[MaschlerStage], Vector]:
    """The stages and the split. It starts from any split, and keeps what is right of the stages that led to it."""
    stages, trusted, tries = list(earlier), 0, 0
    while True:
        if fault := first_fault(pool, stages, payoffs, trusted):
            del stages[fault.stage :]
        if (settled := sum(len(stage.moves) for stage in stages)) == pool.graph.n - 1:
            return stages, payoffs
        progress("settling the nucleolus", settled, pool.graph.n - 1)
        trusted, tries = len(stages), 1 if len(stages) > trusted else tries + 1
        settlement = Settlement(pool, payoffs, stages)
        if tries > _TRIES:
            settlement.settle(*_next_level(settlement))
            trusted, tries = trusted + 1, 0
        else:
            slacks = _magnified(-pool.excesses(payoffs), fault.size * _REACH if fault else None)
            ascent = Ascent(pool.rows, slacks, settlement.span.rough_moves())
            settlement.follow(level.coalitions for level in ascent.levels())
        stages, payoffs = settlement.stages, settlement.payoffs()


def _magnified(slacks: Vector, widest: Fraction | None) -> Floats:
    """The slacks in their order, from 0 to about 1. Narrowing the wide gaps between them lets floats see near ties."""
    distinct, places = np.unique(slacks.numerators, return_inverse=True)
    gaps = np.diff(distinct, prepend=distinct[0]).astype(object)
    if widest is not None:
        gaps = np.minimum(gaps, np.array(int(widest * slacks.denominator) + 1, dtype=object))
    heights = np.cumsum(gaps)
    return floats(Vector(heights), -int(heights[-1]).bit_length())[places]


def _next_level(settlement: Settlement) -> tuple[Index, Vector]:
    """The coalitions with a positive dual, and those duals, in the program that lowers the largest unsettled excess.

    Its columns are the changes to the coordinates, and that excess.
    """
    pool, model = settlement.pool, Model()
    changes = model.add_columns(pool.graph.n, lower=None)
    model.set_column_bounds(changes[-1:], 0, 0)
    largest = int(model.add_columns(1, cost=1, lower=None)[0])
    held = pool.rows.take(np.array([each for stage in settlement.stages for each in stage.moves], dtype=np.int64))
    model.add_rows(len(held), [(held.owners, held.places, held.signs)], lower=0, upper=0)
    unsettled = np.flatnonzero([bool(settlement.span.changes(pool.rows[each])) for each in range(len(pool))])
    rows = pool.rows.take(unsettled)
    entries: list[Block] = [(rows.owners, rows.places, rows.signs), (np.arange(len(rows)), largest, 1)]
    numbers = model.add_rows(len(rows), entries, lower=pool.excesses(settlement.payoffs()).take(unsettled))
    duals = model.solve().duals.take(numbers)
    return unsettled[duals.numerators > 0], duals.take(duals.numerators > 0)
