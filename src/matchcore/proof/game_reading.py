"""From the JSON of a game, which every result holds, to its graph."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.proof.graph import (
    LONGEST_SIGN,
    MAX_CAPACITY,
    MAX_WEIGHT_DIGITS,
    Graph,
    NamedGraph,
    is_sign,
    name_order,
    ownership_of,
)
from matchcore.proof.json_values import Numbers, all_are, index_of, plain, vector_of
from matchcore.proof.quantities import Quantities
from matchcore.proof.quantities_reading import as_numbered, is_short, listed_quantities
from matchcore.proof.refusals import expect
from matchcore.proof.saved import FORMAT

_OPTIONAL = ("first_side", "owners", "costs", "quantities", "from_joint_costs", "currency", "$schema")
_FIELDS = ("format", "kind", "players", "capacity", "edges", *_OPTIONAL)
_COLUMNS = ("source", "target", "weight")


class ListedGame(NamedTuple):
    names: list[str]
    capacity: Index
    one: Index
    other: Index
    weights: Vector
    first_side: Index | None
    owners: list[str] | None
    costs: Vector | None
    currency: str | None
    from_joint_costs: bool
    supply: Quantities | None


def listed_game(stored: Any, where: str, numbers: Callable[[Any, str], Vector] = vector_of) -> ListedGame:
    """The fields of a game, in the order of its file."""
    expect(isinstance(stored, dict) and stored.get("kind") == "game", f'{where}: "kind"', '"game"')
    known = type(stored.get("format")) is int and 1 <= stored["format"] <= FORMAT
    expect(known, f'{where}: "format"', f"{FORMAT}, which this matchcore reads. Upgrade it for a later one")
    unknown = sorted(stored.keys() - _FIELDS)
    expect(not unknown, f"{where}: the field {str(unknown[:1])[1:-1]:.60}", f"one of {', '.join(_FIELDS)}")
    names, edges, capacity = plain(stored.get("players"), where), stored.get("edges"), stored.get("capacity")
    distinct = all_are(names, str) and 0 < len(set(names)) == len(names)
    expect(distinct, f'{where}: "players"', "a list of different names")
    n = len(names)
    columns: list[Any] = list(edges.values()) if isinstance(edges, dict) and edges.keys() == {*_COLUMNS} else [None]
    lists = all_are(columns, list, Numbers) and len(set(map(len, columns))) == 1
    expect(lists, f'{where}: "edges"', 'three lists of one length: "source", "target" and "weight"')
    one, other = (index_of(edges[end], f'{where}: "{end}"', 0, n - 1) for end in _COLUMNS[:2])
    if "quantities" in stored:
        alone = "capacity" not in stored and not stored.get("from_joint_costs")
        expect(alone, f'{where}: a game with "quantities"', 'without "capacity" and "from_joint_costs"')
        capacity = 1
    for_each = isinstance(capacity, list | Numbers)
    capacity = index_of(capacity if for_each else [capacity], f'{where}: "capacity"', 0, MAX_CAPACITY)
    capacity = capacity if for_each else np.repeat(capacity, n)
    expect(len(capacity) == n, f'{where}: "capacity"', "a whole number, or a list of one for each player")
    side = None
    if "first_side" in stored:
        is_first = np.bincount(index_of(stored["first_side"], f'{where}: "first_side"', 0, n - 1), minlength=n) > 0
        expect((is_first[one] != is_first[other]).all(), f'{where}: "first_side"', "a list of one end of each edge")
        side = np.flatnonzero(is_first)
    owners = plain(stored["owners"], where) if "owners" in stored else None
    named = "owners" not in stored or (all_are(owners, str) and len(owners or ()) == n)
    expect(named, f'{where}: "owners"', "a list of one name for each player")
    costs = numbers(stored["costs"], f'{where}, "costs"') if "costs" in stored else None
    priced = costs is None or (len(costs) == n and costs.numerators.min() >= 0)
    expect(priced, f'{where}: "costs"', "a list of one amount for each player, 0 or more")
    currency, is_joint = stored.get("currency"), stored.get("from_joint_costs", False)
    sign = f"a sign of 1 to {LONGEST_SIGN} printable characters, with no digit"
    expect("currency" not in stored or is_sign(currency), f'{where}: "currency"', sign)
    possible = is_joint is False or (is_joint is True and costs is not None and capacity.max() <= 1)
    expect(possible, f'{where}: "from_joint_costs"', "false, or true in a game with costs and no capacity above 1")
    weights = numbers(edges["weight"], f'{where}, "weight"')
    supply = None
    if "quantities" in stored:
        earns = (one != other) & (weights.numerators > 0)
        supply = listed_quantities(stored["quantities"], f'{where}, "quantities"', n, earns, numbers)
    return ListedGame(names, capacity, one, other, weights, side, owners, costs, currency, is_joint, supply)


def read_game(stored: Any, where: str) -> NamedGraph:
    """The game as certificates number it. Loops and edges of weight 0 or less earn nothing, and are left out."""
    listed = listed_game(stored, where)
    order = name_order(listed.names)
    names, rank = tuple(map(listed.names.__getitem__, order)), np.argsort(order, kind="stable")
    one, other = rank[listed.one], rank[listed.other]
    keys = np.minimum(one, other) * len(names) + np.maximum(one, other)
    kept = np.argsort(keys, kind="stable")
    expect(np.diff(keys[kept]).all(), f'{where}: "edges"', "different pairs")
    kept = kept[((one != other) & (listed.weights.numerators > 0))[kept]]
    weights = listed.weights.take(kept).reduced()
    expect(is_short(weights), f'{where}: "weight"', f"under {MAX_WEIGHT_DIGITS} digits long, over one denominator")
    arrays = (array.astype(np.int32) for array in (listed.capacity[order], *np.divmod(keys[kept], len(names))))
    side = None if listed.first_side is None else tuple(names[i] for i in np.sort(rank[listed.first_side]).tolist())
    ownership = None if listed.owners is None else ownership_of(list(map(listed.owners.__getitem__, order)))
    costs = None if listed.costs is None else listed.costs.take(np.array(order))
    graph = Graph(next(arrays), next(arrays), next(arrays), weights)
    supply = listed.supply and as_numbered(listed.supply, np.array(order), kept, len(keys), f'{where}, "quantities"')
    return NamedGraph(names, names, side, graph, ownership, costs, listed.currency, listed.from_joint_costs, supply)
