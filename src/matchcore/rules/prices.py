"""The default split of a game with quantities: in each period, the middle of the prices that clear the market."""

from concurrent.futures import Executor
from dataclasses import replace
from fractions import Fraction

from matchcore.core.flows.clearing import Market
from matchcore.core.flows.model import TradeModel
from matchcore.market import Game, PerPlayer
from matchcore.proof.certificates import InnerOptimum
from matchcore.proof.closeness import earned_by
from matchcore.proof.terms import inside_owners
from matchcore.results import Accounts, Flows, Pairs, Solution, SolutionCertificate
from matchcore.rules.midpoint import scaled_down


def at_market_prices(game: Game, executor: Executor | None) -> tuple[Solution, TradeModel]:
    model = TradeModel(game)
    best = model.earns(executor=executor)
    proof, accounts = SolutionCertificate(replace(best.cover, trade=None), midpoint=best.extremes), Accounts()
    if game.ownership is not None:
        inner = Market(inside_owners(game)).cleared(executor)
        proof = replace(proof, player_payoffs=best.payoffs, alone=InnerOptimum(inner.edges, inner.cover))
        accounts = Accounts(
            PerPlayer(game.parties, game.by_party(earned_by(inner.traded.settled, inner.edges)).reduced())
        )
    payoffs = game.by_party(best.payoffs).reduced()
    solution = scaled_down(Pairs(game, best.edges), best.value, "pairwise-stable", payoffs, Fraction(0), None, proof)
    return replace(solution, accounts=accounts, flows=Flows(game, best.trade)), model
