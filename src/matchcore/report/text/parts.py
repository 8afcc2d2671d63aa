"""Sentences on the pieces that several results hold: pairs, blocking groups and conflicts."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from matchcore.market import Player, counted
from matchcore.report.text.layout import MOST_NAMES, bare, name, names, number, table
from matchcore.results import Claim, Conflict, Group, Pairs


def walk(matching: Pairs, most: int) -> list[tuple[int, int, int]]:
    """The first steps (from, to, edge) along the paths and cycles that the pairs form. A path starts at an end."""
    graph, left = matching.game.graph, matching.edges
    steps: list[tuple[int, int, int]] = []
    here = -1
    while len(left) and len(steps) < most:
        onward = np.flatnonzero((graph.tail[left] == here) | (graph.head[left] == here))
        if not len(onward):
            ends = np.flatnonzero(graph.degrees(left) % 2)
            here = int(ends[0] if len(ends) else graph.tail[left[0]])
            continue
        edge = int(left[onward[0]])
        there = int(graph.tail[edge]) + int(graph.head[edge]) - here
        steps.append((here, there, edge))
        here, left = there, np.delete(left, onward[0])
    return steps


def pairs(matching: Pairs) -> str:
    """Pairs with their weights, in walking order: "Lyon–Nice 120, Nice–Turin 104"."""
    players, weights = matching.game.players, matching.game.graph.weights
    steps = walk(matching, MOST_NAMES)
    shown = ", ".join(f"{name(players[s])}–{name(players[t])} {number(weights[edge])}" for s, t, edge in steps)
    return shown + f", and {counted(len(matching) - len(steps), 'more pair')}" * (len(matching) > len(steps))


def members(players: Sequence[Player], matching: Pairs) -> str:
    """A group's names, in the order in which `pairs` meets them."""
    if not matching.game.is_plain:
        return names(players)
    met = [matching.game.players[player] for step in walk(matching, MOST_NAMES) for player in step[:2]]
    return names(list(dict.fromkeys([*met, *players])))


def blocks(group: Group) -> str:
    """Who gets what, and could earn what instead."""
    who, gets, earns = members(group.players, group.pairs), number(group.gets), number(group.earns)
    if len(group.players) == 1:
        return f"{who} gets {gets} in this split, and can have {earns} by staying out."
    look_alike = "≈" in gets + earns and (group.earns - group.gets) * 10**4 < group.earns
    gain = f", or {number(group.earns - group.gets)} more," if look_alike else ""
    how = f"\n({pairs(group.pairs)})" if 0 < len(group.pairs) <= _most_pairs(group.pairs) else ""
    return f"{who} get {gets} in this split, and can earn {earns}{gain} on their own{how}."


def _most_pairs(matching: Pairs) -> float:
    """Owners are told by their names, and a few of their many pairs would say nothing.

    With quantities, a group's pairs have no amounts to tell.
    """
    if matching.game.supply is not None:
        return 0
    return np.inf if matching.game.ownership is None else MOST_NAMES


def claimant(claim: Claim) -> str:
    return pairs(claim.pairs) if claim.pairs.game.is_plain else names(claim.players)


def conflict_of(conflict: Conflict) -> str:
    """The groups whose claims cannot all be met."""
    if not conflict.groups:
        return (
            f"The conflict: {names(conflict.players)} earn {number(conflict.available)} in the best matching, and the "
            f"others will not pay them more.\nMeeting the claims of all groups among them takes at least "
            f"{number(conflict.claimed)}. The groups are too tangled to list; the certificate proves that sum."
        )
    rows = ([group.earns, _fraction(group.share), claimant(group)] for group in conflict.groups)
    role, earn = conflict.groups[0].pairs.game.parties.role, f"earn {number(conflict.available)} in the best matching"
    limit = f"{names(conflict.players)} {earn}, and the others will not pay them more"
    return (
        f"The conflict: {limit if role == 'player' else f'all owners together {earn}'}.\n"
        f"Each group below can earn its claim on its own.\nCounted as shown, the groups hold no {role} more than once, "
        f"so meeting every claim takes at least {number(conflict.claimed)}, "
        f"which is {number(conflict.claimed - conflict.available)} more than there is.\n\n"
        + table(["claim", "counted", "group"], rows, len(conflict.groups), "group")
    )


def _fraction(share: Fraction) -> str:
    return f"× {share if share.denominator < 1000 else bare(share)}"
