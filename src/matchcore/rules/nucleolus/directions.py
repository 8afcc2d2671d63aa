"""The inverse of a simplex basis, as one direction for each variable outside the basis."""

import numpy as np

from matchcore.exact import Index
from matchcore.lp.outcomes import Floats

_FEW = 24  # directions that a pivot changes at once. A change to more is put off
_BLOCK = 32  # changes that are put off, and then made by one matrix product

# BLAS shares a larger product among threads, which wait for each other far longer than it takes if the cores are busy.
_ONE_THREAD = 1 << 18


def mix(amounts: Floats, rows: Floats) -> Floats:
    """amounts @ rows, without BLAS."""
    mixed: Floats = np.einsum("i,ij->j", amounts, rows)
    return mixed


def _subtract_product(matrix: Floats, which: Index, factors: Floats, terms: Floats) -> None:
    """matrix[which] −= factors[:, which].T @ terms, a few rows at a time."""
    step = max(_ONE_THREAD // terms.size, 1)
    for first in range(0, len(which), step):
        some = which[first : first + step]
        matrix[some] -= factors[:, some].T @ terms


class Directions:
    """The rows of a dense matrix, with their last entries as `slopes` and their squared `lengths`."""

    def __init__(self, matrix: Floats) -> None:
        self._matrix = matrix  # less _factors.T @ _terms, in their first _pending rows
        self._factors, self._terms = np.zeros((_BLOCK, len(matrix))), np.zeros((_BLOCK, matrix.shape[1]))
        self._pending = 0
        self.slopes: Floats = matrix[:, -1].copy()
        self.lengths: Floats = np.einsum("ij,ij->i", matrix, matrix)

    def take(self, which: Index) -> Floats:
        ways, factors = self._matrix[which], self._factors[: self._pending, which]
        if len(used := np.flatnonzero(factors.any(axis=1))):
            _subtract_product(ways, np.arange(len(ways)), factors[used], self._terms[used])
        return ways

    def put(self, which: Index | int, way: Floats) -> None:
        self._factors[:, which] = 0
        self._matrix[which], self.slopes[which], self.lengths[which] = way, way[-1], way @ way

    def products(self, places: Index | slice, entries: Floats) -> Floats:
        """Each direction times the vector with these entries."""
        factors, terms = self._factors[: self._pending], self._terms[: self._pending, places]
        return mix(entries, self._matrix[:, places].T) - mix(mix(entries, terms.T), factors)

    def mixed(self, amounts: Floats) -> Floats:
        factors, terms = self._factors[: self._pending], self._terms[: self._pending]
        return mix(amounts, self._matrix) - mix(mix(amounts, factors.T), terms)

    def subtract(self, factors: Floats, way: Floats) -> None:
        """Take a multiple of `way` from each direction."""
        self.slopes -= factors * way[-1]
        if len(touched := factors.nonzero()[0]) <= _FEW:
            self._matrix[touched] -= np.outer(factors[touched], way)
            changed = self.take(touched)
            self.lengths[touched] = np.einsum("ij,ij->i", changed, changed)
            return
        self.lengths += factors * (factors * (way @ way) - 2 * self.products(slice(None), way))
        self._factors[self._pending], self._terms[self._pending] = factors, way
        self._pending += 1
        if self._pending == _BLOCK:
            touched = np.flatnonzero(self._factors.any(axis=0))
            _subtract_product(self._matrix, touched, self._factors, self._terms)
            self._pending = 0
