"""How a game or a result reaches `api/`, far above it, for the methods that convert or display it.

Importing any module of the package runs `matchcore/__init__.py` first, which registers the implementation. So the
methods also work on an object that a fresh process has just unpickled.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol, TypeVar

GameT = TypeVar("GameT")
Options = Mapping[str, Any]  # of `matchcore.read`, by name


class Conveniences(Protocol[GameT]):
    """The methods of `Game` and `Result` document these."""

    def from_networkx(self, graph: Any, options: Options, capacity: Any, default: int | None) -> GameT: ...
    def from_frame(self, frame: Any, options: Options, capacity: Any, default: int | None) -> GameT: ...
    def from_matrix(
        self, matrix: Any, rows: Any, columns: Any, options: Options, capacity: Any, default: int | None
    ) -> GameT: ...
    def layer(self, given: Any, names: Sequence[str], what: str) -> Any: ...
    def quantities(self, given: Any, names: Sequence[str]) -> Any: ...
    def to_networkx(self, game: GameT) -> Any: ...
    def game_html(self, game: GameT) -> str: ...
    def result_frame(self, result: Any, table: str | None, library: str, exact: bool) -> Any: ...
    def result_html(self, result: Any) -> str: ...
    def result_text(self, result: Any, currency: str | None) -> str: ...


_load: Callable[[], Conveniences[Any]]


def register(load: Callable[[], Conveniences[Any]]) -> None:
    global _load
    _load = load


def conveniences() -> Conveniences[Any]:
    return _load()
