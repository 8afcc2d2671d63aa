"""The main question: who pairs with whom, is there a stable split, and which?"""

from matchcore.core.conflict import blocking_group, find_conflict
from matchcore.core.subsidy import stabilise
from matchcore.errors import InputError
from matchcore.game import Game, PerPlayer
from matchcore.results.base import verify
from matchcore.results.parts import Pairs
from matchcore.results.solution import Solution, SolutionCertificate
from matchcore.rules.midpoint import midpoint


def solve(game: Game, rule: str = "midpoint") -> Solution:
    """A best matching, the verdict on the core, the least subsidy and a split, with a checked proof.

    Where the core is empty, the split is the subsidised one scaled down to ν(N). Costs about one matching.

    >>> result = solve(Game([("a", "b", 4), ("b", "c", 6)], capacity=1))
    >>> result.verdict, result.payoffs
    ('pairwise-stable', {'a': 0, 'b': 5, 'c': 1})
    """
    if rule != "midpoint":
        raise InputError(f"There is no rule {rule!r}. Choose midpoint.")
    solution = _midpoint_solution(game)
    verify(solution)
    return solution


def _midpoint_solution(game: Game) -> Solution:
    found = stabilise(game.graph, extremes=True)
    best, subsidy, usage = found.best, found.subsidy, found.usage
    stable, cover = midpoint(game.graph, found)
    matching = Pairs(game, best.edges)
    if usage is None or not subsidy:
        certificate = SolutionCertificate(cover, usage=usage)
        return Solution(
            game, found.verdict, best.value, subsidy, "midpoint", PerPlayer(game, stable), matching, True, certificate
        )
    payoffs = stable.scaled(best.value / (best.value + subsidy))
    conflict = find_conflict(game, best.edges, usage)
    return Solution(
        game,
        found.verdict,
        best.value,
        subsidy,
        "midpoint",
        PerPlayer(game, payoffs),
        matching,
        in_core=False,
        certificate=SolutionCertificate(cover, best.cover, usage),
        blocking=blocking_group(game, payoffs, best.edges, conflict),
        subsidized_payoffs=PerPlayer(game, stable),
        conflict=conflict,
    )
