"""What a graph file stores with each player."""

from collections.abc import Iterator
from typing import NamedTuple

from matchcore.market import Game, owner_names


class NodeColumn(NamedTuple):
    key: str
    kind: str  # "integer", "double" or "string"
    cells: list[str]  # one for each player


def node_attributes(game: Game) -> Iterator[dict[str, int]]:
    """Each player's capacity, and its side if there are two."""
    first = None if game.first_side is None else set(game.locate(game.first_side).tolist())
    for number, capacity in enumerate(game.graph.capacity.tolist()):
        yield {"capacity": capacity} if first is None else {"capacity": capacity, "bipartite": int(number not in first)}


def node_columns(game: Game) -> list[NodeColumn]:
    """Those as text, and the owners and costs. Costs are strings if one has no finite decimal."""
    nodes = list(node_attributes(game))
    columns = [NodeColumn(key, "integer", [str(node[key]) for node in nodes]) for key in nodes[0]]
    if game.ownership is not None:
        columns.append(NodeColumn("owner", "string", owner_names(game)))
    if game.player_costs is not None:
        costs = game.player_costs.texts()
        columns.append(NodeColumn("cost", "string" if "/" in "".join(costs) else "double", costs))
    return columns
