"""The levels of the nucleolus that are settled so far, in exact arithmetic."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import repeat
from typing import NamedTuple

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.rules.nucleolus.lineup import Row
from matchcore.rules.nucleolus.pool import CoalitionPool
from matchcore.rules.nucleolus.span import SettledSpan


@dataclass(frozen=True, eq=False)
class MaschlerStage:
    """One level: its excess, the pool's coalitions that stop it from being lower, and their positive duals."""

    excess: Fraction
    weights: dict[int, Fraction]  # by coalition
    moves: dict[int, Row]  # for each coalition that widened the span, in turn, the move that it ruled out


class Fault(NamedTuple):
    stage: int  # the first that some coalition is above, without being settled before it
    size: Fraction  # the most by which any is above its stage


class Settlement:
    """Some stages, their span, and a split that gives each of their coalitions the excess of its stage."""

    def __init__(self, pool: CoalitionPool, payoffs: Vector, stages: Sequence[MaschlerStage] = ()) -> None:
        """The payoffs must suit the stages."""
        self.pool, self.stages, self.span = pool, list(stages), SettledSpan(pool.graph.n)
        self._coordinates = list(pool.lineup.coordinates(payoffs))
        for stage in stages:
            for coalition in stage.moves:
                self.span.including(pool.rows[coalition])

    def payoffs(self) -> Vector:
        coordinates = Vector.of(self._coordinates)
        return Vector(self.pool.lineup.amounts(coordinates.numerators), coordinates.denominator).reduced()

    def settle(self, coalitions: Index, duals: Iterable[Fraction]) -> bool:
        """Add the stage of these coalitions. If they do not balance it returns False, and spoils the span.

        Only the duals of those that do not widen the span are used, and the others follow. A basis has one such.
        """
        given = dict(zip(coalitions.tolist(), duals, strict=False))
        rows = {each: row for each, row in self.pool.rows.listed(coalitions).items() if self.span.changes(row)}
        if not rows:
            return True
        moves = dict(self.span.including_all(rows))
        weights = _balanced(rows, moves, {each: given[each] for each in rows if each not in moves})
        if min(weights.values()) <= 0:
            return False
        whole = sum(weights.values(), Fraction(0))
        weights = {each: weights[each] / whole for each in rows}
        excess = sum((weight * self._excess(each, rows[each]) for each, weight in weights.items()), Fraction(0))
        for each, move in moves.items():  # no move affects the coalitions before its own
            if step := (self._excess(each, rows[each]) - excess) / _product(rows[each], move):
                for place, amount in move.items():
                    self._coordinates[place] += step * amount
        self.stages.append(MaschlerStage(excess, weights, moves))
        return True

    def follow(self, levels: Iterable[Index]) -> None:
        """Add the stages that floating point proposes, up to the first that does not balance."""
        all(self.settle(coalitions, repeat(Fraction(1))) for coalitions in levels)

    def _excess(self, coalition: int, row: Row) -> Fraction:
        return self.pool.earnings[coalition] - sum(sign * self._coordinates[place] for place, sign in row.items())


def _product(row: Mapping[int, int | Fraction], move: Row) -> Fraction:
    return Fraction(sum(row[place] * move[place] for place in row.keys() & move.keys()))


def _balanced(rows: dict[int, Row], moves: dict[int, Row], given: dict[int, Fraction]) -> dict[int, Fraction]:
    """Weights for all rows, under which no move changes their sum."""
    weights: dict[int, Fraction] = {}
    summed: dict[int, Fraction] = defaultdict(Fraction)
    for each in (*given, *reversed(moves)):
        row = rows[each]
        weights[each] = given[each] if each in given else -_product(summed, moves[each]) / _product(row, moves[each])
        for place, sign in row.items():
            summed[place] += sign * weights[each]
    return weights


def first_fault(
    pool: CoalitionPool, stages: Sequence[MaschlerStage], payoffs: Vector, trusted: int = 0
) -> Fault | None:
    """What shows a stage after the `trusted` ones to be wrong. The stages before the fault are right for the pool."""
    excesses, span, faults = pool.excesses(payoffs), SettledSpan(pool.graph.n), []
    waiting = np.argsort(excesses.numerators).tolist()
    for number, stage in enumerate(stages):
        while number >= trusted and waiting and (above := excesses[waiting[-1]] - stage.excess) > 0:
            if span.changes(pool.rows[waiting.pop()]):
                faults.append(Fault(number, above))
        for coalition in stage.moves:
            span.including(pool.rows[coalition])
    return Fault(faults[0].stage, max(fault.size for fault in faults)) if faults else None
