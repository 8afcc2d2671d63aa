"""Is a split in the core, and if not, who walks away?"""

from collections.abc import Mapping
from typing import Any

from matchcore.core.excess import best_component, worst_coalition
from matchcore.core.value import best
from matchcore.errors import InputError
from matchcore.exact import Number, exact
from matchcore.game import Game, PerPlayer
from matchcore.results.base import verify
from matchcore.results.finding import Finding, FindingCertificate
from matchcore.results.parts import Group, Pairs


def check(game: Game, payoffs: Mapping[Any, Number], *, tolerance: Number = 0) -> Finding:
    """Whether the payoffs total ν(N) and no coalition can earn more alone, each to within `tolerance`.

    Costs two matchings: one for ν(N), and one for the coalition that gains most.

    >>> finding = check(Game([("a", "b", 4), ("b", "c", 6)], capacity=1), {"a": 0, "b": 3, "c": 3})
    >>> finding.in_core, finding.excess, finding.coalition
    (False, Fraction(1, 1), ('a', 'b'))
    """
    allowed = exact(tolerance)
    if allowed < 0:
        raise InputError(f"The tolerance is {tolerance}. Give 0 or more.")
    graph, split = game.graph, game.vector(payoffs, "payoff")
    worst, whole, total = worst_coalition(graph, split), best(graph), split.total()
    reason = None
    if worst.excess:
        players, edges = best_component(graph, split, worst.edges)
        reason = Group.of(game, split, edges, players)
    finding = Finding(
        game,
        in_core=max(worst.excess, abs(total - whole.value)) <= allowed,
        excess=worst.excess,
        coalition=game.labels(worst.players),
        matching=Pairs(game, worst.edges),
        reason=reason,
        value=whole.value,
        total=total,
        tolerance=allowed,
        payoffs=PerPlayer(game, split),
        certificate=FindingCertificate(Pairs(game, whole.edges), whole.cover, worst.cover),
    )
    verify(finding)
    return finding
