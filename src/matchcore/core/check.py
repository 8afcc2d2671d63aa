"""Is a split in the core, and if not, who walks away?"""

from fractions import Fraction

from matchcore.core.models import PlayerModel
from matchcore.core.values.worst import WorstCoalition, best_group
from matchcore.exact import Vector
from matchcore.market import Game, PerPlayer
from matchcore.proof.certificates import Cover
from matchcore.proof.claims.finding import is_within
from matchcore.results import Finding, FindingCertificate, Pairs


def finding_on(game: Game, payoffs: Vector, tolerance: Fraction = Fraction(0)) -> Finding:
    """Two matchings, and above capacity 2 perhaps a search. The proof is not checked yet."""
    model = PlayerModel(game.graph)
    worst, whole = model.worst(payoffs), model.earns()
    return finding_from(payoffs, worst, Pairs(game, whole.edges), whole.cover, tolerance)


def finding_from(payoffs: Vector, worst: WorstCoalition, best: Pairs, cover: Cover, tolerance: Fraction) -> Finding:
    """Given the split's worst coalition, and a best matching with its cover."""
    game, total, value = best.game, payoffs.total(), best.game.graph.weights.take(best.edges).total()
    return Finding(
        game,
        in_core=is_within(tolerance, total - value, worst.excess, worst.search),
        excess=worst.excess,
        coalition=game.labels(worst.players),
        matching=Pairs(game, worst.edges),
        reason=best_group(game, payoffs, worst.edges) if worst.excess else None,
        value=value,
        total=total,
        tolerance=tolerance,
        payoffs=PerPlayer(game, payoffs),
        certificate=FindingCertificate(best, cover, worst.cover, worst.cases),
        search=worst.search,
    )
