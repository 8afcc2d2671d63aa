"""The least distance from halves at which a team's shares can pay everyone in full, by Newton's method on cuts.

A team's *level* bounds the difference between the two shares of each pair. Where the flow gets stuck, a region needs
more than its border allows, and the level rises until that border suffices. The last such border is tight.
"""

import math
from typing import NamedTuple

import numpy as np

from matchcore.deal.shares.ledger import Ledger, Mask
from matchcore.deal.shares.routing import routed
from matchcore.exact import Index, Ints, fitted, sum_by, times
from matchcore.kernel import components

_FIRST_STAGE = 16  # a gradual rise starts at this fraction of the first level that is seen to be needed


class Levelled(NamedTuple):
    ledger: Ledger  # the one given, or a finer one
    shares: Ints
    settled: Mask  # the pairs of each team's tight border, or all its pairs if halves serve


class Borders(NamedTuple):
    """The pairs between the others and the regions that are short."""

    pairs: Index
    region: Index  # of each of these pairs
    weights: Ints  # likewise
    team: Index  # of each region
    wanted: Ints  # by each region, from its border in all

    def surplus(self, levels: Ints) -> Ints:
        return np.asarray(sum_by(self.region, _most(self.weights, levels[self.region]), len(self.team)) - self.wanted)

    def least_levels(self) -> Ints:
        too_low, enough = np.zeros((2, len(self.team)), dtype=self.weights.dtype)
        np.maximum.at(enough, self.region, self.weights)
        while (enough - too_low > 1).any():
            middle = (too_low + enough + 1) // 2
            suffices = self.surplus(middle) >= 0
            too_low, enough = np.where(suffices, too_low, middle), np.where(suffices, middle, enough)
        return np.asarray(enough)


def levelled(ledger: Ledger, gradual: Mask, *, whole: bool) -> Levelled:
    """Each team must earn enough to leave nobody short. Unless the shares are to be `whole`, weights must be even.

    The level of a `gradual` team doubles on its way up, which keeps most of its pairs far below the last level.
    """
    shares, levels = ledger.weights // 2, np.zeros(ledger.n, dtype=ledger.weights.dtype)
    team, tight = ledger.team[ledger.tail], np.ones(len(ledger.tail), dtype=np.bool_)
    while True:
        most = _most(ledger.weights, levels[team])
        shares, stuck = routed(ledger, shares, most)
        if not stuck.any():
            return Levelled(ledger, shares, tight)
        borders = _borders(ledger, shares, most, stuck)
        needed = borders.least_levels()
        if not whole:  # stop short of a level that is not whole, and count in finer units once nothing else helps
            surplus = borders.surplus(needed)
            slope = surplus - borders.surplus(needed - 2)
            needed = np.where(surplus > 0, needed - 2, needed)
            if (needed == levels[borders.team]).all():
                factor = math.lcm(*set((slope // np.gcd(slope, surplus)).tolist()))
                ledger, shares = ledger.finer(factor), times(shares, factor)
                levels = times(levels, factor).astype(ledger.weights.dtype)
                continue
        raised = levels.copy()
        np.maximum.at(raised, borders.team, needed)
        tight[(raised > levels)[team]] = False
        decides = (needed == raised[borders.team]) & (needed > levels[borders.team])
        tight[borders.pairs[decides[borders.region]]] = True
        stage = 2 * np.maximum(levels, raised // (2 * _FIRST_STAGE) + 1)
        levels = np.where(gradual, np.minimum(raised, stage), raised)


def _most(weights: Ints, levels: Ints) -> Ints:
    """The larger share that a level allows. An odd weight has no halves."""
    return np.asarray(np.minimum(weights, (weights + np.maximum(levels, 1)) // 2))


def _borders(ledger: Ledger, shares: Ints, most: Ints, stuck: Mask) -> Borders:
    inside = stuck[ledger.tail] & stuck[ledger.head]
    region = components(ledger.n, ledger.tail[inside], ledger.head[inside])
    short = sum_by(region[stuck], ledger.unpaid(shares)[stuck], ledger.n)
    within = region[np.where(stuck[ledger.tail], ledger.tail, ledger.head)]
    pairs = np.flatnonzero((stuck[ledger.tail] != stuck[ledger.head]) & (short[within] > 0))
    regions, firsts, of_pair = np.unique(within[pairs], return_index=True, return_inverse=True)
    wanted = fitted(short[regions] + sum_by(of_pair, most[pairs], len(regions)))
    return Borders(pairs, of_pair, ledger.weights[pairs], ledger.team[ledger.tail[pairs[firsts]]], wanted)
