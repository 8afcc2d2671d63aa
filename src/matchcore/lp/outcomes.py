"""What a solve returns."""

from dataclasses import dataclass
from enum import Enum
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Vector

Floats = NDArray[np.float64]


class Status(Enum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    STOPPED = "stopped"  # a MIP reached its time limit
    UNKNOWN = "unknown"  # floating point could not tell; never the status of an exact solve


@dataclass(frozen=True, eq=False)
class Optimum:
    """An answer proved in exact arithmetic.

    A dual is the objective's rate of change with its row's bound, and `reduced_costs` is c − Aᵀ·duals.
    If the program is infeasible, `duals` and `reduced_costs` (then −Aᵀ·duals) are a Farkas ray: positive on lower
    bounds, negative on upper bounds, and with a positive weighted sum of those bounds.
    If it is unbounded, `values` is a direction in which the objective improves for ever.
    """

    status: Status
    objective: Fraction
    values: Vector
    duals: Vector
    reduced_costs: Vector


@dataclass(frozen=True, eq=False)
class FloatSolution:
    """A floating-point answer, to guide a search. Numbers beyond the range of a float are infinite."""

    status: Status
    objective: float
    values: Floats
    duals: Floats


@dataclass(frozen=True, eq=False)
class Incumbent:
    """The best point that a MIP search found, and the solver's bound on all others. Both rest on floating point."""

    status: Status
    values: Floats | None  # integer columns are rounded
    objective: Fraction | None
    bound: Fraction | None
    resolution: Fraction  # where columns lie between 0 and 1, the solver's tolerances may hide this much beyond `bound`
