"""The payoffs are in whole units, with the excess that is stated, and the contracts and side payments make them up.

That no other rounding has less excess is never proved. Nor is it that payoffs had to move further from the rule's own
than rounding each of a player's contracts and a side payment could take them, or at all from a stable, whole split.
"""

import math
from fractions import Fraction
from typing import cast

import numpy as np

from matchcore.exact import Index, Vector, aligned, fitted, magnitude, sum_by, times
from matchcore.proof import saved
from matchcore.proof.claims.cuts import stable_loads
from matchcore.proof.claims.finding import require_finding
from matchcore.proof.claims.parties import Ceilings
from matchcore.proof.claims.trade import settled
from matchcore.proof.graph import Graph
from matchcore.proof.refusals import require


def require_deal(result: saved.Solution) -> list[str]:
    rounding, unrounded = result.rounding, result.unrounded_payoffs
    require((rounding is None) == (unrounded is None), "a rounding needs the payoffs that it started from")
    is_paid_out = result.contracts is not None or (result.subsidized and result.transfers is not None)
    require(is_paid_out or result.side_payments is None, "side payments need contracts")
    if result.contracts is not None:
        require(result.game.ownership is None, "owners settle by transfers, and sign no contracts")
        graph = settled(result.game, result.flows).graph
        require_contracts(graph, result.contracts, result.matching, paid_out(result), result.side_payments)
    require(not result.in_core or result.side_payments is None, "a split in the core needs no side payments")
    trusted = [] if rounding is None or unrounded is None else _require_rounding(result, rounding, unrounded)
    _require_whole_subsidy(result)
    return trusted


def paid_out(result: saved.Solution) -> Vector:
    """The split that contracts, transfers and bills are for."""
    return (result.subsidized and result.subsidized_payoffs) or result.payoffs


def require_contracts(
    graph: Graph, signed: saved.Contracts, edges: Index, payoffs: Vector, extra: Vector | None
) -> None:
    require(np.array_equal(signed.pairs, edges), "the contracts are not those of the matching")
    first, second, rest, common = aligned(signed.source_shares, signed.target_shares, extra or Vector.zeros(graph.n))
    require((first >= 0).all() and (second >= 0).all(), "a contract has a negative share")
    require(Vector(first + second, common) == graph.weights.take(edges), "a contract's shares are not its weight")
    received = sum_by(graph.tail[edges], first, graph.n) + sum_by(graph.head[edges], second, graph.n)
    require(Vector(received + rest, common) == payoffs, "the contracts do not add up to the payoffs")


def _require_rounding(result: saved.Solution, rounding: saved.Rounding, unrounded: Vector) -> list[str]:
    payoffs, finding = result.payoffs, rounding.certificate.check
    require(0 <= rounding.remainder < rounding.unit, "the remainder is not less than a positive unit")
    require((rounding.remainder_to is None) == (rounding.remainder == 0), "a remainder needs one player to take it")
    odd = parts_beyond(payoffs, rounding.unit)
    holders = result.game.parties.locate([] if rounding.remainder_to is None else [rounding.remainder_to])
    whole = np.array_equal(np.flatnonzero(odd.numerators), holders) and odd.total() == rounding.remainder
    require(whole, "the payoffs are not in whole units")
    changes = payoffs - unrounded
    require(changes.magnitude() == rounding.largest_change, "the largest change is misstated")
    same = (finding.game, finding.payoffs, finding.total) == (result.game, payoffs, result.value)
    require(same and not finding.tolerance, "the check is not of rounded payoffs that total the value")
    trusted = [name if name == "in_core" else f"rounding.{name}" for name in require_finding(finding)]
    stated = rounding.excess, rounding.coalition, rounding.search, result.in_core, result.blocking
    found = finding.excess, finding.coalition, finding.search, finding.in_core, finding.reason
    require(saved.same(stated, found), "the check of the rounded payoffs says otherwise")
    moves = changes.scaled(1 / rounding.unit)
    signed = result.game.graph.degrees(result.matching) if result.game.is_plain else np.zeros(1, dtype=np.int64)
    far = np.abs(moves.numerators) >= times(signed + 1, moves.denominator)
    needless = rounding.certificate.unrounded_in_core and not parts_beyond(unrounded, rounding.unit).numerators.any()
    trusted += ["payoffs"] * bool(far.any() or (needless and rounding.largest_change))
    return trusted + ["rounding.search_complete"] * (rounding.search_complete and rounding.excess > 0)


def _require_whole_subsidy(result: saved.Solution) -> None:
    """The unit is positive. Paying anybody more keeps a split stable, so rounding up needs no proof of its own."""
    rounding, before = result.rounding, result.unrounded_subsidized_payoffs
    require(
        (before is None) == (rounding is None or rounding.subsidy is None), "a rounded subsidy needs its two splits"
    )
    if rounding is None or before is None:
        return
    after, proof = cast(Vector, result.subsidized_payoffs), rounding.certificate
    require(after.total() - result.value == rounding.subsidy, "the subsidy in whole units is misstated")
    require(not parts_beyond(after, rounding.unit).numerators.any(), "the subsidised payoffs are not in whole units")
    if proof.subsidized is None:
        enough = before if proof.cuts is None else result.game.by_party(stable_loads(result.game.graph, proof.cuts))
        stable = bool((after - enough).numerators.min() >= 0)
    else:
        stable = not Ceilings(result.game, proof.ceilings).excess(after, proof.subsidized)
    require(stable, "the subsidised payoffs are not shown to be stable after rounding")


def parts_beyond(amounts: Vector, unit: Fraction) -> Vector:
    """What is left of each amount beyond its whole units."""
    common = math.lcm(amounts.denominator, unit.denominator)
    numerators, step = amounts.over(common), int(unit * common)
    return Vector(fitted(numerators, max(magnitude(numerators), step)) % step, common)
