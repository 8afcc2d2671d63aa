"""Even shares at any capacities: the pairs that must be most uneven are settled first, and the rest in the same way."""

from itertools import count

import numpy as np

from matchcore.deal.shares.blocks import still_open
from matchcore.deal.shares.chains import chain_shares
from matchcore.deal.shares.ledger import Ledger
from matchcore.deal.shares.levels import levelled
from matchcore.deal.shares.routing import routed
from matchcore.exact import Vector

# A round costs a few flows, and may settle only one pair. A part goes on while its pairs × the rounds are below this.
_EFFORT = 2000
# The first round is exact. Later ones stop dividing the unit here, or the denominators of many teams would multiply.
_FINEST = 10**6


def even_shares(ledger: Ledger, *, whole: bool) -> Vector:
    """The tails' shares. The side payments are least in total, and then in each team the distance from halves.

    In a team that needs no side payment, that holds of each block: a part that no one player's leaving would split.
    """
    shares = Vector.zeros(len(ledger.pairs))
    ledger = ledger if whole else ledger.finer(2)
    for done in count():
        branched = ledger.pairs_in_teams_of(ledger.degrees > 2)
        if not branched.all():
            chains = ledger.part(~branched).finer(1 if whole else 2)
            shares = shares.replaced(chains.pairs, Vector(chain_shares(chains), chains.fineness))
        if not branched.any():
            break
        ledger = ledger.part(branched)
        if done:
            team = ledger.team[ledger.tail]
            is_last = np.bincount(team, minlength=ledger.n) * done >= _EFFORT
            ledger, found, settled = levelled(ledger, is_last, whole=whole or ledger.fineness > _FINEST)
            settled |= is_last[team]
        else:  # the least side payments: wherever they leave a player stuck, its side of the cut takes all
            found, stuck = routed(ledger, ledger.weights // 2, ledger.weights)
            settled = stuck[ledger.tail] != stuck[ledger.head]
        shares = shares.replaced(ledger.pairs, Vector(found, ledger.fineness))
        ledger = still_open(ledger, found, settled)
    return shares
