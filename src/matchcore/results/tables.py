"""A result as tables: the one source of its CSV, its workbook and its frames."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

from matchcore.exact import Vector
from matchcore.market import PerPlayer
from matchcore.results.flows import Flows
from matchcore.results.parts import Contracts, Pairs, Transfers

# Not in any table by themselves. A solution puts an estimate's intervals beside its payoffs.
_UNLISTED = ("game", "certificate", "intervals", "other_matching")


class Part:
    """Some fields of a result that belong together. Files and tables show them as the result's own."""


@dataclass(frozen=True)
class Table:
    """Columns of one length. A cell is a `Fraction`, int, float, bool, None, or a player or other text.

    A column named in `labels` holds players, which files know by name even where the label is a number.
    """

    name: str
    columns: Mapping[str, Sequence[Any] | Vector]
    labels: tuple[str, ...] = ("player", "owner", "source", "target")

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))


def tables_of(result: Any) -> list[Table]:
    """A table for each field that is long: numbers per player first, single facts last."""
    players, tables, facts = result.game.parties.players, [], {"kind": result.kind}
    role = result.game.parties.role
    per_player: dict[str, Sequence[Any] | Vector] = {}
    for prefix, name, content in _fields(result):
        if isinstance(content, PerPlayer) and not prefix:
            per_player[name.removesuffix("s")] = content.vector
        elif isinstance(content, Pairs) and prefix + name == "matching":
            tables.append(matching_table(name, result))
        elif (table := _table(prefix + name, content, role)) is not None:
            tables.append(table)
        else:
            facts[prefix + name] = content
    if "bill" in per_player:
        per_player["cost"] = result.game.by_party(result.game.player_costs)
    if per_player and (coalition := getattr(result, "coalition", None)) is not None:
        per_player["in_coalition"] = list(map(set(coalition).__contains__, players))
    first = [Table("players", {role: players, **per_player})] if per_player else []
    return [*first, *sorted(tables, key=lambda table: table.name != "matching"), summary_table(**facts)]


def summary_table(**facts: object) -> Table:
    return Table("summary", {name: [fact] for name, fact in facts.items()})


def subsidy_fact(subsidy: object) -> dict[str, object]:
    """A summary has this column only where a subsidy was included."""
    return {} if subsidy is None else {"subsidy": subsidy}


def record_columns(form: type, records: Sequence[Any]) -> dict[str, list[Any]]:
    """A column for each field of the dataclass `form`."""
    return {each.name: [getattr(record, each.name) for record in records] for each in fields(form)}


def pairs_table(name: str, pairs: Pairs) -> Table:
    game, graph, edges = pairs.game, pairs.game.graph, pairs.edges
    ends = {"source": game.labels(graph.tail[edges]), "target": game.labels(graph.head[edges])}
    return Table(name, {**ends, "weight": graph.weights.take(edges)})


def matching_table(name: str, result: Any) -> Table:
    """With flows, it has what each pair trades and earns."""
    flows = getattr(result, "flows", None)
    return pairs_table(name, result.matching) if flows is None else Table(name, flows.pair_columns())


def _fields(record: Any, prefix: str = "") -> Iterator[tuple[str, str, Any]]:
    """The prefix, name and content of each field that is set. A record within gives its name to its own fields."""
    for name, content in ((each.name, getattr(record, each.name)) for each in fields(record)):
        if content is None or name in _UNLISTED:
            continue
        if is_dataclass(content):
            yield from _fields(content, prefix if isinstance(content, Part) else f"{prefix}{name}_")
        else:
            yield prefix, name, content


def _table(name: str, content: Any, role: str) -> Table | None:
    """None for a single fact."""
    if isinstance(content, Pairs):
        return pairs_table(name, content)
    if isinstance(content, Contracts | Transfers | Flows):
        return Table(name, content.columns())
    if isinstance(content, PerPlayer):
        return Table(name, {role: content.game.players, name: list(content.vector)})
    if not isinstance(content, tuple):
        return None
    if name.endswith(("players", "coalition")):
        return Table(name, {role: content})
    if not content or not is_dataclass(content[0]):
        return Table(name, {name: content})
    columns = record_columns(type(content[0]), content)
    return Table(name, {heading: list(map(_cell, cells)) for heading, cells in columns.items()})


def _cell(content: object) -> object:
    """Pairs, or several players, as one text."""
    if isinstance(content, Pairs):
        return ", ".join(f"{one}–{other}" for one, other in content)
    return ", ".join(str(_cell(each)) for each in content) if isinstance(content, tuple) else content
