"""A maximum flow in shares: a player that is short takes more from its pairs, until those paid too much have given."""

import numpy as np

from matchcore.deal.shares.ledger import Ledger, Mask, running_sums
from matchcore.exact import Index, Ints, fitted
from matchcore.work import progress


def routed(ledger: Ledger, shares: Ints, most: Ints) -> tuple[Ints, Mask]:
    """Shares that leave the least unpaid, where neither side of a pair takes more than `most`; and who is stuck.

    The stuck hold all that is unpaid, and take the most from each pair with the others. This is push-relabel in
    waves: each finds every player's distance from one who can give, and passes the shortfalls on, the farthest first.
    """
    bound = 2 * ledger.turnover
    unpaid = fitted(ledger.unpaid(shares), bound).copy()
    room = fitted(np.column_stack((most - shares, most - (ledger.weights - shares))).ravel(), bound)  # at each end
    while (unpaid > 0).any():
        progress("evening out the contracts")
        layers, reached = _ways(ledger, unpaid, room > 0)
        if not (unpaid[reached] > 0).any():
            return most - room[0::2], ~reached
        for ends in reversed(layers):
            _pass_on(ledger, ends[unpaid[ledger.ends[ends]] > 0], unpaid, room)
    return most - room[0::2], np.zeros(ledger.n, dtype=np.bool_)


def _ways(ledger: Ledger, unpaid: Ints, has_room: Mask) -> tuple[list[Index], Mask]:
    """For each distance, the ends at which a player can take from a nearer one; and the players that have a way."""
    reached, is_short = unpaid < 0, unpaid > 0
    layers, frontier, waiting = [], np.flatnonzero(reached), np.count_nonzero(is_short)
    while len(frontier) and waiting:
        counts = ledger.degrees[frontier]
        places = np.arange(counts.sum()) + np.repeat(ledger.first_ends[frontier] - (np.cumsum(counts) - counts), counts)
        ends = ledger.ends_by_player[places] ^ 1
        ends = ends[has_room[ends] & ~reached[ledger.ends[ends]]]
        ends = ends[np.argsort(ledger.ends[ends], kind="stable")]
        players = ledger.ends[ends]
        frontier = players[np.searchsorted(players, players) == np.arange(len(players))]
        reached[frontier] = True
        waiting -= np.count_nonzero(is_short[frontier])
        layers.append(ends)
    return layers, reached


def _pass_on(ledger: Ledger, ends: Index, unpaid: Ints, room: Ints) -> None:
    """Each player takes what it lacks at these ends, one after the other. They are sorted by player."""
    if not len(ends):
        return
    players, free = ledger.ends[ends], room[ends]
    before = running_sums(free, np.searchsorted(players, players)) - free
    taken = np.minimum(np.maximum(unpaid[players] - before, 0), free)
    room[ends] -= taken
    room[ends ^ 1] += taken
    np.subtract.at(unpaid, players, taken)
    np.add.at(unpaid, ledger.ends[ends ^ 1], taken)
