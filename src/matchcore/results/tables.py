"""A result as tables: the one source of its CSV, its workbook and its frames."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from fractions import Fraction
from typing import Any

from matchcore.exact import Vector, text
from matchcore.market import PerPlayer
from matchcore.results.parts import Contracts, Pairs

_SINGULAR = {
    "unrounded_payoffs": "unrounded_payoff",
    "side_payments": "side_payment",
    "payoffs": "payoff",
    "subsidized_payoffs": "subsidized_payoff",
}


class Part:
    """Some fields of a result that belong together. Files and tables show them as the result's own."""


@dataclass(frozen=True)
class Table:
    """Columns of one length. A cell is a `Fraction`, int, float, bool, None, or a player or other text.

    A column named in `labels` holds players, which files know by name even where the label is a number.
    """

    name: str
    columns: Mapping[str, Sequence[Any] | Vector]
    labels: tuple[str, ...] = ("player", "source", "target")

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))


def tables_of(result: Any) -> list[Table]:
    """Every field but the game and the certificate: numbers per player first, single facts last."""
    found = _Found()
    found.add_fields("", result)
    players, tables = result.game.players, []
    if found.per_player:
        columns: dict[str, Sequence[Any] | Vector] = {"player": players, **found.per_player}
        if (coalition := getattr(result, "coalition", None)) is not None:
            columns["in_coalition"] = list(map(set(coalition).__contains__, players))
        tables.append(Table("players", columns))
    summary = {name: [fact] for name, fact in {"kind": result.kind, **found.facts}.items()}
    return [*tables, *sorted(found.tables, key=lambda table: table.name != "matching"), Table("summary", summary)]


def pairs_table(name: str, pairs: Pairs) -> Table:
    game, graph, edges = pairs.game, pairs.game.graph, pairs.edges
    ends = {"source": game.labels(graph.tail[edges]), "target": game.labels(graph.head[edges])}
    return Table(name, {**ends, "weight": graph.weights.take(edges)})


class _Found:
    """Sorts fields into columns per player, tables of their own, and single facts."""

    def __init__(self) -> None:
        self.per_player: dict[str, Vector] = {}
        self.tables: list[Table] = []
        self.facts: dict[str, object] = {}

    def add_fields(self, prefix: str, record: Any) -> None:
        for name, content in _members(record):
            if content is None:
                continue
            if isinstance(content, PerPlayer) and not prefix:
                self.per_player[_SINGULAR.get(name, name)] = content.vector
            elif isinstance(content, Part):
                self.add_fields(prefix, content)
            else:
                self._add(prefix + name, content)

    def _add(self, name: str, content: Any) -> None:
        if isinstance(content, Pairs):
            self.tables.append(pairs_table(name, content))
        elif isinstance(content, Contracts):
            self.tables.append(Table(name, content.columns()))
        elif isinstance(content, Mapping):
            self.tables.append(Table(name, {"player": list(content), **_columns(name, list(content.values()))}))
        elif is_dataclass(content):
            self.add_fields(f"{name}_", content)
        elif isinstance(content, tuple) and name.endswith(("players", "coalition")):
            self.tables.append(Table(name, {"player": content}))
        elif isinstance(content, tuple):
            self.tables.append(Table(name, _columns(name, content)))
        else:
            self.facts[name] = content


def _members(record: Any) -> Iterator[tuple[str, Any]]:
    names = (member.name for member in fields(record) if member.name not in ("game", "certificate"))
    return ((name, getattr(record, name)) for name in names)


def _columns(name: str, rows: Sequence[Any]) -> dict[str, list[Any]]:
    """One column for plain entries, and one for each member of records or mappings."""
    named = [
        dict(_members(row)) if is_dataclass(row) else row if isinstance(row, Mapping) else {name: row} for row in rows
    ]
    headings = dict.fromkeys(heading for row in named for heading in row) or [name]
    return {str(heading): [_cell(row.get(heading)) for row in named] for heading in headings}


def _cell(content: object) -> object:
    """Anything composite as one text."""
    if isinstance(content, Pairs):
        return ", ".join(f"{one}–{other}" for one, other in content)
    if is_dataclass(content):
        content = dict(_members(content))
    if isinstance(content, Mapping):
        return "; ".join(f"{name}: {_spelled(entry)}" for name, entry in content.items())
    return ", ".join(map(_spelled, content)) if isinstance(content, tuple) else content


def _spelled(content: object) -> str:
    return text(content) if isinstance(content, Fraction) else str(_cell(content))
