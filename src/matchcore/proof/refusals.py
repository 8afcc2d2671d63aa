"""The two ways in which a result is refused: its proof fails, or its file is malformed."""

from collections.abc import Callable
from contextvars import ContextVar

from matchcore.errors import InputError, ProofError
from matchcore.exact import Index

# Told what a long check is doing, step by step. It may raise to stop it.
watcher: ContextVar[Callable[[str], object]] = ContextVar("watcher", default=len)


def require(holds: object, otherwise: str) -> None:
    """Raise `ProofError` unless `holds`. Unlike `assert`, this survives `python -O`."""
    if not holds:
        raise ProofError(f"The proof fails: {otherwise}.")


def require_increasing(numbers: Index, count: int, what: str) -> None:
    """The numbers must be distinct, in order, and below `count`."""
    in_range = not len(numbers) or (numbers[0] >= 0 and numbers[-1] < count)
    require(in_range and (numbers[1:] > numbers[:-1]).all(), f"{what} are repeated, out of order or unknown")


def expect(holds: object, where: object, wanted: str) -> None:
    if not holds:
        raise InputError(f"{where} must be {wanted}. Correct it, or write the file again.")
