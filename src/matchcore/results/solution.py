"""The answer to "who pairs with whom, is there a stable split, and which?"."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

from matchcore.exact import Vector
from matchcore.market import PerPlayer
from matchcore.proof.cases import Cases, proved_excess
from matchcore.proof.certificates import Cover, Usage, require
from matchcore.proof.covers import excess_bound, loads_of
from matchcore.proof.cuts import require_paths_and_cycles
from matchcore.proof.equality import Step, require_most_equal
from matchcore.proof.least_core import LeastCoreProof, require_least_core
from matchcore.proof.levels import PartLevels, first_level, require_nucleolus
from matchcore.proof.matchings import matching_weight, usage_weight
from matchcore.results.base import Result
from matchcore.results.contracts import Contracts
from matchcore.results.nearness import Nearness, NearnessCertificate
from matchcore.results.parts import Conflict, Group, Pairs
from matchcore.results.qualifiers import Estimate, SearchBounds
from matchcore.results.rounding import Rounding
from matchcore.results.tables import Table

RULES = ("midpoint", "nucleolus", "egalitarian", "least-core", "nearest", "shapley")


@dataclass(frozen=True)
class SolutionCertificate:
    # Shows that the subsidised payoffs are stable; with no subsidy, the payoffs, or else `stable_payoffs`.
    stability: Cover
    # Shows that no matching earns more. With no subsidy, stability shows that too, and this is None.
    optimality: Cover | None = None
    # A fractional matching that earns more than ν(N), unless the game is pairwise stable. With an empty core it is a
    # mix of paths and cycles that earns ν(N) + subsidy, so the subsidy cannot be less.
    usage: Usage | None = None
    # The midpoint split, where the core is not empty and the payoffs are by another rule.
    stable_payoffs: PerPlayer | None = None
    # Shows that those other payoffs are stable, if they are.
    in_core: Cover | None = None
    # Shows that the payoffs attain `epsilon`, and that no split has a smaller one.
    least_core: LeastCoreProof | None = None
    # Shows that no core point is nearer to the `target`.
    nearest: NearnessCertificate | None = None
    # Show that the payoffs are the nucleolus, and that no core point is more equal.
    nucleolus: tuple[PartLevels, ...] | None = None
    egalitarian: tuple[Step, ...] | None = None
    # With capacities above 2, these take the place of `stability` and `in_core` where no one cover is enough.
    stability_cases: Cases | None = None
    in_core_cases: Cases | None = None


@dataclass(frozen=True)
class Solution(Result):
    """A best matching, the verdict on the core, and a split of `value` by the named rule.

    `verdict` is "pairwise-stable", "stable" or "empty-core". With an empty core, `subsidized_payoffs` is stable and
    totals `value` + `subsidy`, and `conflict` shows why. If `payoffs` is not `in_core`, `blocking` gains by leaving.
    With a `rounding`, those three describe the split in whole units, and `unrounded_payoffs` is the rule's own.
    The nearest rule gives its `target`, and the `largest_change` and `total_change` from it.
    `contracts` share out each pair's weight; with the `side_payments`, if any, they add up to the payoffs.

    Three fields mark what is not exactly proved. `estimate`: the payoffs are a sampled Shapley value. With capacities
    above 2, `search` bounds the least subsidy, and `split_search` the largest excess of the payoffs. If time ran out,
    or the amounts are too fine for floating point, the verdict is "undecided" and `subsidy` is only one that suffices;
    `in_core` is None where it is not known.
    """

    kind = "solve"

    verdict: str
    value: Fraction
    subsidy: Fraction
    rule: str
    payoffs: PerPlayer
    matching: Pairs
    in_core: bool | None
    certificate: SolutionCertificate = field(repr=False, compare=False)
    blocking: Group | None = field(default=None, repr=False)
    subsidized_payoffs: PerPlayer | None = field(default=None, repr=False)
    conflict: Conflict | None = field(default=None, repr=False)
    epsilon: Fraction | None = field(default=None, repr=False)
    target: PerPlayer | None = field(default=None, repr=False)
    largest_change: Fraction | None = field(default=None, repr=False)
    total_change: Fraction | None = field(default=None, repr=False)
    unrounded_payoffs: PerPlayer | None = field(default=None, repr=False)
    rounding: Rounding | None = field(default=None, repr=False)
    contracts: Contracts | None = field(default=None, repr=False)
    side_payments: PerPlayer | None = field(default=None, repr=False)
    estimate: Estimate | None = field(default=None, repr=False)
    search: SearchBounds | None = field(default=None, repr=False)
    split_search: SearchBounds | None = field(default=None, repr=False)

    def tables(self) -> list[Table]:
        """An estimate's intervals stand beside the payoffs, so that no table shows those as exact."""
        players, *others = super().tables()
        if self.estimate is None:
            return [players, *others]
        low, high = self.estimate.bounds(self.before_rounding().payoffs)
        columns = list(players.columns.items())
        columns[2:2] = ("estimate_low", low.vector), ("estimate_high", high.vector)
        return [replace(players, columns=dict(columns)), *(t for t in others if t.name != "estimate_intervals")]

    def before_rounding(self) -> "Solution":
        """Internal: the solution as its rule gave it."""
        plain = replace(self, unrounded_payoffs=None, rounding=None, contracts=None, side_payments=None)
        if self.rounding is None or self.unrounded_payoffs is None:
            return plain
        proof = self.rounding.certificate
        return replace(
            plain, payoffs=self.unrounded_payoffs, in_core=proof.unrounded_in_core, blocking=proof.unrounded_blocking
        )

    def check_deal(self) -> None:
        """Internal: the part of the proof that concerns rounding and contracts."""
        payoffs, rounding, unrounded = self.payoffs.vector, self.rounding, self.unrounded_payoffs
        require((rounding is None) == (unrounded is None), "a rounding needs the payoffs that it started from")
        if rounding is not None and unrounded is not None:
            rounding.check_holds(self.game, payoffs, unrounded.vector)
            finding = rounding.certificate.check
            require(finding.total == self.value, "the rounded payoffs do not total the value")
            require((self.in_core, self.blocking) == (finding.in_core, finding.reason), "the check says otherwise")
        if self.contracts is not None:
            self.contracts.check_holds(self.game, self.matching, payoffs, self.side_payments)
        require(self.contracts is not None or self.side_payments is None, "side payments need contracts")

    def check_proof(self) -> None:
        self.check_deal()
        self.before_rounding()._check_split()

    def _check_split(self) -> None:
        self._check_verdict()
        self._check_payoffs()
        self._check_rule()
        self._check_epsilon()
        self._check_nearness()

    def _check_epsilon(self) -> None:
        proof = self.certificate.least_core
        require(self.rule == "nucleolus" or (proof is None) == (self.epsilon is None), "an epsilon needs its proof")
        require(proof is not None or self.rule != "least-core", "the least core needs its epsilon")
        if proof is not None and self.epsilon is not None:
            require_least_core(self.game.graph, self.value, self.payoffs.vector, self.epsilon, proof)

    def _check_nearness(self) -> None:
        target, largest, total, proof = self.target, self.largest_change, self.total_change, self.certificate.nearest
        given = {part is not None for part in (target, largest, total, proof)}
        require(given == {self.rule == "nearest"}, "the nearest rule, and no other, has a target and changes")
        if target is not None and largest is not None and total is not None and proof is not None:
            Nearness(self.payoffs, largest, total, target, proof).check_holds(self.game)

    def _check_payoffs(self) -> None:
        payoffs, proof, search = self.payoffs.vector, self.certificate, self.split_search
        require(payoffs.total() == self.value, "the payoffs do not total the value")
        require(
            (self.in_core is False) == (self.blocking is not None), "a group blocks just the splits outside the core"
        )
        require(search is None or (proof.in_core and self.blocking is None), "the split's search has nothing to bound")
        require(not self.in_core or self.conflict is None, "a split is said to be in a core that is empty")
        if self.blocking is not None:
            self.blocking.check_blocks(self.game, payoffs)
        elif proof.in_core is not None:
            bound = proved_excess(self.game.graph, payoffs, proof.in_core, proof.in_core_cases)
            if search is not None:
                search.check_fits(self.game.graph, Fraction(0), bound)
            require(bound == 0 or search, "the payoffs are not shown to be stable")
            require((self.in_core is None) == (search is not None and not search.finished), "in_core is misstated")
        else:
            known = self._stable_payoffs() is self.payoffs
            require(self.in_core if known else self.in_core is None, "the payoffs are not shown to be stable")
            require(known or self.verdict == "undecided", "the payoffs are not shown to be stable")

    def _check_rule(self) -> None:
        graph, payoffs, proof = self.game.graph, self.payoffs.vector, self.certificate
        require(self.rule in RULES, f"{self.rule[:60]!r} is no rule")
        apart = self.rule != "midpoint" and self.subsidized_payoffs is None
        require(apart or proof.stable_payoffs is None, "a second stable split is out of place")
        if self.rule == "midpoint" and self.subsidized_payoffs is not None:
            proportional = self.subsidized_payoffs.vector.scaled(self.value / (self.value + self.subsidy))
            require(payoffs == proportional, "the payoffs are not proportional to the subsidised ones")
        for rule, part in (("nucleolus", proof.nucleolus), ("egalitarian", proof.egalitarian)):
            require((self.rule == rule) == (part is not None), f"the {rule} rule, and no other, needs its proof")
        if proof.nucleolus is not None:
            require(graph.capacity.max() <= 2, "the nucleolus is proved for capacities up to 2")
            require_nucleolus(graph, payoffs, proof.nucleolus, in_core=bool(self.in_core))
            require(self.epsilon == first_level(graph, proof.nucleolus), "epsilon is not the first level")
        if proof.egalitarian is not None:
            require(self.in_core and self.split_search is None, "the egalitarian split is not shown to be in the core")
            require_most_equal(graph, self.matching.edges, payoffs, proof.egalitarian)
        if self.estimate is not None:
            require(self.rule == "shapley", "only a Shapley value is estimated")
            self.estimate.check_fits(self.payoffs)

    def _stable_payoffs(self) -> PerPlayer:
        return self.subsidized_payoffs or self.certificate.stable_payoffs or self.payoffs

    def _check_verdict(self) -> None:
        graph, proof = self.game.graph, self.certificate
        require(matching_weight(graph, self.matching.edges) == self.value, "the matching earns another value")
        stable = self._stable_payoffs().vector
        require(stable.total() == self.value + self.subsidy, "the stable payoffs do not total value and subsidy")
        if self.verdict != "pairwise-stable" and graph.capacity.max() > 2:
            self._check_searched_verdict(stable)
            return
        require(self.search is None and proof.stability_cases is None, "this verdict needs no search")
        require(excess_bound(graph, proof.stability, stable) == 0, "the cover does not show the split to be stable")
        empty = self.verdict == "empty-core"
        parts = (self.subsidized_payoffs, self.conflict, proof.optimality)
        require(all((part is not None) == empty for part in parts), "the result's parts do not fit its verdict")
        require((self.subsidy > 0) == empty, "the verdict does not fit the subsidy")
        if self.verdict == "pairwise-stable":
            require(not proof.stability.nests and proof.usage is None, "a pairwise-stable cover has no blossoms")
            return
        require(self.verdict in ("stable", "empty-core"), f"{self.verdict!r} is no verdict")
        usage = proof.usage
        earned = self.value if usage is None else usage_weight(graph, usage)
        require(earned > self.value, "no fractional matching is shown to beat the best matching")
        if usage is not None and proof.optimality is not None and self.conflict is not None:
            require(excess_bound(graph, proof.optimality) == self.value, "the cover leaves room for a better matching")
            require(earned == self.value + self.subsidy, "the subsidy is not shown to be the least")
            require_paths_and_cycles(graph, usage)
            self.conflict.check_holds(self.game, self.matching.edges, usage)

    def _check_searched_verdict(self, stable: Vector) -> None:
        """Above capacity 2 the conflict bounds the subsidy from below, and stable payoffs from above."""
        graph, proof, search, conflict = self.game.graph, self.certificate, self.search, self.conflict
        best = proof.optimality is not None and excess_bound(graph, proof.optimality) == self.value
        require(best, "the cover leaves room for a better matching")
        beaten = proof.usage is not None and usage_weight(graph, proof.usage) > self.value
        require(beaten, "no fractional matching is shown to beat the best matching")
        if conflict is not None:
            conflict.check_holds(self.game, self.matching.edges)
        low = Fraction(0) if conflict is None else conflict.claimed - conflict.available
        if search is not None:
            loads, constant = loads_of(graph, proof.stability)
            require(constant == 0, "the cover's loads are not shown to be stable")
            search.check_fits(graph, low, loads.total() - self.value)
        if search is None or not search.finished:
            bound = proved_excess(graph, stable, proof.stability, proof.stability_cases)
            require(bound == 0, "the cover does not show the split to be stable")
        undecided = search is not None and not search.finished
        require(self.subsidy == (low if search is None else search.high), "the subsidy is not shown to be the least")
        fitting = "undecided" if undecided else "empty-core" if low else "stable"
        require(self.verdict == fitting, "the verdict does not fit the subsidy")
        require((self.subsidized_payoffs is None) == (self.subsidy == 0), "the result's parts do not fit its verdict")
