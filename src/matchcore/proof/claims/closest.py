"""No best matching earns the parties amounts that are closer to a target: by the largest deviation, then the next.

With one weight w at capacity 1, the parties' numbers of matched players are the bases of a polymatroid, and closeness
is a sum of one convex function of each deviation d = earned − target. So a best matching is closest unless another
has one matched player more in a party q and one fewer in a party p, where d_q + w/2 < d_p. If every such q has a
higher priority than p, that other matching would have a greater total priority, and the cover shows that none has.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Vector, aligned, indicator
from matchcore.proof.claims.cover import excess_bound
from matchcore.proof.closeness import ClosestProof, earned_by, equal_weight, priority_weights
from matchcore.proof.graph import NamedGraph
from matchcore.proof.refusals import require


def require_closest(game: NamedGraph, matching: Index, target: Vector, proof: ClosestProof) -> None:
    """`matching` must be known to be a best one."""
    graph = game.graph
    require(len(target) == game.parties.graph.n, "each party needs one target")
    require((proof.priorities is None) != (proof.handicap is None), "closeness needs either priorities or a handicap")
    if proof.priorities is None:
        # Any other best matching lacks one of these edges, and so would lose less.
        handicap = proof.handicap or Fraction(0)
        require(handicap > 0, "the handicap is not positive")
        weights = graph.weights - indicator(graph.m, matching).scaled(handicap)
    else:
        _require_order(game, earned_by(game, matching) - target, proof.priorities)
        weights = priority_weights(game, proof.priorities)
    bound = excess_bound(replace(graph, weights=weights), proof.cover)
    require(bound == weights.take(matching).total(), "the cover does not rule out a closer matching")


def _require_order(game: NamedGraph, deviations: Vector, priorities: Vector) -> None:
    weight = equal_weight(game.graph) or Fraction(0)
    require(weight, "priorities prove closeness only for equal weights at capacity 1")
    require(len(priorities) == len(deviations), "each party needs one priority")
    above, step, _ = aligned(deviations, Vector.of([weight / 2]))
    order = np.argsort(above, kind="stable")
    above, ranked = above[order], priorities.numerators[order]
    behind = np.searchsorted(above, above - step)  # how many parties are more than a step below each
    least = np.minimum.accumulate(ranked)[behind - 1]
    require(((least > ranked) | (behind == 0)).all(), "a party that is further below its target lacks priority")
