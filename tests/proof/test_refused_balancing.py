"""Splits that are not the nucleolus that their cycles claim, and contracts that are not balanced."""

from proof.forging import DROP, cover, forged, genuine, group, refused, split, table, under, unproved

ARCS, SIZES, SETS = (f"certificate.cycles.{name}" for name in ("arcs", "sizes", "odd_sets"))


def moved_to(*payoffs):
    return {"payoffs": split(*payoffs), "certificate.in_core": cover(*payoffs)}


def levels(*cycles):
    return {ARCS: [arc for cycle in cycles for arc in cycle], SIZES: list(map(len, cycles))}


# In "cycles", a–b earns 4 and b–c 6. Arcs 0 and 1 are what a and b get beyond 4, 6 and 7 b's payoff, 8 and 9 c's.
@table(
    ("path", {"certificate.cycles": genuine("cycles")["certificate"]["cycles"]}, "cycles prove a nucleolus of players"),
    ("owned-nucleolus", {"certificate.cycles": {"arcs": [], "sizes": []}}, "cycles prove a nucleolus of players"),
    ("cycles", {"certificate.cycles": DROP}, "an edge is in no part"),
    ("mixed-nucleolus", {"certificate.nucleolus": []}, "an edge is in no part"),
    ("cycles", {"epsilon": -1}, "epsilon is not the first level"),
    ("cycles", {SIZES: [2, 1]}, "the levels are not lists of arcs"),
    ("cycles", {SIZES: [4, 0]}, "the levels are not lists of arcs"),
    ("cycles", {f"{ARCS}.0": -1}, "the levels are not lists of arcs"),
    ("cycles", {f"{ARCS}.0": 10}, "the levels are not lists of arcs"),
    ("cycles", moved_to(0, 6, 0), "an arc does not have the slack of its level"),
    ("cycles", levels([6], [9, 1], [8, 0]), "the levels' slacks do not rise"),
    ("cycles", moved_to(0, 6, 0) | levels([8], [9]), "a level's arcs are no cycle"),
    ("cycles", levels([9, 1]), "the levels leave a payoff free to move"),
    ("cycles", levels(), "the levels leave a payoff free to move"),
    (
        "cycles",
        {"game.edges.weight.0": 2} | moved_to(0, 3, 3) | levels([6, 9], [7, 8]),
        "an arc between parts has less slack than their level",
    ),
)
def test_false_cycles_are_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


FLOW = "certificate.cycles.flow"


@table(
    ("cycles-empty-core", {SETS: DROP}, "an empty core needs odd sets"),
    ("cycles-empty-core", {"epsilon": 3}, "epsilon is not the first level"),
    ("mixed-nucleolus", {SETS: genuine("cycles-empty-core")["certificate"]["cycles"]["odd_sets"]}, "capacity 1"),
    ("cycles-empty-core", {f"{SETS}.chance": "0.5"}, "does not give each player one chance below 1"),
    ("cycles-empty-core", {f"{SETS}.chance": 1}, "does not give each player one chance below 1"),
    ("cycles-empty-core", {f"{SETS}.chance": "0.7"}, "the odd sets' epsilon is not the least"),
    ("cycles-empty-core", {f"{SETS}.homes": [0]}, "each player needs a home"),
    ("cycles-empty-core", {f"{SETS}.homes.0": -1}, "each player needs a home"),
    ("cycles-empty-core", {f"{SETS}.homes": [0] * 6}, "the lottery fills no such odd sets"),
    ("cycles-empty-core", {f"{SETS}.homes": [3, 3, 3, 0, 0, 0]}, "the lottery fills no such odd sets"),
    ("tailed-nucleolus", {f"{SETS}.homes": [0] * 5}, "the lottery fills no such odd sets"),
    ("cycles-empty-core", {f"{SETS}.stretch": 1}, "the edges between odd sets are not shown to have room"),
    ("cycles-empty-core", {f"{SETS}.homes": [0, 1, 2, 3, 3, 3]}, "no lottery over coalitions"),
    ("cycles-empty-core", {FLOW: DROP}, "a flow needs its level"),
    ("cycles-empty-core", {f"{FLOW}_level": 0}, "the flow does not fit its level"),
    ("cycles-empty-core", {f"{FLOW}_level": 9, FLOW: []}, "the flow does not fit its level"),
    ("cycles-empty-core", {FLOW: DROP, f"{FLOW}_level": DROP}, "a level's arcs are no cycle"),
    ("cycles-empty-core", {FLOW: [-1]}, "the flow is not in proportion to the parts' counts"),
    ("cycles", levels([9], [8, 0]) | under("certificate.cycles", {"flow": [1], "flow_level": 0}), "not in proportion"),
)
def test_a_false_first_level_of_an_empty_core_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


def signed(*shares):
    """Other contracts for a–b and c–d, where each edge of a–b–c–d earns 6."""
    rows = {
        f"{row}.{side}_share": shares[2 * row + end] for row in (0, 1) for end, side in enumerate(("source", "target"))
    }
    return moved_to(*shares) | under("contracts", rows)


BLOCKED = signed(5, 1, 1, 5) | {"in_core": False, "blocking": group("bc", "bc", gets=2, earns=6)}


@table(
    ("path", {"rule": "balanced"}, "a balanced outcome needs a pairwise-stable game of players, and a cover"),
    ("owned", {"rule": "balanced"}, "a balanced outcome needs a pairwise-stable game of players, and a cover"),
    ("balanced", signed(3, 3, 3, 3), "a contract is not balanced"),
    ("balanced", signed(1, 5, 4, 2), "a contract is not balanced"),
    ("ring-balanced", {"contracts": lambda rows: [*map(turned, rows, (1, -1, 1))]}, "are not the balanced ones"),
    ("balanced", BLOCKED, "a player has an outside option above its worst share"),
    ("balanced-explain", {"outside_option": 3}, "the figure outside_option differs from its proof"),
    ("balanced-explain", {"offered_by": "d"}, "the figure offered_by differs from its proof"),
    ("explain", {"outside_option": 0}, "the figure outside_option differs from its proof"),
)
def test_contracts_that_are_not_balanced_are_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


def turned(contract, amount):
    return contract | {"source_share": 2 + amount, "target_share": 2 - amount}


def test_rounded_contracts_need_not_be_balanced():
    assert genuine("balanced-unit")["unrounded_payoffs"] == split("1/3", "2/3", "2/3", "1/3")
    assert unproved(genuine("balanced-unit")) == ()


def test_rounded_contracts_a_unit_from_the_balanced_ones_are_unproved():
    changes = {"contracts": lambda rows: [*map(turned, rows, (1, -1, 1))]}
    assert unproved(genuine("ring-balanced-unit")) == ()
    assert unproved(forged("ring-balanced-unit", changes)) == ("contracts",)
