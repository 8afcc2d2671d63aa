"""A split in whole units that is stable if one can be found, and checked again in any case."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import cast

import numpy as np

from matchcore.core.check import finding_from, finding_on
from matchcore.core.choice import model_of
from matchcore.core.models import PlayerModel
from matchcore.core.values.best import Earning
from matchcore.core.values.worst import WorstCoalition, worst_coalition
from matchcore.deal.contracts import contracts
from matchcore.deal.unit_splits import UnitSplits
from matchcore.deal.whole_cover import whole_cover
from matchcore.exact import Vector, joined
from matchcore.market import PerPlayer
from matchcore.proof.certificates import Cover, ExtremePrices
from matchcore.proof.claims.cover import excess_bound
from matchcore.proof.claims.deal import parts_beyond
from matchcore.results import Deal, Finding, Flows, Pairs, Rounding, RoundingCertificate, Solution

Check = Callable[[Vector], Finding]
# Up to so many parties: the rounds that a search for a stable split may take, and then one for the least excess.
# Counting rounds rather than seconds keeps the result from depending on speed, unless a program runs out of time.
_ROUNDS = ((16, 1000, 1000), (60, 60, 30), (3000, 20, 0))


def rounded(solution: Solution, unit: Fraction) -> Solution:
    """The solution with its payoffs in whole units. Costs two or three matchings, and on small games a search."""
    splits = UnitSplits(solution.earning_pairs.game, solution.matching.edges, solution.payoffs.vector, unit)
    if solution.rule == "no-transfer":
        finding, complete = _without_transfers(solution, splits)
    elif solution.rule == "balanced":
        finding = _by_contracts(solution, splits)
        complete = not finding.excess
    else:
        finding, complete = _most_stable(solution, splits)
    rounding = Rounding(
        unit,
        (finding.payoffs.vector - solution.payoffs.vector).magnitude(),
        splits.remainder,
        None if splits.holder is None else solution.game.parties.players[splits.holder],
        finding.excess,
        finding.coalition,
        complete and (finding.search is None or finding.search.finished),
        RoundingCertificate(finding, solution.in_core, solution.blocking),
        finding.search,
    )
    instability, deal = replace(solution.instability, blocking=finding.reason), Deal(solution.payoffs, rounding)
    return replace(solution, payoffs=finding.payoffs, in_core=finding.in_core, instability=instability, deal=deal)


def _cover_of_payoffs(solution: Solution) -> Cover | None:
    """The cover whose loads are the rule's payoffs, or the subsidised ones that they were scaled from."""
    proof = solution.certificate
    stable = solution.in_core or solution.subsidized
    cover = proof.stability if solution.rule == "midpoint" else stable and (proof.in_core or proof.stability)
    return cover if isinstance(cover, Cover) else None


def _most_stable(solution: Solution, splits: UnitSplits) -> tuple[Finding, bool]:
    """The check of the best rounding that is found, and whether the search for it ran to its end."""
    if solution.flows is not None:
        return _with_quantities(solution, splits)
    if solution.game.ownership is not None:
        return _among_owners(solution, splits)
    return _searched(solution, splits, _quick(solution, splits), partial(_checked, solution))


def _without_transfers(solution: Solution, splits: UnitSplits) -> tuple[Finding, bool]:
    """A stable split needs no transfer. Any other is chosen for needing none, and not for its excess."""
    holder = splits.holder
    if solution.in_core and not (found := _most_stable(solution, splits))[0].excess:
        return found
    splits.holder = holder
    return _within_teams(solution, splits), False


def _by_contracts(solution: Solution, splits: UnitSplits) -> Finding:
    """Each share is rounded up or down. A search for less excess would take the split away from these contracts."""
    payoffs, cover = solution.payoffs.vector, cast(Cover, solution.certificate.in_core)
    if not parts_beyond(payoffs, splits.unit).numerators.any():
        return _checked(solution, payoffs, cover)
    whole, changes = whole_cover(solution.game.graph, solution.matching.edges, cover, splits.unit)
    if (counts := splits.in_units(payoffs + changes)).denominator == 1 and not changes.total():
        return _checked(solution, splits.payoffs(counts.numerators), whole)
    return _within_teams(solution, splits, cover)


def _within_teams(solution: Solution, splits: UnitSplits, cover: Cover | None = None) -> Finding:
    """A rounding that moves no money between teams, nor beyond partners, if what the pairs earn is whole."""
    game, edges, payoffs = solution.game, solution.matching.edges, solution.payoffs.vector
    if not game.is_plain:
        return finding_on(game, splits.payoffs(splits.by_largest_remainders()))
    if parts_beyond(game.graph.weights.take(edges), splits.unit).numerators.any():
        return _checked(solution, splits.payoffs(splits.by_largest_remainders()))
    signed = contracts(solution.matching, payoffs, cover=cover)[0]
    ends, shares = np.append(2 * edges, 2 * edges + 1), joined([signed.source_shares, signed.target_shares])
    changes = whole_cover(game.graph, edges, Cover(Vector.zeros(splits.size), ends, shares), splits.unit)[1]
    return _checked(solution, (payoffs + changes).reduced())


def _among_owners(solution: Solution, splits: UnitSplits) -> tuple[Finding, bool]:
    """Each owner's payoff rounded up or down. If no such split is found to be stable, the sums of the players' are."""
    game, own = solution.game, solution.certificate.player_payoffs
    check = partial(finding_on, game, model=model_of(game))
    summable = own is not None and solution.rule == "midpoint"
    found = None
    if not summable or splits.size <= _ROUNDS[1][0]:  # among more, each check may take all the time that there is
        found = _searched(solution, splits, check(splits.payoffs(splits.by_largest_remainders())), check)
    if found is not None and (found[0].in_core or not summable):
        return found
    plain, holder = game.without_layers(), splits.holder
    matching, payoffs = Pairs(plain, solution.matching.edges), PerPlayer(plain, cast(Vector, own))
    players = rounded(replace(solution, game=plain, payoffs=payoffs, matching=matching), splits.unit)
    proof, sums = cast(Rounding, players.rounding), game.by_party(players.payoffs.vector)
    splits.holder = None if proof.remainder_to is None else int(game.party_of[game.locate([proof.remainder_to])[0]])
    from matchcore.core.parties.model import MatchingModel

    summed = finding_on(
        game, sums, model=MatchingModel(game, stable=cast(Cover, proof.certificate.check.certificate.excess))
    )
    if found is None or summed.in_core:
        return summed, not summed.excess
    splits.holder = holder
    return found


def _with_quantities(solution: Solution, splits: UnitSplits) -> tuple[Finding, bool]:
    """Each payoff rounded up or down. If no such split is found to be stable, one from whole prices may be whole."""
    from matchcore.core.flows.clearing import Clearing
    from matchcore.core.flows.model import TradeModel
    from matchcore.deal.whole_prices import at_whole_prices

    whole = Clearing.of(
        solution.game, cast(Flows, solution.flows).trade, cast(ExtremePrices, solution.certificate.midpoint)
    )
    check = partial(finding_on, solution.game, model=TradeModel(solution.game, whole))
    priced = at_whole_prices(whole, splits.unit) if solution.rule == "midpoint" else None
    if priced is None or splits.size <= _ROUNDS[1][0]:
        found = _searched(solution, splits, check(splits.payoffs(splits.by_largest_remainders())), check)
        if priced is None or found[0].in_core:
            return found
    return check(priced), True


def _quick(solution: Solution, splits: UnitSplits) -> Finding:
    """The first stable one of the quick roundings, or else the one of least excess."""
    findings: list[Finding] = []
    for payoffs, cover in _quick_roundings(solution, splits):
        if all(payoffs != earlier.payoffs.vector for earlier in findings):
            findings.append(_checked(solution, payoffs, cover))
            if findings[-1].in_core or payoffs == solution.payoffs.vector:
                return findings[-1]
    return min(findings, key=lambda finding: finding.excess)


def _quick_roundings(solution: Solution, splits: UnitSplits) -> Iterator[tuple[Vector, Cover | None]]:
    """Splits in whole units, each with a cover that may show it to be stable."""
    graph, payoffs, cover = solution.game.graph, solution.payoffs.vector, _cover_of_payoffs(solution)
    by_teams, small = splits.payoffs(splits.by_largest_remainders()), graph.capacity.max() <= 2
    # Above capacity 2 a check may need a search, which the rounded cover can save: there it comes first.
    if small or by_teams == payoffs:
        yield by_teams, cover if by_teams == payoffs else None
    if cover is not None:
        whole, changes = whole_cover(graph, solution.matching.edges, cover, splits.unit)
        if (counts := splits.trimmed(payoffs + changes)) is not None:
            yield splits.payoffs(counts), None if cover.nests else whole
    yield by_teams, None
    if small and not solution.in_core and (counts := splits.trimmed(payoffs)) is not None:
        yield splits.payoffs(counts), None  # outside the core, teams need not keep their totals


def _searched(solution: Solution, splits: UnitSplits, best: Finding, check: Check) -> tuple[Finding, bool]:
    """The best split that a search finds, and whether the search ran to its end."""
    if not best.excess:
        return _nearer(solution, splits, best, check), True
    stable_rounds, rounds = next((limits for most, *limits in _ROUNDS if splits.size <= most), (0, 0))
    if (
        solution.game.graph.capacity.max() > 2 and splits.size > _ROUNDS[0][0]
    ):  # each round's check would be a search too
        return best, False
    could_be_stable = solution.verdict != "empty-core"
    if not rounds and not (stable_rounds and could_be_stable):
        return best, False
    from matchcore.deal.unit_search import UnitSearch  # HiGHS loads only where it is needed

    search = UnitSearch(splits, check, best, stable_rounds)
    if could_be_stable:
        search.find_stable(anywhere=solution.in_core is True)
    search.rounds = rounds
    search.find_least_excess()
    return search.best, search.complete or not search.best.excess


def _nearer(solution: Solution, splits: UnitSplits, stable: Finding, check: Check) -> Finding:
    """On a small game, a stable split that only rounds each payoff up or down, if this one moves some further."""
    graph, (most, rounds, _) = solution.game.graph, _ROUNDS[1]
    moved = (stable.payoffs.vector - solution.payoffs.vector).magnitude()
    if moved < splits.unit or splits.size > most or graph.capacity.max() > 2:
        return stable
    from matchcore.deal.unit_search import UnitSearch

    search = UnitSearch(splits, check, check(splits.payoffs(splits.by_largest_remainders())), rounds)
    search.find_stable(anywhere=False)
    return stable if search.best.excess else search.best


def _checked(solution: Solution, payoffs: Vector, cover: Cover | None = None) -> Finding:
    """`check` for a split of the value, with no matching for ν(N), and none at all if `cover` shows stability."""
    graph, proof, nobody, zero = solution.game.graph, solution.certificate, np.zeros(0, dtype=np.int64), Fraction(0)
    model = PlayerModel(graph)
    if cover is not None and not excess_bound(graph, cover, payoffs):
        whole = Earning(solution.matching.edges, solution.value, cover)
        return finding_from(model, payoffs, WorstCoalition(nobody, nobody, zero, cover), solution.game, whole, zero)
    if graph.capacity.max() > 2:
        return finding_on(solution.game, payoffs)
    whole = Earning(solution.matching.edges, solution.value, proof.optimality or cast(Cover, proof.stability))
    return finding_from(model, payoffs, worst_coalition(graph, payoffs), solution.game, whole, zero)
