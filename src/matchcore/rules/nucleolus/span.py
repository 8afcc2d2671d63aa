"""The coalitions whose payoffs are settled form a linear span. It is held by the moves that leave them alone."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from matchcore.lp.outcomes import Floats
from matchcore.rules.nucleolus.lineup import Row
from matchcore.work import heed_limit


class SettledSpan:
    """`moves` is a basis of the changes to a split that keep each settled coalition's total, at first everyone's."""

    def __init__(self, n: int) -> None:
        self.moves: dict[int, Row] = {place: {place: 1} for place in range(n - 1)}
        self._moving = [{place} for place in range(n - 1)] + [set()]  # the moves that change each coordinate

    def copy(self) -> "SettledSpan":
        copied = SettledSpan(1)
        copied.moves = {number: dict(move) for number, move in self.moves.items()}
        copied._moving = list(map(set, self._moving))
        return copied

    def rough_moves(self, moves: Sequence[Row] | None = None) -> Floats:
        """The moves, or these, as the rows of a matrix. Each is scaled to a largest entry of 1."""
        moves = list(self.moves.values()) if moves is None else moves
        matrix = np.zeros((len(moves), len(self._moving)))
        for line, move in zip(matrix, moves, strict=True):
            largest = max(map(abs, move.values()))
            line[list(move)] = [amount / largest for amount in move.values()]
        return matrix

    def changes(self, row: Row) -> dict[int, int]:
        """The moves that change this coalition's total, and by how much."""
        changes: dict[int, int] = defaultdict(int)
        for place, sign in row.items():
            for number in self._moving[place]:
                changes[number] += sign * self.moves[number][place]
        return {number: change for number, change in changes.items() if change}

    def including_all(self, rows: dict[int, Row]) -> Iterator[tuple[int, Row]]:
        """Settle these coalitions. Gives each one that rules out a move, with that move.

        One that few moves affect goes first, as all but one of those moves grow.
        """
        holders: dict[int, list[int]] = defaultdict(list)
        for number, row in rows.items():
            for place in row:
                holders[place].append(number)
        counts = {number: len(self.changes(row)) for number, row in rows.items()}
        while counts:
            number = min(counts, key=counts.__getitem__)
            del counts[number]
            if move := self.including(rows[number]):
                yield number, move
                for other in {other for place in move for other in holders[place]} & counts.keys():
                    counts[other] = len(self.changes(rows[other]))

    def including(self, row: Row) -> Row | None:
        """Settle this coalition. Returns the move that it rules out, if any: one that keeps the others small."""
        heed_limit("settling the nucleolus")
        if not (changes := self.changes(row)):
            return None
        chosen = min(changes, key=lambda number: (abs(changes[number]), len(self.moves[number])))
        spent, lead = self.moves.pop(chosen), changes.pop(chosen)
        for place in spent:
            self._moving[place].remove(chosen)
        for number, change in changes.items():
            common = math.gcd(lead, change) * (1 if lead > 0 else -1)
            self._combine(number, lead // common, spent, -change // common)
        return spent

    def _combine(self, number: int, own: int, spent: Row, factor: int) -> None:
        """The move becomes `own` times itself and `factor` times the spent one, in lowest terms."""
        move = self.moves[number]
        if own != 1:
            move = {place: own * amount for place, amount in move.items()}
        for place, amount in spent.items():
            if mixed := move.get(place, 0) + factor * amount:
                move[place] = mixed
                self._moving[place].add(number)
            else:
                del move[place]
                self._moving[place].remove(number)
        common = math.gcd(*move.values())
        self.moves[number] = move if common == 1 else {place: amount // common for place, amount in move.items()}
