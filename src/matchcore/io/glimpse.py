"""What the readers see of a game's file on their way, kept for a page that shows it and asks about it.

It is taken while the file is read, since opening a large workbook again would double the time.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

ROWS, CELLS = 8, 40


@dataclass
class Glimpse:
    rows: list[tuple[int, list[str]]] = field(default_factory=list)  # the first, each with its number in the file
    roles: Mapping[int, str] = field(default_factory=dict)  # what the column at each position was taken for
    offers: dict[str, dict[str, str]] = field(default_factory=dict)  # the values that an option can take, and names
    side_table: str = ""  # while one is being read: what its entries are, such as "owner"


_current: ContextVar[Glimpse | None] = ContextVar("glimpse", default=None)


@contextmanager
def glimpsing() -> Iterator[Glimpse]:
    """The glimpse fills as the block reads, and keeps what it has if the file is refused. Nested blocks share one."""
    token = _current.set(glimpse := _current.get() or Glimpse())
    try:
        yield glimpse
    finally:
        _current.reset(token)


def see_rows(rows: Callable[[], Iterable[tuple[int, list[str]]]]) -> None:
    if glimpse := _current.get():
        glimpse.rows = list(rows())


def see_text(content: bytes) -> None:
    start = content[: 1 << 14]
    see_rows(lambda: enumerate(([line] for line in start.decode(errors="ignore").splitlines()[:ROWS]), 1))


def see_roles(roles: Mapping[int, str]) -> None:
    if glimpse := _current.get():
        glimpse.roles = roles


def see_side_table(what: str) -> None:
    if glimpse := _current.get():
        glimpse.side_table = what


def offer(argument: str, named_values: Iterable[tuple[str, str]]) -> None:
    """It takes the place of an earlier offer, so a refusal can narrow that to the values in doubt."""
    if glimpse := _current.get():
        glimpse.offers[argument] = dict(named_values)
