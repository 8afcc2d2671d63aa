"""Paying out a split as shares of the matched pairs' gains."""

from dataclasses import replace
from fractions import Fraction
from typing import cast

import numpy as np

from matchcore.deal.shares.evening import even_shares
from matchcore.deal.shares.ledger import Ledger
from matchcore.exact import Index, Vector, aligned, fitted, magnitude
from matchcore.market import Graph, PerPlayer
from matchcore.proof import saved
from matchcore.proof.certificates import Cover, ExtremePrices
from matchcore.proof.claims.balanced import contracts_under, given_up
from matchcore.proof.claims.clearing import tail_shares
from matchcore.proof.claims.cover import unpaid_by
from matchcore.proof.claims.deal import parts_beyond, require_contracts
from matchcore.results import Contracts, Pairs, Solution, saved_form


def contracts_of(solution: Solution, unit: Fraction | None = None) -> tuple[Contracts, PerPlayer | None]:
    """Only those of the midpoint and balanced rules are to be pairwise stable, as their covers make them."""
    cover, matching = None, solution.earning_pairs
    if solution.flows is not None:
        traded, extremes = solution.flows.traded, cast(ExtremePrices, solution.certificate.midpoint)
        at_prices = traded.by_edge(traded.worth(tail_shares(traded, extremes.low))).take(matching.edges)
        return contracts(matching, solution.payoffs.vector, offered=None if unit else at_prices, unit=unit)
    if solution.rule in ("midpoint", "balanced") and not solution.subsidy:
        rounding = solution.rounding if solution.in_core else None
        checked = None if rounding is None else rounding.certificate.check.certificate.excess
        covers = checked, solution.certificate.in_core, solution.certificate.stability
        cover = next((proof for proof in covers if isinstance(proof, Cover)), None)
        if solution.rule == "balanced" and unit is not None:
            found, side_payments = _nearly_balanced(solution, cast(Cover, cover), unit)
            if side_payments is None or not solution.in_core:
                return found, side_payments
    return contracts(matching, solution.as_agreed().payoffs.vector, cover=cover, unit=unit)


def contracts(
    matching: Pairs,
    payoffs: Vector,
    *,
    cover: Cover | None = None,
    offered: Vector | None = None,
    unit: Fraction | None = None,
) -> tuple[Contracts, PerPlayer | None]:
    """Non-negative shares of each pair's weight, and the side payments (or None) that complete the payoffs.

    Shares that are `offered` to the tails are kept if they make the payoffs, and those of `cover` if they are pairwise
    stable too. Otherwise the side payments are the least possible in total, which is 0 for a split in the core, and
    each team's largest distance from halves is then the least. Where a team's weights and payoffs are whole in `unit`,
    so are its shares.
    """
    game, edges = matching.game, matching.edges
    graph = game.graph.part(np.arange(game.graph.n), edges)
    shares = offered if cover is None else _offered(game.graph, edges, cover, unit)
    if (
        shares is None
        or _unpaid(graph, shares, payoffs).numerators.any()
        or (cover and _tempt(game.graph, edges, shares))
    ):
        shares = _even(graph, payoffs, unit)
    return _signed(matching, graph, shares, payoffs)


def _nearly_balanced(solution: Solution, cover: Cover, unit: Fraction) -> tuple[Contracts, PerPlayer | None]:
    """Each share stays between the whole amounts on either side of the balanced one. Those of `cover` come first."""
    market, edges, payoffs = solution.game.graph, solution.matching.edges, solution.payoffs.vector
    graph, shares = market.part(np.arange(market.n), edges), _offered(market, edges, cover, unit)
    exact = contracts_under(market, edges, cast(Cover, solution.certificate.in_core)).source_shares
    if (shares - exact).magnitude() >= unit or _unpaid(graph, shares, payoffs).numerators.any():
        low, high, weights, common = aligned(
            exact - parts_beyond(exact, unit), exact + parts_beyond(-exact, unit), graph.weights
        )
        open_part = replace(graph, weights=Vector(np.minimum(high, weights) - low, common))
        owed = _unpaid(replace(graph, weights=graph.weights - open_part.weights), Vector(low, common), payoffs)
        shares = Vector(low, common) + _even(open_part, Vector(np.maximum(owed.numerators, 0), owed.denominator), unit)
    return _signed(solution.matching, graph, shares, payoffs)


def _signed(matching: Pairs, graph: Graph, shares: Vector, payoffs: Vector) -> tuple[Contracts, PerPlayer | None]:
    """`graph` holds the matching alone."""
    game, edges, rest = matching.game, matching.edges, _unpaid(graph, shares, payoffs).reduced()
    found = Contracts(matching, shares.reduced(), (graph.weights - shares).reduced())
    require_contracts(game.graph, saved_form(found, saved.Contracts), edges, payoffs, rest)
    return found, PerPlayer(game, rest) if rest.numerators.any() else None


def _offered(graph: Graph, edges: Index, cover: Cover, unit: Fraction | None) -> Vector:
    """What the cover pays to the tail of each edge, up to its weight, and in whole units."""
    offered = contracts_under(graph, edges, cover).source_shares
    return offered if unit is None else offered - parts_beyond(offered, unit)


def _unpaid(graph: Graph, shares: Vector, payoffs: Vector) -> Vector:
    """Each payoff less the player's contracts, given the tails' shares."""
    weights, first, paid, common = aligned(graph.weights, shares, payoffs)
    return Vector(Ledger(np.arange(graph.m), graph.tail, graph.head, weights, paid).unpaid(first), common)


def _tempt(graph: Graph, edges: Index, shares: Vector) -> bool:
    """Whether two players would earn more together than they give up: nothing with room, and else the worst share."""
    worst = given_up(graph, saved.Contracts(edges, shares, graph.weights.take(edges) - shares))
    return not np.isin(unpaid_by(graph, fitted(worst.numerators), worst.denominator)[0], edges).all()


def _even(graph: Graph, payoffs: Vector, unit: Fraction | None) -> Vector:
    weights, paid, steps, common = aligned(graph.weights.reduced(), payoffs.reduced(), Vector.of([unit or 1]))
    ledger = Ledger(np.arange(graph.m), graph.tail, graph.head, weights, paid)
    if unit is None:
        return even_shares(ledger, whole=False).scaled(Fraction(1, common))
    step = int(steps[0])
    weights, paid = (fitted(amounts, max(magnitude(amounts), step)) for amounts in (weights, paid))
    is_finer = ledger.pairs_in_teams_of(np.append(graph.tail[weights % step != 0], np.flatnonzero(paid % step)))
    shares = Vector.zeros(graph.m)
    # The teams whose amounts are finer than the unit get shares that are no finer than those.
    for kept, size in ((~is_finer, step), (is_finer, 1)):
        if kept.any():
            part = replace(ledger, weights=fitted(weights // size), owed=fitted(paid // size)).part(kept)
            found = even_shares(replace(part, pairs=np.arange(len(part.pairs))), whole=True)
            shares = shares.replaced(part.pairs, found.scaled(Fraction(size, common)))
    return shares
