"""The best core point for a linear objective, under side conditions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from matchcore.core.choice import model_of
from matchcore.core.programs.points import CorePoint, PayoffProgram
from matchcore.core.questions.conditions import conditions_of
from matchcore.exact import Index, Number, Vector
from matchcore.lp import Status, exponent
from matchcore.market import Game, PerPlayer, PlayerTable, require_game
from matchcore.proof.certificates import OptimizationCertificate, Stability
from matchcore.results import Condition, Optimization, Pairs, verified
from matchcore.work import limited_to, progress

MOST_TRIMMED = 100  # a larger conflict is reported as found, since trimming takes an LP for each condition


def optimize(
    game: Game,
    objective: Mapping[Any, Number],
    *,
    maximize: bool = False,
    conditions: Iterable[str | Condition] = (),
    subsidized: bool = False,
    owners: PlayerTable = None,
    time_limit: float | None = None,
) -> Optimization:
    """The core point with the least, or greatest, Σ objective[v]·payoff[v]. Players that are left out count 0.

    `conditions` are texts like "a + 2*b >= 5", or `Condition`s. If no core point meets them, the result says which
    conflict. Costs one LP of the graph's size, re-solved as blossoms are added.
    An empty core raises `EmptyCoreError`, unless `subsidized` asks about the stable splits with the least subsidy.

    >>> game = Game([("a", "b", 4), ("b", "c", 6)], capacity=1)
    >>> optimize(game, {"c": 1}, maximize=True).payoffs
    {'a': 0, 'b': 4, 'c': 2}
    >>> print(*optimize(game, {"c": 1}, conditions=["b >= 5", "a <= 1", "c >= 1.5"]).conflict, sep=", ")
    b >= 5, c >= 1.5
    """
    require_game(game)
    game = game.layered(owners)
    parties = game.parties
    coefficients, listed = parties.vector(objective, "coefficient", default=0), conditions_of(parties, conditions)
    with limited_to(time_limit):
        progress("optimising over the core")
        program = model_of(game, "core").core(subsidized=subsidized)
        rows = _ConditionRows(parties, program, listed)
        point = program.minimize(coefficients.scaled(-1 if maximize else 1))
        feasible = point.optimum.status is Status.OPTIMAL
        proof = OptimizationCertificate(point.cover, rows.multipliers(point), point.floor) if feasible else None
        proof = proof or rows.conflict(point)
    conflict = () if feasible else tuple(each for each, used in zip(listed, proof.multipliers, strict=True) if used)
    result = Optimization(
        game,
        feasible=feasible,
        objective=coefficients.dot(point.payoffs) if feasible else None,
        payoffs=PerPlayer(parties, point.payoffs) if feasible else None,
        maximize=bool(maximize),
        value=program.value,
        coefficients=PerPlayer(parties, coefficients),
        conditions=listed,
        conflict=conflict,
        irreducible=bool(proof.witnesses),
        matching=Pairs(game, program.matching),
        certificate=replace(proof, ceilings=program.ceilings(proof), subsidy=program.subsidy),
        subsidy=program.subsidy_amount,
    )
    return verified(result)


class _ConditionRows:
    """A row for each condition, scaled to suit floating point, that can be switched off."""

    def __init__(self, game: Game, program: PayoffProgram, conditions: Sequence[Condition]) -> None:
        self.program, self.conditions = program, conditions
        self.scales = [_scale(max(map(abs, each.coefficients.values()))) for each in conditions]
        which = np.repeat(np.arange(len(conditions)), [len(each.coefficients) for each in conditions])
        players = game.locate(player for each in conditions for player in each.coefficients)
        scaled = zip(conditions, self.scales, strict=True)
        factors = Vector.of(factor * scale for each, scale in scaled for factor in each.coefficients.values())
        self.rows = program.model.add_rows(len(conditions), [(which, program.payoffs[players], factors)])
        self.impose(range(len(conditions)))

    def impose(self, chosen: Iterable[int]) -> None:
        """Let just these conditions apply."""
        model, kinds = self.program.model, dict[tuple[bool, bool], list[int]]()
        model.set_row_bounds(self.rows, None, None)
        for number in chosen:
            condition = self.conditions[number]
            kinds.setdefault((condition.at_least is not None, condition.at_most is not None), []).append(number)
        for (has_low, has_high), numbers in kinds.items():
            lows = Vector.of((self.conditions[i].at_least or 0) * self.scales[i] for i in numbers)
            highs = Vector.of((self.conditions[i].at_most or 0) * self.scales[i] for i in numbers)
            model.set_row_bounds(self.rows[numbers], lows if has_low else None, highs if has_high else None)

    def multipliers(self, point: CorePoint) -> Vector:
        duals = point.optimum.duals.take(self.rows)
        return Vector.of(dual * scale for dual, scale in zip(duals, self.scales, strict=True))

    def _used(self, refuted: CorePoint) -> Index:
        return np.flatnonzero(refuted.optimum.duals.numerators[self.rows])

    def conflict(self, refuted: CorePoint) -> OptimizationCertificate:
        """Drop each condition in turn, and keep it out if the others still conflict."""
        program, witnesses = self.program, dict[int, Stability]()
        program.model.set_costs(program.payoffs, 0)
        used = self._used(refuted).tolist()
        while len(used) <= MOST_TRIMMED and (untried := [number for number in used if number not in witnesses]):
            progress("finding the conditions that conflict", len(used) - len(untried), len(used))
            self.impose(number for number in used if number != untried[0])
            trial = program.solve()
            if trial.optimum.status is Status.OPTIMAL:
                witnesses[untried[0]] = trial.cover
            else:
                refuted, used = trial, self._used(trial).tolist()
        self.impose(())
        kept = tuple(witnesses[number] for number in used if witnesses)
        return OptimizationCertificate(program.solve().cover, self.multipliers(refuted), refuted.floor, kept)


def _scale(largest: Fraction) -> Fraction:
    size = exponent(largest)
    return Fraction(2) ** (0 if abs(size) <= 10 else -size)
