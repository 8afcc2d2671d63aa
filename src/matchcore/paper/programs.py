"""What the paper's linear programs share: a limit on size, and writing them to a file."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from matchcore.errors import InputError, LimitError
from matchcore.files import PathLike, format_named, write_whole
from matchcore.lp import Model
from matchcore.lp.files import ProgramNames, ProgramWriter
from matchcore.market import counted
from matchcore.work import limited_to, progress

MAX_VARIABLES = 2_000_000
MAX_ROWS = 2_000_000


@dataclass(frozen=True)
class Size:
    """How large a linear program is. A bound on one variable is not counted as a row."""

    variables: int
    rows: int

    @property
    def buildable(self) -> bool:
        """Whether it is within the limit of 2 million variables and 2 million rows."""
        return self.variables <= MAX_VARIABLES and self.rows <= MAX_ROWS

    def __str__(self) -> str:
        return f"{counted(self.variables, 'variable')} and {counted(self.rows, 'row')}"


def require_buildable(size: Size, what: str, instead: str) -> None:
    if not size.buildable:
        raise LimitError(f"{what} has {size}, and the limit is {Size(MAX_VARIABLES, MAX_ROWS)}. {instead}")


def format_of(path: PathLike) -> str:
    """The format that the extension names: "lp" or "mps"."""
    if (chosen := format_named(path)) not in ("lp", "mps"):
        raise InputError(f"{path}: a model is written as LP or MPS. End the name in .lp or .mps.")
    return chosen


class WritableProgram:
    """A linear program that other solvers can read. Its names are made only when it is written."""

    def __init__(self, model: Model, names: Callable[[], ProgramNames]) -> None:
        self._model = model
        self._names = names

    @property
    def size(self) -> Size:
        return Size(self._model.column_count, self._model.row_count)

    def write(self, path: PathLike, *, time_limit: float | None = None) -> int:
        """Write a CPLEX LP (.lp) or free MPS (.mps) file, all or nothing. Returns how many numbers were rounded.

        An MPS file always minimises: a maximum becomes the minimum of the negated objective, as its comments say.
        After `time_limit` seconds it raises `LimitError`.
        """
        as_lp = format_of(path) == "lp"
        with limited_to(time_limit):
            writer = ProgramWriter(self._model.program, self._names())
            write_whole(path, _pieces(writer.lp() if as_lp else writer.mps()))
        return writer.rounded

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.size}>"


def _pieces(lines: Iterator[str]) -> Iterator[bytes]:
    while batch := list(islice(lines, 10_000)):
        progress("writing the model")
        yield ("\n".join(batch) + "\n").encode("ascii")


def numbered(stem: str, count: int) -> list[str]:
    return [f"{stem}_{number}" for number in range(count)]
