"""Exact numbers: reading and writing one, and holding many as integer arrays that never overflow."""

from matchcore.exact.arrays import (
    Index,
    Ints,
    Vector,
    aligned,
    dot,
    fitted,
    independent_rows,
    indicator,
    integers,
    joined,
    magnitude,
    products,
    sum_by,
    times,
    total,
)
from matchcore.exact.scalars import Number, decimal_places, exact, text
