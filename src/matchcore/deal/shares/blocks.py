"""What stays open when some shares are settled, in parts that can be evened out each by itself."""

from dataclasses import replace

import numpy as np

from matchcore.deal.shares.ledger import Ledger, Mask
from matchcore.exact import Index, Ints, sum_by


def still_open(ledger: Ledger, shares: Ints, settled: Mask) -> Ledger:
    """The other pairs, which must leave no team with both a player that is short and one that is paid too much.

    In a team that is paid exactly, shares move only around cycles, so a player gets a copy in each block that it is in.
    A team that is short is mirrored: with tails and heads swapped, the same shares pay it as much too much.
    """
    unpaid, kept = ledger.unpaid(shares), ~settled
    rest = Ledger(ledger.pairs[kept], ledger.tail[kept], ledger.head[kept], ledger.weights[kept], unpaid)
    exact, mirrored = ~rest.pairs_in_teams_of(unpaid != 0), rest.pairs_in_teams_of(unpaid > 0)
    block = np.zeros(len(rest.pairs), dtype=np.int64)
    block[exact] = _blocks(rest.part(exact))
    ends = np.where(mirrored, rest.head, rest.tail), np.where(mirrored, rest.tail, rest.head)
    copies, number = np.unique(np.tile(block, 2) * ledger.n + np.concatenate(ends), return_inverse=True)
    received = sum_by(number, np.concatenate((shares[kept], rest.weights - shares[kept])), len(copies))
    tail, head = number.reshape(2, -1)
    owed = received - np.abs(unpaid[copies % ledger.n])
    return replace(rest, tail=tail, head=head, owed=owed, fineness=ledger.fineness)


def _blocks(ledger: Ledger) -> Index:
    """For each pair, a number that it shares with just those that lie on a cycle with it. By depth-first search."""
    partner = ledger.ends[ledger.ends_by_player ^ 1].tolist()
    cursor, stop = ledger.first_ends.tolist(), (ledger.first_ends + ledger.degrees).tolist()
    depth, highest, parent = (
        [-1] * ledger.n,
        [0] * ledger.n,
        [-1] * ledger.n,
    )  # highest: the least depth seen from below
    order = []
    for root in range(ledger.n):
        player = root if depth[root] < 0 else -1
        depth[root] = max(depth[root], 0)
        while player >= 0:
            if cursor[player] == stop[player]:
                player, child = parent[player], player
                if player >= 0:
                    highest[player] = min(highest[player], highest[child])
                continue
            other = partner[cursor[player]]
            cursor[player] += 1
            if depth[other] < 0:
                parent[other], depth[other], highest[other] = player, depth[player] + 1, depth[player]
                order.append(player := other)
            elif depth[other] < highest[player]:
                highest[player] = depth[other]
    block = list(range(ledger.n))  # of the pair from each player up to its parent
    for player in order:
        if highest[player] < depth[parent[player]]:
            block[player] = block[parent[player]]
    depths = np.array(depth, dtype=np.int64)
    lower = np.where(depths[ledger.tail] > depths[ledger.head], ledger.tail, ledger.head)
    return np.asarray(np.array(block, dtype=np.int64)[lower])
