"""A linear program as text for other solvers: the CPLEX LP format, and free MPS."""

import json
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Context
from fractions import Fraction
from itertools import pairwise

import numpy as np

from matchcore.errors import LimitError
from matchcore.exact import Index, Vector, aligned, fitted, magnitude, products, text
from matchcore.lp.program import Program

INFINITY = 10**20  # HiGHS, SCIP and CPLEX take a number of this size for infinite
LONGEST_NUMBER = 25  # CBC refuses an MPS file with more than 23 digits after a point
LONGEST_NAME = 40
LARGEST_FACTOR = 10**6
# A sum is broken once it passes this width. With the lengths above, no line has more than 255 characters.
LINE_WIDTH = 80
COMMENT_WIDTH = 200

OBJECTIVE = "objective"
NEGATED = (
    "MPS has no maximum that all solvers read, so this file minimises the NEGATED objective. "
    "The best point is the same; negate the optimum that a solver reports."
)


@dataclass(frozen=True)
class ProgramNames:
    """What a file calls the columns and rows, all legal and distinct, and the ASCII comments that it starts with."""

    columns: Sequence[str]
    rows: Sequence[str]
    comments: Sequence[str] = ()


def legal_names(prefix: str, names: Sequence[str]) -> list[str]:
    """Distinct names of ASCII letters, digits and underscores. A name that is such already keeps its spelling.

    >>> legal_names("p_", ["Zoë", "Zoe", "a + b"])
    ['p_Zoe_2', 'p_Zoe', 'p_a_b']
    """
    stems = []
    for name in names:
        bare = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
        stems.append(re.sub(r"\W+", "_", bare, flags=re.ASCII)[: LONGEST_NAME - 10])
    taken = {stem for stem, name in zip(stems, names, strict=True) if stem == name}
    copies: dict[str, int] = {}
    legal = []
    for stem, name in zip(stems, names, strict=True):
        chosen = stem
        while stem != name and chosen in taken:
            copies[stem] = copies.get(stem, 1) + 1
            chosen = f"{stem}_{copies[stem]}"
        taken.add(chosen)
        legal.append(prefix + chosen)
    return legal


def quoted(name: str) -> str:
    """A user's text as a JSON string, which cannot end a comment or be read as anything else."""
    return json.dumps(name, ensure_ascii=True)


class ProgramWriter:
    """Writes a program whose variables are continuous, and whose rows are equations or have one bound.

    Neither format has fractions. A row that holds one is multiplied out; what is still too long is rounded, and
    `rounded` counts those numbers.
    """

    def __init__(self, program: Program, names: ProgramNames) -> None:
        rows = program.rows
        equal = rows.has_lower & rows.has_upper
        if program.integer.any() or not (rows.has_lower | rows.has_upper).all():
            raise ValueError("Integer columns and free rows cannot be written.")
        if rows.lower.take(equal) != rows.upper.take(equal):
            raise ValueError("Rows with a range cannot be written.")
        self.program, self.names, self.rounded = program, names, 0
        self._senses: list[str] = np.where(equal, "E", np.where(rows.has_lower, "G", "L")).tolist()
        sides, coefficients = _without_fractions(program)
        self._sides, self._coefficients = self._texts(sides), self._texts(coefficients)
        self._costs = self._texts(program.costs)
        self._lower, self._upper = self._texts(program.columns.lower), self._texts(program.columns.upper)

    def lp(self) -> Iterator[str]:
        """The lines of an LP file."""
        program, columns = self.program, self.names.columns
        yield from self._comments("\\")
        yield "Maximize" if program.maximize else "Minimize"
        # A column in no row is named here, at no cost, or the readers would not have it.
        unused = np.bincount(program.entry_columns, minlength=len(columns)) == 0
        named = np.flatnonzero(unused | (program.costs.numerators != 0)).tolist()
        yield f" {OBJECTIVE}: {self._sum([(self._costs[column], columns[column]) for column in named])}"
        yield "Subject To"
        signs = {"E": "=", "G": ">=", "L": "<="}
        for row, entries in enumerate(self._grouped(program.entry_rows, program.entry_columns, len(program.rows))):
            terms = self._sum([(number, columns[column]) for number, column in entries])
            yield f" {self.names.rows[row]}: {terms} {signs[self._senses[row]]} {self._sides[row]}"
        yield "Bounds"
        for name, lower, upper in self._unusual_bounds():
            yield f" {name} free" if lower is upper is None else f" {lower or '-inf'} <= {name} <= {upper or '+inf'}"
        yield "End"

    def mps(self) -> Iterator[str]:
        """The lines of a free MPS file. It always minimises: CBC ignores the section OBJSENSE, and GLPK refuses it."""
        program, rows = self.program, self.names.rows
        yield from self._comments("*", *[NEGATED] * program.maximize)
        yield "NAME matchcore"
        yield from ("ROWS", f" N {OBJECTIVE}")
        yield from (f" {sense} {name}" for sense, name in zip(self._senses, rows, strict=True))
        yield "COLUMNS"
        grouped = self._grouped(program.entry_columns, program.entry_rows, len(program.columns))
        losses = map(_opposite, self._costs) if program.maximize else self._costs
        for name, loss, entries in zip(self.names.columns, losses, grouped, strict=True):
            if loss != "0" or not entries:
                yield _card("", name, OBJECTIVE, loss)
            yield from (_card("", name, rows[row], number) for number, row in entries)
        yield "RHS"
        yield from (_card("", "RHS", name, side) for name, side in zip(rows, self._sides, strict=True) if side != "0")
        yield "BOUNDS"
        for name, lower, upper in self._unusual_bounds():
            yield _card("LO" if lower else "MI" if upper else "FR", "BOUND", name, lower or "")
            if upper:
                yield _card("UP", "BOUND", name, upper)
        yield "ENDATA"

    def _comments(self, mark: str, *warnings: str) -> Iterator[str]:
        rounding = [f"Numbers rounded to 17 digits: {self.rounded}."] if self.rounded else []
        for comment in (*warnings, *self.names.comments, *rounding):
            for start in range(0, len(comment), COMMENT_WIDTH):
                yield f"{mark} {comment[start : start + COMMENT_WIDTH]}"

    def _grouped(self, lines: Index, others: Index, count: int) -> Iterator[list[tuple[str, int]]]:
        """For each row (or column), its coefficients with their columns (or rows)."""
        order = np.lexsort((others, lines))
        numbers, others = np.array(self._coefficients, dtype=object)[order], others[order]
        for start, end in pairwise(np.searchsorted(lines[order], np.arange(count + 1)).tolist()):
            yield list(zip(numbers[start:end].tolist(), others[start:end].tolist(), strict=True))

    def _sum(self, terms: list[tuple[str, str]]) -> str:
        lines = [""]
        for number, name in terms or [("0", self.names.columns[0])]:
            sign, size = ("-", number[1:]) if number[0] == "-" else ("+", number)
            if len(lines[-1]) > LINE_WIDTH:
                lines.append("  ")
            lines[-1] += f" {sign} {name}" if size == "1" else f" {sign} {size} {name}"
        return "\n".join(lines)[1:].removeprefix("+ ")

    def _unusual_bounds(self) -> Iterator[tuple[str, str | None, str | None]]:
        """The columns that are not simply at least 0."""
        bounds = self.program.columns
        for column in np.flatnonzero(~bounds.has_lower | bounds.has_upper | (bounds.lower.numerators != 0)).tolist():
            lower = self._lower[column] if bounds.has_lower[column] else None
            yield self.names.columns[column], lower, self._upper[column] if bounds.has_upper[column] else None

    def _texts(self, vector: Vector) -> list[str]:
        if magnitude(vector.numerators) >= INFINITY * vector.denominator:
            raise LimitError(
                "The model holds a number of 1e20 or more, which solvers read as infinite. Use a larger unit."
            )
        distinct, places, counts = np.unique(vector.numerators, return_inverse=True, return_counts=True)
        written = []
        for number, count in zip(Vector(distinct, vector.denominator), counts.tolist(), strict=True):
            exactly = text(number)
            if "/" in exactly or len(exactly) > LONGEST_NUMBER:
                exactly = f"{Context(prec=17).divide(number.numerator, number.denominator):g}"
                self.rounded += count * (Fraction(exactly) != number)
            written.append(exactly)
        return list(np.array(written, dtype=object)[places])


def _opposite(number: str) -> str:
    return number if number == "0" else number[1:] if number[0] == "-" else f"-{number}"


def _card(kind: str, first: str, second: str, number: str) -> str:
    """A line of MPS. Short names fall in the columns of fixed MPS, for readers that guess between the two."""
    return f" {kind:2} {first:8}  {second:8}  {number}".rstrip()


def _without_fractions(program: Program) -> tuple[Vector, Vector]:
    """Right-hand sides and coefficients, with each row multiplied by a small number that makes its decimals end."""
    rows, coefficients = program.rows, program.coefficients
    lower, upper, common = aligned(rows.lower, rows.upper)
    sides = Vector(np.where(rows.has_lower, lower, upper), common)
    factors = [1] * len(rows)
    for owners, vector in ((np.arange(len(rows)), sides), (program.entry_rows, coefficients)):
        endless = vector.denominator // math.gcd(vector.denominator, 10 ** vector.denominator.bit_length())
        for place in np.flatnonzero(fitted(vector.numerators, max(endless, magnitude(vector.numerators))) % endless):
            needed = Fraction(int(vector.numerators[place]), endless).denominator
            factors[owners[place]] = math.lcm(factors[owners[place]], needed)
    small = np.array([factor if factor <= LARGEST_FACTOR else 1 for factor in factors], dtype=np.int64)
    return _multiplied(sides, small), _multiplied(coefficients, small[program.entry_rows])


def _multiplied(vector: Vector, factors: Index) -> Vector:
    return Vector(products(vector.numerators, factors), vector.denominator)
