"""A core point has the least largest change from a target, and among those the least total change.

In a direction g, every core point changes the target by at least a gap. If Σ|g| ≤ 1, that is at most its largest
change. For any g it is at most its total change, plus its largest for each unit by which a |g_v| exceeds 1.
"""

from fractions import Fraction

from matchcore.proof import saved
from matchcore.proof.certificates import Pull
from matchcore.proof.claims.parties import core_facts
from matchcore.proof.graph import NamedGraph
from matchcore.proof.refusals import require


def require_nearest(game: NamedGraph, found: saved.Nearness) -> None:
    proof, target = found.certificate, found.target
    facts = core_facts(game, proof.matching, proof.ceilings, proof.subsidy)
    facts.require_point(found.payoffs, proof.stability)
    changes = list(map(abs, found.payoffs - target))
    require((max(changes), sum(changes)) == (found.largest_change, found.total_change), "the changes are misstated")

    def gap(pull: Pull) -> Fraction:
        return facts.floor(pull.direction, pull.floor) - pull.direction.dot(target)

    least = gap(proof.largest) == found.largest_change and sum(map(abs, proof.largest.direction)) <= 1
    require(least, "the largest change is not shown to be the least")
    beyond = sum(abs(entry) - 1 for entry in proof.total.direction if abs(entry) > 1)
    least = gap(proof.total) - beyond * found.largest_change == found.total_change
    require(least, "the total change is not shown to be the least")
