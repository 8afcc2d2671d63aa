"""Exact solutions of sparse square systems: peel off what causes little fill, and give the rest to FLINT."""

import heapq
import math
from typing import Any

from matchcore.exact import Index, Vector, integers
from matchcore.work import heed_limit

Rational = Any  # an int or a flint.fmpq
_MOST_FILL = 400  # a pivot that could create more entries than this is left to the dense solver


def solve_equations(rows: Index, columns: Index, coefficients: Vector, right: Vector) -> Vector | None:
    """The x with A·x = right, for the square matrix with these entries. None if it is singular."""
    system = _SparseSystem(len(right), rows, columns, coefficients, right)
    try:
        pivots = system.eliminate()
        values = system.solve_rest()
    except ZeroDivisionError:
        return None
    for row, column in reversed(pivots):
        entries = system.rows[row]
        pivot = entries.pop(column)
        values[column] = _divided(system.right[row] - sum(a * values[j] for j, a in entries.items()), pivot)
    common = math.lcm(*{int(value.denominator) for value in values})
    numerators = integers([int(value.numerator) * (common // int(value.denominator)) for value in values])
    return Vector(numerators, common * right.denominator).scaled(coefficients.denominator).reduced()


def _divided(number: Rational, by: Rational) -> Rational:
    if by == 1 or by == -1:
        return number * by
    from flint import fmpq

    return fmpq(number) / by


class _SparseSystem:
    def __init__(self, size: int, rows: Index, columns: Index, coefficients: Vector, right: Vector) -> None:
        self.rows: list[dict[int, Rational]] = [{} for _ in range(size)]
        self.columns: list[set[int]] = [set() for _ in range(size)]  # the open rows that hold each column
        self.right: list[Rational] = right.numerators.tolist()
        self.open_rows, self.open_columns = set(range(size)), set(range(size))
        for row, column, entry in zip(rows.tolist(), columns.tolist(), coefficients.numerators.tolist(), strict=True):
            self.rows[row][column] = entry
            self.columns[column].add(row)

    def eliminate(self) -> list[tuple[int, int]]:
        """Pivot on the shortest row or column while that is cheap. Returns the pivots in order."""
        rows, columns, pivots = self.rows, self.columns, []
        # Row i is queued as i and column j as ~j. An item whose length has changed since is stale.
        queue = [(len(row), i) for i, row in enumerate(rows)] + [(len(held), ~j) for j, held in enumerate(columns)]
        heapq.heapify(queue)
        while queue and self.open_rows:
            length, line = heapq.heappop(queue)
            is_open = line in self.open_rows if line >= 0 else ~line in self.open_columns
            if not is_open or length != len(rows[line] if line >= 0 else columns[~line]):
                continue
            if not length:
                raise ZeroDivisionError
            if line >= 0:
                row, column = line, min(rows[line], key=lambda j: len(columns[j]))
            else:
                row, column = min(columns[~line], key=lambda i: len(rows[i])), ~line
            if (len(rows[row]) - 1) * (len(columns[column]) - 1) > _MOST_FILL:
                continue
            heed_limit("solving a linear program")
            self._pivot(row, column)
            pivots.append((row, column))
            for i in columns[column]:
                heapq.heappush(queue, (len(rows[i]), i))
            for j in rows[row]:
                if j != column:
                    heapq.heappush(queue, (len(columns[j]), ~j))
        return pivots

    def _pivot(self, row: int, column: int) -> None:
        source, columns = self.rows[row], self.columns
        self.open_rows.remove(row)
        self.open_columns.remove(column)
        for j in source:
            columns[j].remove(row)
        for i in columns[column]:
            target = self.rows[i]
            factor = _divided(target.pop(column), source[column])
            self.right[i] -= factor * self.right[row]
            for j, entry in source.items():
                if j == column:
                    continue
                if left := target.get(j, 0) - factor * entry:
                    target[j] = left
                    columns[j].add(i)
                else:
                    del target[j]
                    columns[j].remove(i)

    def solve_rest(self) -> list[Rational]:
        """The values of the columns that are still open, and 0 for the others."""
        values: list[Rational] = [0] * len(self.rows)
        if size := len(self.open_rows):
            from flint import fmpq_mat

            place = {column: k for k, column in enumerate(self.open_columns)}
            matrix, right = fmpq_mat(size, size), fmpq_mat(size, 1)
            for k, row in enumerate(self.open_rows):
                right[k, 0] = self.right[row]
                for column, entry in self.rows[row].items():
                    matrix[k, place[column]] = entry
            for column, value in zip(place, matrix.solve(right).entries(), strict=True):
                values[column] = value
        return values
