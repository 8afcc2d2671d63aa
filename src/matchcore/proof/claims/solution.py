"""The payoffs are the named rule's split of ν(N), and are in the core or blocked by the group that is shown."""

from fractions import Fraction
from typing import cast, get_args

from matchcore.exact import Vector
from matchcore.proof import saved
from matchcore.proof.certificates import PartLevels, PartyCases, Stability
from matchcore.proof.claims.accounts import require_accounts
from matchcore.proof.claims.balanced import require_balanced
from matchcore.proof.claims.clearing import require_cleared
from matchcore.proof.claims.cycles import by_capacity, require_cycles
from matchcore.proof.claims.deal import require_deal
from matchcore.proof.claims.egalitarian import SIGNS, require_most_equal
from matchcore.proof.claims.equal_profit import costs_alone, require_equal_profit
from matchcore.proof.claims.least_core import require_least_core
from matchcore.proof.claims.matching import require_blocking, whole_usage
from matchcore.proof.claims.midpoint import require_midpoint
from matchcore.proof.claims.nearest import require_nearest
from matchcore.proof.claims.no_transfer import require_no_transfer
from matchcore.proof.claims.nucleolus import first_level, require_listed_nucleolus, require_nucleolus
from matchcore.proof.claims.owners import require_owners_verdict, require_party_verdict
from matchcore.proof.claims.parties import Ceilings, core_facts
from matchcore.proof.claims.search import require_search
from matchcore.proof.claims.shapley import require_marked_estimates
from matchcore.proof.claims.verdict import require_verdict, stable_payoffs
from matchcore.proof.refusals import require
from matchcore.proof.rows import RuleName

_PICKING = ("egalitarian", "leximax", "equal-profit", "nearest")  # the rules that pick a core point


def require_solution(result: saved.Solution) -> list[str]:
    require((result.flows is None) == (result.game.supply is None), "a game with quantities, and no other, has flows")
    of_deal, rounding = require_deal(result), result.rounding
    of_deal += require_accounts(result)
    if (first := result.certificate.first_matching) is not None:
        result = result._replace(matching=first)
    if rounding is not None:  # the rest is about the solution as its rule gave it
        payoffs, proof = cast(Vector, result.unrounded_payoffs), rounding.certificate
        result = result._replace(payoffs=payoffs, in_core=proof.unrounded_in_core, blocking=proof.unrounded_blocking)
        result = result._replace(subsidized_payoffs=result.unrounded_subsidized_payoffs or result.subsidized_payoffs)
    ceilings, proof_of_owners = Ceilings(result.game, result.certificate.ceilings), result.certificate.alone
    if result.game.ownership is None:
        owned: tuple[object, ...] = result.alone, proof_of_owners, result.certificate.player_payoffs
        require(all(part is None for part in owned), "a game without owners has no figures of owners")
    if result.flows is not None:
        trusted = require_cleared(result)
    elif result.game.ownership is None:
        listed = isinstance(result.certificate.stability, PartyCases)
        trusted = require_party_verdict(result, ceilings) if listed else require_verdict(result)
    else:
        trusted = require_owners_verdict(result, ceilings)
    trusted += _require_stability(result, ceilings) + _require_rule(result, ceilings)
    renamed = {"in_core": "rounding.certificate.unrounded_in_core"} if rounding else {}
    return [renamed.get(name, name) for name in trusted] + of_deal


def _require_stability(result: saved.Solution, ceilings: Ceilings) -> list[str]:
    game, payoffs, proof, search = result.game, result.payoffs, result.certificate, result.split_search
    require(payoffs.total() == result.value, "the payoffs do not total the value")
    require((result.in_core is False) == (result.blocking is not None), "a group blocks just the unstable splits")
    bounded = proof.in_core if result.blocking is None else proof.no_transfer
    require(search is None or bounded, "the split's search has nothing to bound")
    require(not result.in_core or result.conflict is None, "a split is said to be in a core that is empty")
    if result.subsidized and result.rule == "midpoint":  # the verdict has shown its split to be stable
        require(result.verdict == "empty-core", "only an empty core is subsidised")
    elif result.subsidized:
        answer, picked = cast(Vector, result.subsidized_payoffs), result.rule in _PICKING and result.blocking
        require(picked and answer.total() == result.value + result.subsidy, "no rule has picked a subsidised split")
        require(
            not ceilings.excess(answer, cast(Stability, proof.in_core)), "the rule's subsidised split is not stable"
        )
    if result.blocking is not None:
        require_blocking(game, result.blocking, payoffs, ceilings.trades)
    elif proof.in_core is not None:
        bound = ceilings.excess(payoffs, proof.in_core, proof.in_core_cases)
        if search is not None:
            require_search(game, search, Fraction(0), bound)
        require(bound == 0 or search, "the payoffs are not shown to be stable by their cover")
        require((result.in_core is None) == (search is not None and not search.finished), "in_core is misstated")
        return ["in_core"] * bool(bound and result.in_core) + ["split_search"] * bool(bound)
    else:
        left_open = result.in_core is None and result.verdict == "undecided"
        shown = result.in_core if stable_payoffs(result) is payoffs else left_open
        require(shown, "the payoffs are not shown to be stable")
    return []


def _require_rule(result: saved.Solution, ceilings: Ceilings) -> list[str]:
    graph, rule, payoffs, proof = result.game.graph, result.rule, result.payoffs, result.certificate
    require(rule in get_args(RuleName), f"{rule[:60]!r} is no rule")
    answer = cast(Vector, result.subsidized_payoffs) if result.subsidized else payoffs
    apart = rule != "midpoint" and (result.subsidized or result.subsidized_payoffs is None)
    require(apart or proof.stable_payoffs is None, "a second stable split is out of place")
    nearness: tuple[object, ...] = result.largest_change, result.total_change, result.target, proof.nearest
    steps = {"egalitarian": proof.egalitarian, "leximax": proof.leximax, "equal-profit": proof.equal_profit}
    owned = {"nucleolus": proof.nucleolus, **steps, "least-core": proof.least_core, "no-transfer": proof.no_transfer}
    for owner, part in owned.items():
        require((rule == owner) == (part is not None), f"the {owner} rule, and no other, needs its proof")
    given = {part is not None for part in nearness}
    require(given == {rule == "nearest"}, "the nearest rule, and no other, has a target and changes")
    require((result.epsilon is not None) == (rule in ("least-core", "nucleolus")), "an epsilon needs its proof")
    require(result.spread is None or rule == "equal-profit", "a spread needs its proof")
    require(result.excess is None or rule == "no-transfer", "an excess needs its proof")
    require(result.estimate is None or rule == "shapley", "only a Shapley value is estimated")
    if proof.midpoint is not None and result.flows is None:
        whole = whole_usage(result.matching)
        require_midpoint(graph, proof.player_payoffs or stable_payoffs(result), proof.midpoint, proof.usage or whole)
    if (rule == "midpoint" or result.subsidized) and result.subsidized_payoffs is not None:
        proportional = result.subsidized_payoffs.scaled(result.value / (result.value + result.subsidy))
        require(payoffs == proportional, "the payoffs are not proportional to the subsidised ones")
    if proof.least_core is not None:
        require_least_core(ceilings, result.value, payoffs, cast(Fraction, result.epsilon), proof.least_core)
    if proof.nearest is not None:
        require_nearest(result.game, saved.Nearness._make((answer, *nearness)))
    by_parties = not result.game.is_plain or proof.ceilings is not None
    require(proof.cycles is None or (rule == "nucleolus" and not by_parties), "cycles prove a nucleolus of players")
    if proof.nucleolus is not None and by_parties:
        first = require_listed_nucleolus(ceilings, payoffs, proof.nucleolus)
        require(result.epsilon == first, "epsilon is not the first level of the parties")
    elif proof.nucleolus is not None:
        require(result.epsilon == _nucleolus_of_players(result, proof.nucleolus), "epsilon is not the first level")
    if rule == "balanced":
        return require_balanced(result)
    if rule in steps:
        proved = result.in_core and result.split_search is None and (result.search is None or proof.in_core)
        facts = core_facts(result.game, result.matching, proof.ceilings, proof.subsidy)
        proved = (proved or result.subsidized) and facts.total == answer.total()
        require(proved, f"the {rule} split is not shown to be in the core")
        if proof.equal_profit is None:
            require_most_equal(facts, answer, steps[rule] or (), SIGNS[rule])
        else:
            alone = result.alone or Vector.zeros(graph.n)
            costs = costs_alone(result.game, alone)
            require_equal_profit(facts, answer, alone, costs, result.spread, proof.equal_profit)
    if rule == "shapley":
        require_marked_estimates(result.game, payoffs, result.estimate)
    if proof.no_transfer is not None:
        return require_no_transfer(result, stable_payoffs(result), proof.no_transfer, ceilings)
    trusted = rule == "shapley" or (rule == "midpoint" and proof.midpoint is None)
    return ["rule"] * trusted + ["estimate"] * (result.estimate is not None)


def _nucleolus_of_players(result: saved.Solution, parts: tuple[PartLevels, ...]) -> Fraction:
    """Returns the first level. With a non-empty core, the components of capacity 1 may be proved apart."""
    graph, payoffs, cycles, top = result.game.graph, result.payoffs, result.certificate.cycles, Fraction(0)
    require(graph.capacity.max() <= 2, "the nucleolus is proved for capacities up to 2")
    if cycles is not None:
        single, graph = by_capacity(graph)
        fits = result.in_core if cycles.odd_sets is None else not (parts or graph.usable.any())
        require(fits, "an empty core needs odd sets, and capacity 1 throughout")
        own = Vector(payoffs.numerators * (graph.capacity == 0), payoffs.denominator)
        top = require_cycles(single, own, result.matching[single.usable[result.matching]], cycles)
        payoffs -= own
    require_nucleolus(graph, payoffs, parts, in_core=bool(result.in_core) or cycles is not None)
    return top or first_level(graph, parts)
