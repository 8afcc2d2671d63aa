"""The sizes past which a file is refused, before it can exhaust memory. docs/input.md lists them."""

from collections.abc import Iterator
from contextlib import contextmanager

from matchcore.errors import LimitError
from matchcore.proof.json_values import FREE_UNPACKED_BYTES, MAX_PACKING

MAX_BYTES = 2_000_000_000  # so that a place in a file fits 32 bits
MAX_EDGES = 50_000_000
MAX_PLAYERS = 20_000_000
MAX_CELLS = 250_000_000
MAX_SHEET_CELLS = 30_000_000
MAX_NESTING = 100
# Players that a header may declare beyond those that its file has room to mention.
FREE_PLAYERS = 1_000_000
# Weights that are computed from coordinates, not listed.
MAX_COMPUTED_EDGES = 12_500_000


def at_most(count: int, limit: int, things: str, where: str) -> None:
    if count > limit:
        shown = f"{count:,}" if count < 10**30 else "too many"
        raise LimitError(f"{where}: {shown} {things}, and the limit is {limit:,}. Give a smaller part of the data.")


def unpacked_limit(packed: int) -> int:
    """How many bytes an archive of this size may unpack to."""
    return min(MAX_BYTES, max(FREE_UNPACKED_BYTES, MAX_PACKING * packed))


def arrow_cells(size: int) -> int:
    """How many cells a Parquet or Arrow file of this size may hold. Each takes eight bytes or more to read."""
    return unpacked_limit(size) // 8


def too_deep(where: str) -> LimitError:
    return LimitError(f"{where}: the data is nested more than {MAX_NESTING} levels deep. Check that the file is sound.")


def workbook_memory(size: int) -> int:
    """How many bytes of memory a workbook of this size may take to open."""
    return 500_000_000 + 200 * size


def check_declared(players: int, size: int, where: str) -> None:
    """A header's count of players must be one that a file of this size can plausibly mean."""
    at_most(players, min(MAX_PLAYERS, FREE_PLAYERS + size), "players are declared", where)


@contextmanager
def within_memory(where: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise LimitError(f"{where} needs more memory than there is. Give a smaller part of the data.") from None
