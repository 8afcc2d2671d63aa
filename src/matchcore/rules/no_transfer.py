"""The no-transfer rule: each team shares out just what it earns, so that no money passes between strangers.

It starts from the subsidised split. A team that the subsidy tops up goes without, and its members bear that as equally
as shares of their own pairs allow: the largest loss is least, then the next (Fujishige's decomposition). Nobody gets
more than in the subsidised split, so no group gains more than the subsidy by leaving.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index, Vector, aligned, products, sum_by
from matchcore.kernel import components
from matchcore.lp import Model
from matchcore.proof.certificates import NoTransferProof
from matchcore.proof.teams import top_ups
from matchcore.results import Group, RuleFigures, SearchBounds, Solution
from matchcore.rules.inputs import RuleInput
from matchcore.work import progress


def split(given: RuleInput) -> Solution:
    base, stable = given.base, given.stable
    game, matching = base.earning_pairs.game, base.matching.edges
    graph = game.graph
    team, amounts = top_ups(game, matching, stable)
    topped = amounts.numerators[team] > 0
    edges = matching[topped[game.party_of[graph.tail[matching]]]]
    tail, head = game.party_of[graph.tail[edges]], game.party_of[graph.head[edges]]
    weights = graph.weights.take(edges)
    shares = _even_losses(tail, head, weights, stable)
    kept = Vector(stable.numerators * ~topped, stable.denominator)
    payoffs = (kept + _by_party(tail, shares, len(stable)) + _by_party(head, weights - shares, len(stable))).reduced()
    if not base.subsidy:
        return replace(
            base,
            rule=given.rule,
            certificate=given.certificate(no_transfer=NoTransferProof(shares)),
            figures=RuleFigures(excess=Fraction(0)),
        )
    return _with_excess(given, payoffs, shares)


def _with_excess(given: RuleInput, payoffs: Vector, shares: Vector) -> Solution:
    """The blocking group is one that gains most."""
    game, worst = given.base.game, given.model.worst(payoffs)
    found = given.solution(payoffs, no_transfer=NoTransferProof(shares, worst.cover, worst.cases))
    group, search = found.blocking, worst.search
    if worst.excess and (group is None or worst.excess >= group.earns - group.gets):
        group = Group.of(game, payoffs, worst.edges, worst.players)
    if group is None:
        return replace(found, figures=RuleFigures(excess=Fraction(0)))
    gain = group.earns - group.gets
    if search is not None and gain > search.low:  # the search stopped short of a group that the conflict holds
        high = max(gain, search.high)
        search = SearchBounds(gain == high, gain, high, search.proved_high)
    return replace(
        found,
        in_core=False,
        instability=replace(found.instability, blocking=group),
        figures=RuleFigures(excess=gain),
        caveats=replace(found.caveats, split_search=search),
    )


def _even_losses(tail: Index, head: Index, weights: Vector, stable: Vector) -> Vector:
    """The tails' shares.

    Each round tries one loss for all members of each block. Where the pairs inside some members pay those more than
    that, they lose less and become a block of their own, and their pairs with the others go wholly to the others.
    """
    size, whole = len(stable), weights.numerators
    shares, open_edges = Vector(whole * (tail == head), weights.denominator), np.flatnonzero(tail != head)
    while len(open_edges):
        progress("sharing the losses", len(tail) - len(open_edges), len(tail))
        is_open = np.isin(np.arange(len(tail)), open_edges)
        closed_to_head = Vector(whole * ~is_open, weights.denominator) - shares
        due = stable - _by_party(tail, shares, size) - _by_party(head, closed_to_head, size)
        first, second = tail[open_edges], head[open_edges]
        block = components(size, first, second)
        tried, overpaid = _one_loss_each(first, second, weights.take(open_edges), due, block)
        splits = np.isin(block[first], block[overpaid])
        crossing = overpaid[first] != overpaid[second]
        settled = Vector(tried.numerators * ~splits, tried.denominator)
        settled += Vector(whole[open_edges] * (crossing & overpaid[second]), weights.denominator)
        shares = (shares + _by_party(open_edges, settled, len(tail))).reduced()
        open_edges = open_edges[splits & ~crossing]
    return shares


def _one_loss_each(
    tail: Index, head: Index, weights: Vector, due: Vector, block: Index
) -> tuple[Vector, NDArray[np.bool_]]:
    """The tails' shares that overpay least, and in each block that they overpay, the parties that a least cut holds.

    Each block's amounts are multiplied by its size, so that its one loss is whole.
    """
    size, members = len(due), np.bincount(block)[block]
    earned, owed, common = aligned(weights, due)
    losses = sum_by(block, owed, size) - sum_by(block[tail], earned, size)
    earned = products(earned, members[tail])
    room = products(owed, members) - losses[block] - sum_by(head, earned, size)
    parties, ends = np.unique(np.append(tail, head), return_inverse=True)
    model = Model()
    shares, beyond = model.add_columns(len(tail), upper=Vector(earned)), model.add_columns(len(parties), cost=1)
    entries = [(ends[: len(tail)], shares, 1), (ends[len(tail) :], shares, -1), (np.arange(len(parties)), beyond, -1)]
    rows = model.add_rows(len(parties), entries, upper=Vector(room[parties]))
    optimum, overpaid = model.solve(), np.zeros(size, dtype=np.bool_)
    failed = block[parties[optimum.values.numerators[beyond] > 0]]
    overpaid[parties] = (optimum.duals.numerators[rows] != 0) & np.isin(block[parties], failed)
    parts = zip(optimum.values.take(shares), members[tail].tolist(), strict=True)
    return Vector.of(share / (count * common) for share, count in parts), overpaid


def _by_party(parties: Index, amounts: Vector, size: int) -> Vector:
    return Vector(sum_by(parties, amounts.numerators, size), amounts.denominator)
