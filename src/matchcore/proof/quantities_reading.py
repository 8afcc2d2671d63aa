"""From the "quantities" of a game's JSON to its `Quantities`."""

from collections.abc import Callable
from typing import Any

import numpy as np

from matchcore.exact import Index, Vector, magnitude
from matchcore.proof.graph import MAX_WEIGHT_DIGITS
from matchcore.proof.json_values import Numbers, all_are, index_of, plain
from matchcore.proof.quantities import NO_LIMIT, Dated, Quantities
from matchcore.proof.refusals import expect
from matchcore.proof.terms import renumbered

ReadNumbers = Callable[[Any, str], Vector]
_FIELDS = ("periods", "net", "amounts", "limits", "dated")
_DATED = ("period", "edge", "weight", "limit")


def listed_quantities(stored: Any, where: str, n: int, earns: Any, numbers: ReadNumbers) -> Quantities:
    """With players and edges as the file lists them. `earns` marks the edges that the graph will keep."""
    known = (
        isinstance(stored, dict) and isinstance(stored.get("amounts"), list | Numbers) and stored.keys() <= {*_FIELDS}
    )
    expect(known, where, f'an object with a list of "amounts", and no fields but {", ".join(_FIELDS)}')
    periods, net = plain(stored.get("periods", [""]), where), stored.get("net", False)
    distinct = all_are(periods, str) and 0 < len(set(periods)) == len(periods)
    expect(distinct, f'{where}: "periods"', "a list of different labels")
    expect(isinstance(net, bool), f'{where}: "net"', "true or false")
    amounts = numbers(stored["amounts"], f'{where}, "amounts"')
    expect(len(amounts) == n * len(periods), f'{where}: "amounts"', "a list of one for each player in each period")
    expect(net or amounts.numerators.min() >= 0, f'{where}: "amounts"', '0 or more, unless "net" is true')
    limits = _limits(stored["limits"], f'{where}, "limits"', len(earns), numbers) if "limits" in stored else None
    named = tuple(periods) if "periods" in stored else None
    dated = _dated(stored["dated"], f'{where}, "dated"', named, earns, numbers) if "dated" in stored else Dated()
    return Quantities(named, amounts, net, limits, dated)


def _limits(stored: Any, where: str, count: int, numbers: ReadNumbers) -> Vector:
    expect(isinstance(stored, list | Numbers) and len(stored) == count, where, f"a list of {count} limits")
    limits = numbers(stored, where)
    none = limits.take(limits.numerators < 0).reduced()
    expect(none.denominator == 1 and (none.numerators == NO_LIMIT).all(), where, f"0 or more, or {NO_LIMIT} for none")
    return limits


def _dated(stored: Any, where: str, periods: tuple[str, ...] | None, earns: Any, numbers: ReadNumbers) -> Dated:
    columns: list[Any] = list(stored.values()) if isinstance(stored, dict) and stored.keys() == {*_DATED} else [None]
    lists = all_are(columns, list, Numbers) and len(set(map(len, columns))) == 1
    expect(lists and periods, where, f"four lists of one length, {', '.join(_DATED)}, in a game with periods")
    period = index_of(stored["period"], f'{where}: "period"', 0, len(periods or ()) - 1)
    edge = index_of(stored["edge"], f'{where}: "edge"', 0, len(earns) - 1)
    expect(earns[edge].all(), f'{where}: "edge"', "a list of edges that have a weight above 0, and are no loops")
    slots = period * len(earns) + edge
    order = np.argsort(slots, kind="stable")
    expect(np.diff(slots[order]).all(), where, "without two entries for one edge in one period")
    limits = _limits(stored["limit"], f'{where}, "limit"', len(slots), numbers)
    return Dated(slots[order], numbers(stored["weight"], f'{where}, "weight"').take(order), limits.take(order))


def as_numbered(listed: Quantities, players: Index, edges: Index, m: int, where: str) -> Quantities:
    """For these players in this order, and these of the `m` listed edges, in lowest terms."""
    moved = renumbered(listed, m, players, edges)
    limits = plain_limits(moved.limits or Vector.zeros(0))
    dated = Dated(moved.dated.slots, moved.dated.weights.reduced(), plain_limits(moved.dated.limits))
    supply = Quantities(
        listed.periods,
        moved.amounts.reduced(),
        listed.net,
        limits if (limits.numerators >= 0).any() else None,
        dated,
    )
    short = all(map(is_short, (supply.amounts, limits, dated.weights, dated.limits)))
    expect(short, where, f"made of lists under {MAX_WEIGHT_DIGITS} digits long, each over one denominator")
    return supply


def plain_limits(limits: Vector) -> Vector:
    """Over the least denominator, with `NO_LIMIT` for every negative one."""
    lowest = Vector(np.maximum(limits.numerators, 0), limits.denominator).reduced()
    return Vector(np.where(limits.numerators < 0, NO_LIMIT, lowest.numerators), lowest.denominator)


def is_short(numbers: Vector) -> bool:
    return bool(max(numbers.denominator, magnitude(numbers.numerators)) < 10**MAX_WEIGHT_DIGITS)
