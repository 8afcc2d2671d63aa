"""Exact numbers: reading and writing one, and holding many as integer arrays that never overflow."""

from matchcore.exact.arrays import Index, Ints, Vector, dot, fitted, integers, magnitude, sum_by, times, total
from matchcore.exact.scalars import Number, exact, text
