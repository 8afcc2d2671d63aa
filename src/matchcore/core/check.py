"""Is a split in the core, and if not, who walks away?"""

from collections.abc import Mapping
from typing import Any

from matchcore.core.searches.worst import WorstSearch
from matchcore.core.values.best import Best, best
from matchcore.core.values.prices import middle_cover
from matchcore.core.values.worst import Worst, best_component, worst_coalition
from matchcore.errors import InputError
from matchcore.exact import Number, Vector, exact
from matchcore.market import Game, Graph, PerPlayer, require_game
from matchcore.results import Finding, FindingCertificate, Group, Pairs, is_within, verify
from matchcore.work import limited_to, until_time_is_up


def check(
    game: Game, payoffs: Mapping[Any, Number], *, tolerance: Number = 0, time_limit: float | None = None
) -> Finding:
    """Whether the payoffs total ν(N) and no coalition can earn more alone, each to within `tolerance`.

    Costs two matchings: one for ν(N), and one for the coalition that gains most. With capacities above 2 that coalition
    may need a search, which reports its bounds after `time_limit` seconds, by default 60.

    >>> finding = check(Game([("a", "b", 4), ("b", "c", 6)], capacity=1), {"a": 0, "b": 3, "c": 3})
    >>> finding.in_core, finding.excess, finding.coalition
    (False, Fraction(1, 1), ('a', 'b'))
    """
    require_game(game)
    allowed = exact(tolerance)
    if allowed < 0:
        raise InputError(f"The tolerance is {tolerance}. Give 0 or more.")
    graph, split = game.graph, game.vector(payoffs, "payoff")
    worst: Worst | WorstSearch
    with limited_to(time_limit):
        if graph.capacity.max() <= 2:
            worst, whole, cases, search = worst_coalition(graph, split), best(graph), None, None
        else:
            whole = best(graph, extremes=True)
            worst = _searched(graph, split, whole)
            cases, search = worst.cases, worst.search
    total, reason = split.total(), None
    if worst.excess:
        players, edges = best_component(graph, split, worst.edges)
        reason = Group.of(game, split, edges, players)
    finding = Finding(
        game,
        in_core=is_within(allowed, total - whole.value, worst.excess, search),
        excess=worst.excess,
        coalition=game.labels(worst.players),
        matching=Pairs(game, worst.edges),
        reason=reason,
        value=whole.value,
        total=total,
        tolerance=allowed,
        payoffs=PerPlayer(game, split),
        certificate=FindingCertificate(Pairs(game, whole.edges), whole.cover, worst.cover, cases),
        search=search,
    )
    verify(finding)
    return finding


def _searched(graph: Graph, split: Vector, whole: Best) -> WorstSearch:
    """The midpoint rule's cover settles its own split, and any that pays nobody less, with no more work."""
    _, cover = middle_cover(graph, whole.relaxation, graph.weights)
    worst = WorstSearch(graph, split, [cover, whole.cover], whole.edges)
    with until_time_is_up():
        worst.run()
    return worst
