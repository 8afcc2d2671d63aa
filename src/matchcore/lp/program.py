"""The exact data of a linear program."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index, Vector, joined
from matchcore.lp.vectors import Data, product, spread

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Bounds:
    """Lower and upper bounds. Where there is none, the number is 0."""

    lower: Vector
    upper: Vector
    has_lower: Mask
    has_upper: Mask

    @staticmethod
    def of(count: int, lower: Data | None, upper: Data | None) -> "Bounds":
        return Bounds(
            spread(0 if lower is None else lower, count),
            spread(0 if upper is None else upper, count),
            np.full(count, lower is not None),
            np.full(count, upper is not None),
        )

    def __len__(self) -> int:
        return len(self.has_lower)

    def followed_by(self, more: "Bounds") -> "Bounds":
        return Bounds(
            joined([self.lower, more.lower]),
            joined([self.upper, more.upper]),
            np.concatenate((self.has_lower, more.has_lower)),
            np.concatenate((self.has_upper, more.has_upper)),
        )

    def changed(self, places: Index, new: "Bounds") -> "Bounds":
        has_lower, has_upper = self.has_lower.copy(), self.has_upper.copy()
        has_lower[places], has_upper[places] = new.has_lower, new.has_upper
        lower, upper = self.lower.replaced(places, new.lower), self.upper.replaced(places, new.upper)
        return Bounds(lower, upper, has_lower, has_upper)


@dataclass(frozen=True, eq=False)
class Program:
    """Optimise costs·x, with x within `columns` and A·x within `rows`. A lists each non-zero entry once.

    The exact solver sees one *variable* for each column and then one for each row, whose value is the row's sum.
    """

    maximize: bool
    costs: Vector
    columns: Bounds
    rows: Bounds
    entry_rows: Index
    entry_columns: Index
    coefficients: Vector
    integer: Mask

    @cached_property
    def bounds(self) -> Bounds:
        """The bounds of all variables."""
        return self.columns.followed_by(self.rows)

    @cached_property
    def losses(self) -> Vector:
        """The costs of all variables, turned so that less is better."""
        return joined([-self.costs if self.maximize else self.costs, Vector.zeros(len(self.rows))])

    def with_entries(self, rows: Index, columns: Index, coefficients: Vector) -> "Program":
        """The program with these entries too, in places that have none."""
        rows, columns = np.concatenate((self.entry_rows, rows)), np.concatenate((self.entry_columns, columns))
        coefficients = joined([self.coefficients, coefficients])
        return replace(self, entry_rows=rows, entry_columns=columns, coefficients=coefficients)

    def point(self, values: Vector) -> Vector:
        """The values of all variables, from those of the columns."""
        return joined([values, product(self.entry_rows, self.entry_columns, self.coefficients, values, len(self.rows))])

    def slopes(self, losses: Vector, duals: Vector) -> Vector:
        """The reduced losses of all variables."""
        priced = product(self.entry_columns, self.entry_rows, self.coefficients, duals, len(self.columns))
        return losses - joined([priced, -duals])
