"""Is a split in the core, and if not, who walks away?"""

from fractions import Fraction

from matchcore.core.choice import model_of
from matchcore.core.models import CoalitionModel
from matchcore.core.values.best import Earning
from matchcore.core.values.worst import WorstCoalition
from matchcore.exact import Vector
from matchcore.market import Game, PerPlayer
from matchcore.proof.certificates import Stability, SubsidyProof
from matchcore.proof.claims.finding import is_within
from matchcore.results import Finding, FindingCertificate, Pairs


def finding_on(
    game: Game,
    payoffs: Vector,
    tolerance: Fraction = Fraction(0),
    model: CoalitionModel | None = None,
    subsidy: SubsidyProof | None = None,
) -> Finding:
    """Two matchings, and with owners or above capacity 2 perhaps a search. The proof is not checked yet."""
    model = model or model_of(game)
    worst, whole = model.worst(payoffs), model.earns()
    return finding_from(model, payoffs, worst, game, whole, tolerance, subsidy)


def finding_from(
    model: CoalitionModel,
    payoffs: Vector,
    worst: WorstCoalition[Stability],
    game: Game,
    whole: Earning,
    tolerance: Fraction,
    subsidy: SubsidyProof | None = None,
) -> Finding:
    """Given the split's worst coalition, and what all parties earn."""
    total, value, best = payoffs.total(), whole.value, Pairs(game, whole.edges)
    amount = None if subsidy is None else subsidy.amount
    return Finding(
        game,
        in_core=is_within(tolerance, total - value - (amount or 0), worst.excess, worst.search),
        excess=worst.excess,
        coalition=game.parties.labels(worst.players),
        matching=Pairs(game, worst.edges),
        reason=model.reason(game, payoffs, worst) if worst.excess else None,
        value=value,
        total=total,
        tolerance=tolerance,
        payoffs=PerPlayer(game.parties, payoffs),
        certificate=FindingCertificate(best, whole.cover, worst.cover, worst.cases, model.ceilings(), subsidy),
        search=worst.search,
        subsidy=amount,
    )
