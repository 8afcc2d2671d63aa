"""The verdict and the subsidy of a game with capacities above 2 that is not pairwise stable.

The least total that satisfies the groups found so far bounds the subsidy from below. A split of that total is searched
for more groups, until none is left. The midpoint split is stable all along, and bounds the subsidy from above.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from matchcore.core.searches.worst import WorstSearch
from matchcore.core.subsidy.least import LeastSubsidy
from matchcore.core.values.pieces import GraphPiece, earnings, gaining_pieces, membership, pieces_of
from matchcore.exact import Vector
from matchcore.lp import Model
from matchcore.market import Game
from matchcore.results import Caveats, Claim, Conflict, Pairs, SearchBounds, Solution, SolutionCertificate, Verdict
from matchcore.rules.midpoint import extreme_prices, midpoint, scaled_down
from matchcore.rules.twins import averaged_over_twins
from matchcore.work import progress, until_time_is_up


def searched_solution(game: Game, relaxed: LeastSubsidy, gap: Fraction | None) -> Solution:
    """By the midpoint rule, or as near to it as a least stable total allows. `relaxed` is the fractional optimum."""
    graph, best = game.graph, relaxed.best
    generous, cover = midpoint(graph, relaxed)
    claims, stable = _SubsidyPrograms(game, relaxed, generous), None
    with until_time_is_up():
        stable = claims.satisfy(WorstSearch(graph, generous, [cover], best.edges), relaxed.subsidy, gap)
    low, conflict = claims.subsidy, claims.conflict()
    verdict: Verdict = "empty-core" if low else "stable"
    subsidy, payoffs, search = low, generous, None
    certificate = SolutionCertificate(cover, best.cover, relaxed.usage)
    if stable is None:
        if low < relaxed.subsidy:
            verdict, subsidy = "empty-core" if low else "undecided", relaxed.subsidy
            search = SearchBounds(False, low, subsidy, subsidy, claims.resolution)
        else:
            certificate = replace(certificate, midpoint=extreme_prices(relaxed))
    elif stable.settled:
        payoffs = stable.payoffs
        certificate = replace(certificate, stability=stable.cover, stability_cases=stable.cases)
    else:
        payoffs, search = stable.payoffs, SearchBounds(True, low, low, relaxed.subsidy)
    solution = scaled_down(Pairs(game, best.edges), best.value, verdict, payoffs, subsidy, conflict, certificate)
    return replace(solution, caveats=Caveats(search=search))


class _SubsidyPrograms:
    """Two LPs with a row for each known group: the least total, and the split of that total nearest to the midpoint."""

    def __init__(self, game: Game, relaxed: LeastSubsidy, generous: Vector) -> None:
        self.game, self.best, self.generous = game, relaxed.best, generous
        self.teams = [part for part in pieces_of(game.graph, self.best.edges) if len(part.edges)]
        self.groups: list[GraphPiece] = []  # the teams come first
        self.subsidy, self.shares = Fraction(0), Vector.zeros(0)
        self.resolution: Fraction | None = None  # of a search that was too coarse to decide
        n, players = game.graph.n, np.arange(game.graph.n)
        self.least, self.near = Model(), Model()
        self.payoffs = self.least.add_columns(n, cost=1)
        self.near.add_columns(n)
        change = int(self.near.add_columns(1, cost=1)[0])
        self.near.add_rows(n, [(players, self.payoffs, 1), (players, change, 1)], lower=generous)
        self.near.add_rows(n, [(players, self.payoffs, 1), (players, change, -1)], upper=generous)
        self.total_row = self.near.add_rows(1, [(0, self.payoffs, 1)])

    def satisfy(self, start: WorstSearch, high: Fraction, gap: Fraction | None) -> WorstSearch | None:
        """The search that found a least total to be stable, or None if it could not tell."""
        graph, found = self.game.graph, self.teams
        while True:
            progress("finding the groups that set the subsidy", len(self.groups))
            payoffs = self._split_for(found)
            if gap is not None and self.subsidy and high - self.subsidy <= gap * self.best.value:
                return None
            search = self._tested(payoffs, start)
            if not search.excess and (even := averaged_over_twins(graph, payoffs)):
                search = self._tested(even, start)  # stable too, but it needs a proof of its own
            if not search.excess:
                if (bounds := search.search) is None or bounds.finished:
                    return search
                self.resolution = bounds.resolution
                return None
            found = gaining_pieces(graph, search.payoffs, search.edges)

    def _tested(self, payoffs: Vector, start: WorstSearch) -> WorstSearch:
        search = WorstSearch(self.game.graph, payoffs, [start.cover], self.best.edges)
        search.run(any_gain=True)
        return search

    def _split_for(self, new: list[GraphPiece]) -> Vector:
        for model in (self.least, self.near):
            model.add_rows(len(new), [membership(new, self.payoffs)], lower=earnings(self.game.graph, new))
        self.groups += new
        optimum = self.least.solve()
        self.subsidy, self.shares = optimum.objective - self.best.value, optimum.duals
        self.near.set_row_bounds(self.total_row, optimum.objective, optimum.objective)
        return self.near.solve().values.take(self.payoffs).reduced()

    def conflict(self) -> Conflict | None:
        """The groups with a positive dual, but for the parts of the best matching that only claim their own."""
        if not self.subsidy:
            return None
        game, graph, teams = self.game, self.game.graph, self.teams
        counted = [
            (group, share)
            for number, (group, share) in enumerate(zip(self.groups, self.shares, strict=False))
            if share and not (number < len(teams) and share == 1)
        ]
        inside = np.zeros(graph.n, dtype=np.bool_)
        for group, _ in counted:
            inside[group.players] = True
        involved = [team for team in teams if inside[team.players].any()]
        for team in involved:
            inside[team.players] = True
        claims = tuple(
            Claim(game.labels(group.players), Pairs(game, group.edges), group.earns(graph), share)
            for group, share in counted
        )
        claimed = sum((claim.share * claim.earns for claim in claims), Fraction(0))
        return Conflict(game.labels(np.flatnonzero(inside)), claims, claimed, earnings(graph, involved).total())
