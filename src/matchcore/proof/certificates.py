"""The parts that certificates are made of. Players, edges and edge ends are numbered as in `Graph`."""

from dataclasses import dataclass
from fractions import Fraction

from matchcore.exact import Index, Vector, sum_by

LEAF = -1


@dataclass(frozen=True, eq=False)
class Nest:
    """Weighted blossoms whose handles are nested or disjoint, stored as a forest.

    A blossom's handle is the players whose home is that blossom or one under it. An edge end listed in `teeth`
    makes its edge a tooth of every blossom whose handle holds that end and not the other.
    """

    parents: Index  # for each blossom, an earlier blossom or −1
    weights: Vector  # u_B ≥ 0
    members: Index  # increasing players
    homes: Index  # for each member, the smallest blossom that holds it
    teeth: Index  # increasing edge ends


@dataclass(frozen=True, eq=False)
class Trade:
    """The flows of a game with quantities, by period and then by edge."""

    periods: Index
    edges: Index
    amounts: Vector  # above 0


@dataclass(frozen=True, eq=False)
class Cover:
    prices: Vector  # y_v ≥ 0, for each player. With quantities, in each period.
    ends: Index  # increasing edge ends
    shares: Vector  # z ≥ 0, for each of those ends
    nests: tuple[Nest, ...] = ()
    trade: Trade | None = None  # with quantities: it shows what the pairs of some group of the certificate earn


@dataclass(frozen=True, eq=False)
class Usage:
    edges: Index  # increasing: where a fractional matching x is not 0
    amounts: Vector

    def on_all(self, edge_count: int) -> Vector:
        """x, with its zeros."""
        return Vector(sum_by(self.edges, self.amounts.numerators, edge_count), self.amounts.denominator)


@dataclass(frozen=True, eq=False)
class Cases:
    branches: Index  # a tree in preorder: LEAF, or a player, followed by the cases that hold it and then the others
    covers: tuple[Cover, ...]  # for each leaf, of the game without the players that it leaves out
    rewards: Vector  # for each leaf, t ≥ 0


@dataclass(frozen=True, eq=False)
class PartyCases:
    """Bounds the excesses of a split by the `ceilings` of the certificate that holds it."""

    payoffs: Vector
    branches: Index  # as in `Cases`, over parties. If there are none, every coalition is tested.
    covers: Index  # for each leaf, one of the ceilings
    reaches: Index  # and how it counts parities, as in `Ceiling.plane`


Stability = Cover | PartyCases


@dataclass(frozen=True, eq=False)
class InnerOptimum:
    edges: Index  # a matching of edges inside owners
    cover: Cover  # of the graph of all players and those edges, which are numbered anew from 0


@dataclass(frozen=True, eq=False)
class ExtremePrices:
    high: Vector
    low: Vector
    partners: Index  # for each player: the neighbour whose low price holds its high one down, or −1
    rivals: Index  # and the neighbour whose high price holds its low one up, or −1
    usage: Usage | None = None  # the optimum that these paths follow, if not the solution's usage, or else its matching


@dataclass(frozen=True, eq=False)
class LowerBound:
    edges: Index  # increasing
    changes: Vector  # for each of those edges, of either sign
    lift: Fraction


@dataclass(frozen=True, eq=False)
class Draw:
    players: Index  # increasing: a coalition of a lottery or a balance. With owners, they are owners.
    edges: Index  # the matching that it forms
    probability: Fraction


@dataclass(frozen=True, eq=False)
class Balance:
    draws: tuple[Draw, ...]  # each counted `probability` times
    lift: Fraction


Floor = LowerBound | Balance


@dataclass(frozen=True, eq=False)
class SubsidyProof:
    """In a certificate that has one, "the core" means the stable splits of ν(N) + `amount`."""

    amount: Fraction  # the least subsidy, above 0
    optimality: Cover  # no matching earns more than ν(N)
    stability: Stability  # of a split of ν(N) + amount
    floor: Floor  # with no lift, for the total of any stable split


@dataclass(frozen=True, eq=False)
class LeastCoreProof:
    covers: tuple[Stability, ...]  # one; for a negative ε without a ring, one for each player
    chance: Fraction
    usage: Usage | None = None  # for a positive ε, the lottery's mean matching
    draws: tuple[Draw, ...] = ()  # otherwise, the lottery itself
    ring: Index | None = None  # for a negative ε: all players, in an order along which the one cover has shares


@dataclass(frozen=True, eq=False)
class Move:
    players: Index  # increasing
    amounts: Vector  # whole numbers that total 0
    witness: int  # a draw of its level that this move affects, and no later one does
    cases: tuple[Cases, ...] = ()  # for the coalitions that gain by it and those that lose, unless pairs suffice


@dataclass(frozen=True, eq=False)
class Level:
    excess: Fraction
    draws: tuple[Draw, ...]
    moves: tuple[Move, ...]


@dataclass(frozen=True, eq=False)
class PartLevels:
    players: Index  # increasing. The levels number these and their usable edges anew, from 0.
    levels: tuple[Level, ...]


@dataclass(frozen=True, eq=False)
class OddSets:
    """The first level of the nucleolus at capacity 1, where the core is empty."""

    cover: Cover  # no excess is above ε
    usage: Usage  # the mean matching of a lottery that shows ε to be least
    chance: Fraction
    homes: Index  # for each player, the first of its odd set
    stretch: Fraction  # above 1: the usage of the edges between the sets can grow by this factor


@dataclass(frozen=True, eq=False)
class Cycles:
    """The levels of the nucleolus at capacity 1. Arcs are numbered as in `SlackNetwork`."""

    arcs: Index  # level after level
    sizes: Index  # of each level
    odd_sets: OddSets | None = None
    flow_level: int | None = None  # the one that is no cycle, but a flow that rests on the payoffs' total
    flow: Vector | None = None  # on each of its arcs


@dataclass(frozen=True, eq=False)
class Step:
    players: Index  # increasing: those where the direction is not 0
    direction: Vector
    floor: Floor


@dataclass(frozen=True, eq=False)
class NoTransferProof:
    shares: Vector  # what the tail gets, of each matched edge in a team that the subsidy tops up
    bound: Stability | None = None  # on every excess, unless the payoffs are in the core
    cases: Cases | None = None


@dataclass(frozen=True)
class Pull:
    direction: Vector  # g, in which the whole core lies beyond the target
    floor: Floor


@dataclass(frozen=True)
class NearnessCertificate:
    matching: Index
    stability: Stability
    largest: Pull
    total: Pull
    ceilings: tuple[Cover, ...] | None = None
    subsidy: SubsidyProof | None = None


@dataclass(frozen=True)
class OptimizationCertificate:
    stability: Stability  # its loads are the payoffs; if the conditions cannot be met, some other core point
    multipliers: Vector  # for each condition: positive on its lower bound, negative on its upper
    floor: Floor  # for the objective (0 if there is a conflict), less the multiplied conditions
    witnesses: tuple[Stability, ...] = ()  # for each conflicting condition, a core point that meets all the others
    ceilings: tuple[Cover, ...] | None = None
    subsidy: SubsidyProof | None = None


@dataclass(frozen=True)
class SideProof:
    players: Index  # increasing
    point: Stability  # its loads are a core point
    floor: Floor  # for minus the side's total


@dataclass(frozen=True)
class RangesCertificate:
    points: tuple[Stability, ...] = ()  # their loads are core points
    lows: tuple[Floor, ...] = ()  # for each listed player's payoff, in the order of the game's players
    highs: tuple[Floor, ...] = ()  # for minus that payoff
    sides: tuple[SideProof, ...] = ()
    ceilings: tuple[Cover, ...] | None = None
    subsidy: SubsidyProof | None = None
