"""The verdict and the subsidy of a game with capacities above 2 that is not pairwise stable.

Local conflicts and parity cuts bound the subsidy first. If they leave it open, a split of the least total that
satisfies the groups found so far is searched for more groups, until none is left.
"""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from matchcore.core.searches.bounds import SubsidyBounds
from matchcore.core.searches.claims import conflict_of, groups_of
from matchcore.core.searches.group_programs import GroupPrograms
from matchcore.core.searches.worst import WorstSearch
from matchcore.core.subsidy.bounds import LeastSubsidy
from matchcore.core.values.pieces import gaining_pieces
from matchcore.core.values.prices import middle_cover
from matchcore.exact import Index, Vector
from matchcore.kernel import best_fractional_matching
from matchcore.market import Game
from matchcore.proof.claims.cuts import averaged
from matchcore.proof.cuts import CutCover, weighed
from matchcore.results import Caveats, Pairs, SearchBounds, Solution, SolutionCertificate, Verdict
from matchcore.rules.midpoint import extreme_prices, midpoint, scaled_down
from matchcore.rules.twins import averaged_over_twins, twins_paid_unalike
from matchcore.work import listening, progress, until_time_is_up


def searched_solution(game: Game, relaxed: LeastSubsidy, gap: Fraction | None) -> Solution:
    """By the midpoint rule, or as near to it as a least stable total allows. `relaxed` is the fractional optimum."""
    search = _SubsidySearch(game, relaxed, gap)
    with until_time_is_up():
        search.run()
    return search.solution()


class _SubsidySearch:
    """Its state is valid wherever the time limit stops it."""

    def __init__(self, game: Game, relaxed: LeastSubsidy, gap: Fraction | None) -> None:
        self.game, self.graph, self.relaxed, self.best = game, game.graph, relaxed, relaxed.best
        self.allowed = (gap or 0) * self.best.value
        self.generous, self.cover = midpoint(self.graph, relaxed)
        self.bounds = SubsidyBounds(self.graph, self.best, relaxed.subsidy)
        self.programs: GroupPrograms | None = None
        self.stable: WorstSearch | None = None  # the search that found a split of the least total to be stable
        self.resolution: Fraction | None = None  # of a search that was too coarse to decide

    @property
    def low(self) -> Fraction:
        return max(self.bounds.low, self.programs.total - self.best.value if self.programs else Fraction(0))

    def run(self) -> None:
        if not any(self._is_close() for _ in self.bounds.steps()):
            self._satisfy_groups()

    def solution(self) -> Solution:
        best, stable, (payoffs, cuts) = self.best, self.stable, self._covered_split()
        conflict = conflict_of(self.game, best.edges, self._claims()) if self.low else None
        low, high = conflict.claimed - conflict.available if conflict else Fraction(0), payoffs.total() - best.value
        certificate = SolutionCertificate(self.cover, best.cover, self.relaxed.usage, stability_cuts=cuts)
        search = None if low == high else SearchBounds(False, low, high, high, self.resolution)
        if stable is not None and stable.settled:
            payoffs, search = stable.payoffs, None
            certificate = replace(
                certificate, stability=stable.cover, stability_cases=stable.cases, stability_cuts=None
            )
        elif stable is not None and search is not None:
            payoffs, search = stable.payoffs, SearchBounds(True, low, low, high)
        elif low == self.relaxed.subsidy:
            certificate = replace(certificate, midpoint=extreme_prices(self.relaxed))
        subsidy = payoffs.total() - best.value
        verdict: Verdict = "empty-core" if low else "undecided" if subsidy else "stable"
        pairs = Pairs(self.game, best.edges)
        solution = scaled_down(pairs, best.value, verdict, payoffs, subsidy, conflict, certificate)
        return replace(solution, caveats=Caveats(search=search))

    def _is_close(self) -> bool:
        """Whether the verdict is proved, and the bounds are within the gap. If not, they are reported."""
        low, high = self.low, self.bounds.high
        if not high or (low and high - low <= self.allowed):
            return True
        shown = " to ".join(f"{Decimal(each.numerator) / each.denominator:.6g}" for each in (low, high))
        progress(f"bounding the subsidy: {shown}", int(1000 * (1 - (high - low) / self.relaxed.subsidy)), 1000)
        return False

    def _covered_split(self) -> tuple[Vector, CutCover | None]:
        """Stable payoffs: the cuts' loads, and the midpoint rule on the weights that the cuts leave."""
        graph, cuts, weights = self.graph, self.bounds.cuts, self.bounds.weights
        if not cuts:
            return self.generous, None
        paid, loads = weighed(graph, cuts, weights)
        left = (graph.weights - paid).reduced()
        relaxation = best_fractional_matching(graph.capacity, graph.tail, graph.head, left.numerators, extremes=True)
        own, cover = middle_cover(graph, relaxation, left)
        payoffs = (loads + own).reduced()
        twins = twins_paid_unalike(graph, payoffs)
        return payoffs if twins is None else averaged(payoffs, twins), CutCover(cover, tuple(cuts), weights, twins)

    def _satisfy_groups(self) -> None:
        graph = self.graph
        matchings = self.best.edges, *(edges for edges, _ in self._claims())
        found = [group for edges in matchings for group in groups_of(graph, edges)]
        self.programs = programs = GroupPrograms(graph, self._covered_split()[0], self.bounds.players)
        while True:
            programs.add(found)
            if self._is_close():
                return
            search = self._tested(programs.split())
            if not search.excess and (even := averaged_over_twins(graph, search.payoffs)):
                search = self._tested(even)  # stable too, but it needs a proof of its own
            if not search.excess:
                break
            found = gaining_pieces(graph, search.payoffs, search.edges)
        if (left := search.search) is None or left.finished:
            self.stable = search
        else:
            self.resolution = left.resolution

    def _tested(self, payoffs: Vector) -> WorstSearch:
        search = WorstSearch(self.graph, payoffs, [self.cover], self.best.edges, self.bounds.cuts)
        with listening(None):  # the bounds say more than its steps
            search.run(any_gain=True)
        return search

    def _claims(self) -> list[tuple[Index, Fraction]]:
        """The matchings that prove `low`, with their shares."""
        if self.programs is not None and self.low > self.bounds.low:
            shared = zip(self.programs.groups, self.programs.shares, strict=False)
            return [(group.edges, share) for group, share in shared if share]
        return [claim for packing in self.bounds.packings for claim in packing.claims()]
