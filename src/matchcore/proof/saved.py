"""The saved form of each kind of result. A record's fields are those of its JSON object; a default may be left out."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, NamedTuple

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.proof import certificates as part
from matchcore.proof import rows
from matchcore.proof.closeness import ClosestProof
from matchcore.proof.cuts import CutCover
from matchcore.proof.graph import NamedGraph

FORMAT = 1

# A file gives these by name, and the checker holds them by number. With owners, only pairs are of players.
Players = Annotated[Index, "players"]
Pairs = Annotated[Index, "increasing edges"]
Split = Annotated[Vector, "an amount for each player"]
Flows = Annotated[part.Trade, "a list of `rows.Flow`"]


class Group(NamedTuple):
    players: Players
    pairs: Pairs
    gets: Fraction
    earns: Fraction


class Claim(NamedTuple):
    players: Players
    pairs: Pairs
    earns: Fraction
    share: Fraction


class Conflict(NamedTuple):
    players: Players
    groups: tuple[Claim, ...]
    claimed: Fraction
    available: Fraction


class Contracts(NamedTuple):  # in a file, a list of `rows.Contract`
    pairs: Pairs
    source_shares: Vector
    target_shares: Vector


class Transfers(NamedTuple):  # in a file, a list of `rows.Transfer`
    sources: Index
    targets: Index
    amounts: Vector


class Swap(NamedTuple):
    ended: Pairs
    formed: Pairs


class Nearness(NamedTuple):
    payoffs: Split
    largest_change: Fraction
    total_change: Fraction
    target: Split
    certificate: part.NearnessCertificate


class Violation(NamedTuple):
    constraint: str
    players: Players
    pairs: Pairs
    gets: Fraction
    earns: Fraction
    graph: str | None


class Valuation(NamedTuple):
    kind: str
    game: NamedGraph
    value: Fraction
    coalition: Players | None
    matching: Pairs
    certificate: part.Cover
    flows: Flows | None = None


class FindingCertificate(NamedTuple):
    best_matching: Pairs
    optimality: part.Cover
    excess: part.Stability
    cases: part.Cases | None = None
    ceilings: tuple[part.Cover, ...] | None = None
    subsidy: part.SubsidyProof | None = None


class Finding(NamedTuple):
    kind: str
    game: NamedGraph
    in_core: bool | None
    excess: Fraction
    coalition: Players
    matching: Pairs
    reason: Group | None
    value: Fraction
    total: Fraction
    tolerance: Fraction
    payoffs: Split
    certificate: FindingCertificate
    violation: Violation | None = None
    repair: Nearness | None = None
    search: rows.SearchBounds | None = None
    subsidy: Fraction | None = None


class RoundingCertificate(NamedTuple):
    check: Finding
    unrounded_in_core: bool | None
    unrounded_blocking: Group | None
    subsidized: part.Stability | None = None
    ceilings: tuple[part.Cover, ...] | None = None
    cuts: CutCover | None = None


class Rounding(NamedTuple):
    unit: Fraction
    largest_change: Fraction
    remainder: Fraction
    remainder_to: rows.Player | None
    excess: Fraction
    coalition: Players
    search_complete: bool
    certificate: RoundingCertificate
    search: rows.SearchBounds | None = None
    subsidy: Fraction | None = None


@dataclass(frozen=True)
class SolutionCertificate:
    stability: part.Stability  # of `stable_payoffs`, or else the subsidised payoffs, or else the payoffs
    optimality: part.Cover | None = None  # where `stability` does not show that no matching earns more
    usage: part.Usage | None = None  # earns more than ν(N), unless the game is pairwise stable
    stable_payoffs: Split | None = None  # the midpoint rule's, where another rule has picked the stable split
    in_core: part.Stability | None = None  # of the rule's answer, if that is stable
    least_core: part.LeastCoreProof | None = None
    nearest: part.NearnessCertificate | None = None
    nucleolus: tuple[part.PartLevels, ...] | None = None
    egalitarian: tuple[part.Step, ...] | None = None
    stability_cases: part.Cases | None = None  # in place of `stability`, where no one cover is enough
    in_core_cases: part.Cases | None = None
    midpoint: part.ExtremePrices | None = None
    stability_cuts: CutCover | None = None  # in place of `stability`, where capacities above 2 need parity cuts
    ceilings: tuple[part.Cover, ...] | None = None  # for all cases over parties here
    player_payoffs: Vector | None = None  # with owners: the players' stable split, if the verdict is that of theirs
    alone: part.InnerOptimum | None = None
    equal_profit: tuple[part.Step, ...] | None = None  # the first is for the spread
    first_matching: Index | None = None  # the one that the other proofs speak of, if `closest` chose another
    closest: ClosestProof | None = None
    subsidy: part.SubsidyProof | None = None  # for the steps of a rule whose answer is the subsidised payoffs
    no_transfer: part.NoTransferProof | None = None
    leximax: tuple[part.Step, ...] | None = None
    cycles: part.Cycles | None = None  # beside `nucleolus`, for the components of capacity 1


class Solution(NamedTuple):
    kind: str
    game: NamedGraph
    verdict: str
    value: Fraction
    subsidy: Fraction
    rule: str
    payoffs: Split
    matching: Pairs
    in_core: bool | None
    certificate: SolutionCertificate
    blocking: Group | None = None
    subsidized_payoffs: Split | None = None
    conflict: Conflict | None = None
    epsilon: Fraction | None = None
    target: Split | None = None
    largest_change: Fraction | None = None
    total_change: Fraction | None = None
    unrounded_payoffs: Split | None = None
    rounding: Rounding | None = None
    contracts: Contracts | None = None
    side_payments: Split | None = None
    estimate: rows.Estimate | None = None
    search: rows.SearchBounds | None = None
    split_search: rows.SearchBounds | None = None
    spread: Fraction | None = None
    alone: Split | None = None
    earned: Split | None = None
    transfers: Transfers | None = None
    bills: Split | None = None
    credits: Split | None = None
    earlier_credits: Split | None = None
    closest: bool | None = None
    other_matching: Swap | None = None
    subsidized: bool | None = None
    unrounded_subsidized_payoffs: Split | None = None
    excess: Fraction | None = None
    flows: Flows | None = None


class Side(NamedTuple):
    players: Players
    total: Fraction
    payoffs: Split


class Ranges(NamedTuple):
    kind: str
    game: NamedGraph
    value: Fraction
    ranges: Mapping[rows.Player, tuple[Fraction, Fraction]]
    sides: tuple[Side, ...]
    matching: Pairs
    certificate: part.RangesCertificate
    subsidy: Fraction | None = None


class Condition(NamedTuple):
    coefficients: Mapping[rows.Player, Fraction]
    at_least: Fraction | None = None
    at_most: Fraction | None = None


class Optimization(NamedTuple):
    kind: str
    game: NamedGraph
    feasible: bool
    objective: Fraction | None
    payoffs: Split | None
    maximize: bool
    value: Fraction
    coefficients: Split
    conditions: tuple[Condition, ...]
    conflict: tuple[Condition, ...]
    irreducible: bool
    matching: Pairs
    certificate: part.OptimizationCertificate
    subsidy: Fraction | None = None


class Demand(NamedTuple):
    players: Players
    pairs: Pairs
    earns: Fraction


class PolytopeCertificate(NamedTuple):
    stability: tuple[part.Stability, ...]
    weights: Vector
    balancing: tuple[Demand, ...]
    ceilings: tuple[part.Cover, ...] | None = None
    subsidy: part.SubsidyProof | None = None


class Polytope(NamedTuple):
    kind: str
    game: NamedGraph
    dimension: int
    value: Fraction
    vertices: tuple[Split, ...]
    equations: tuple[Demand, ...]
    inequalities: tuple[Demand, ...]
    matching: Pairs
    certificate: PolytopeCertificate
    subsidy: Fraction | None = None


class Enforcement(NamedTuple):
    player: rows.Player
    end: str
    bound: Fraction
    groups: tuple[Claim, ...]
    teams: tuple[Claim, ...]


class ExplanationCertificate(NamedTuple):
    solution: Solution
    others: Valuation
    ranges: Ranges | None


class Explanation(NamedTuple):
    kind: str
    game: NamedGraph
    player: rows.Player
    verdict: str
    value: Fraction
    rule: str
    payoff: Fraction
    partners: tuple[rows.Player, ...]
    contracts: tuple[rows.Contract, ...]
    marginal_contribution: Fraction
    range: tuple[Fraction, Fraction] | None
    low: Enforcement | None
    high: Enforcement | None
    certificate: ExplanationCertificate
    subsidy: Fraction | None = None
    subsidized_payoff: Fraction | None = None
    outside_option: Fraction | None = None
    offered_by: rows.Player | None = None


class VerdictExplanation(NamedTuple):
    kind: str
    game: NamedGraph
    verdict: str
    value: Fraction
    subsidy: Fraction
    fractional_value: Fraction | None
    close_calls: tuple[rows.CloseCall, ...]
    conflict: Conflict | None
    certificate: Solution


class Comparison(NamedTuple):
    kind: str
    game: NamedGraph
    edits: tuple[rows.Edit, ...]
    value_change: Fraction
    payoff_changes: tuple[rows.PayoffChange, ...]
    formed: tuple[tuple[rows.Anyone, rows.Anyone], ...]
    ended: tuple[tuple[rows.Anyone, rows.Anyone], ...]
    before: Solution
    after: Solution


class Departures(NamedTuple):
    kind: str
    game: NamedGraph
    departures: tuple[rows.Departure, ...]
    before: Solution
    certificate: tuple[Solution, ...] | None


def same(one: object, other: object) -> bool:
    """Equality of saved records, whose arrays do not compare with ==."""
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(same, one, other))
    return np.array_equal(one, other) if isinstance(one, np.ndarray) else one == other  # type: ignore[arg-type]
