"""What the methods of games and results reach through `hooks`. Each loads only the modules that it needs."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from matchcore.hooks import Options
from matchcore.market import Capacity, Game, Layer, PlayerTable, QuantityTable

if TYPE_CHECKING:
    from matchcore.results import Result


def from_networkx(graph: Any, options: Options, capacity: Capacity | None, default: int | None) -> Game:
    from matchcore.io.draft import Request
    from matchcore.io.layers import game_of
    from matchcore.io.objects import networkx_draft

    request = Request(**options)
    return game_of(networkx_draft(graph, request), request, capacity, default)


def from_frame(frame: Any, options: Options, capacity: Capacity | None, default: int | None) -> Game:
    from matchcore.io.draft import Request
    from matchcore.io.frames import frame_draft
    from matchcore.io.layers import game_of

    request = Request(**options)
    return game_of(frame_draft(frame, request), request, capacity, default)


def from_matrix(
    matrix: Any, rows: Any, columns: Any, options: Options, capacity: Capacity | None, default: int | None
) -> Game:
    from matchcore.io.arrays import array_draft
    from matchcore.io.draft import Request
    from matchcore.io.layers import game_of

    request = Request(**options)
    return game_of(array_draft(matrix, rows, columns, request), request, capacity, default)


def layer(given: PlayerTable, names: Sequence[str], what: str) -> Layer:
    from matchcore.io.draft import Request
    from matchcore.io.layers import read_layer
    from matchcore.io.side.roster import Roster

    return read_layer(given, Roster(names, is_open=True), what, Request())


def quantities(given: PlayerTable, names: Sequence[str]) -> QuantityTable:
    from matchcore.io.draft import Request
    from matchcore.io.quantities import read_quantities
    from matchcore.io.side.roster import Roster

    return read_quantities(given, Roster(names), Request())


def to_networkx(game: Game) -> Any:
    from matchcore.io import objects

    return objects.to_networkx(game)


def game_html(game: Game) -> str:
    from matchcore.report import notebook

    return notebook.game_html(game)


def result_frame(result: "Result", table: str | None, library: str, exact: bool) -> Any:
    from matchcore.io.result_frames import frame_of

    return frame_of(result, table, library, exact)


def result_html(result: "Result") -> str:
    from matchcore.report import notebook

    return notebook.result_html(result)


def result_text(result: "Result", currency: str | None) -> str:
    from matchcore.report.currency import in_currency
    from matchcore.report.text import render

    with in_currency(result.game.currency if currency is None else currency):
        return render(result)
