"""Splits that are not the one that their rule gives."""

from proof.forging import DROP, cover, first_twice, forged, genuine, group, plus, refused, split, table, under, unproved


def moved_to(*payoffs):
    """Another core point of a game of capacity 1, with its cover."""
    return {"payoffs": split(*payoffs), "certificate.in_core": cover(*payoffs)}


def draw(players, edges, probability):
    return {"players": players, "edges": edges, "probability": probability}


def move(gains, loses):
    return {"players": [gains, loses], "amounts": [1, -1], "witness": 0}


@table(
    ("path", {"rule": "fairest"}, "'fairest' is no rule"),
    ("shapley", {"rule": "midpoint"}, "a second stable split is out of place"),
    ("path", {"rule": "nucleolus"}, "the nucleolus rule, and no other, needs its proof"),
    ("path", {"rule": "egalitarian"}, "the egalitarian rule, and no other, needs its proof"),
    ("path", {"rule": "leximax"}, "the leximax rule, and no other, needs its proof"),
    ("egalitarian", {"certificate.leximax": []}, "the leximax rule, and no other, needs its proof"),
    ("path", {"rule": "least-core"}, "the least-core rule, and no other, needs its proof"),
    ("path", {"rule": "nearest"}, "the nearest rule, and no other, has a target and changes"),
    ("path", {"epsilon": 0}, "an epsilon needs its proof"),
    ("path", {"estimate": genuine("shapley-estimate")["estimate"] | {"intervals": {}}}, "only a Shapley value is"),
    ("shapley-estimate", {"estimate.samples": 0}, "an estimate needs samples"),
    ("shapley-estimate", {"estimate.intervals.p1": [0, "0.3"]}, "an estimate is outside its own interval"),
    ("shapley-estimate", {"estimate": DROP}, "marked exact among more than 20 connected players"),
    ("shapley-estimate", {"estimate.intervals.p7": DROP}, "marked exact among more than 20 connected players"),
)
def test_a_rule_comes_with_its_own_parts_and_no_others(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


PRICES = "certificate.midpoint"


def priced(high, low):
    """The split halfway between these prices, called the midpoint."""
    payoffs = [f"{one + other}/2" for one, other in zip(high, low, strict=True)]
    claim = {"payoffs": split(*payoffs), "certificate.stability": cover(*payoffs)}
    return claim | under(PRICES, {"high": high, "low": low})


@table(
    ("empty-core", {"payoffs.c": "4/7", "payoffs.d": "2/7"}, "not proportional to the subsidised ones"),
    ("path", {f"{PRICES}.partners": [-1]}, "each player needs two extreme prices, a partner and a rival"),
    ("path", priced([0, 7, 2], [0, 4, -1]), "an extreme price is negative"),
    ("path", {f"{PRICES}.high.0": 1}, "is not 0 for a player with room"),
    ("path", priced([0, 6, 3], [0, 3, 0]), "the extreme prices are not optimal"),
    ("path", {f"{PRICES}.high.1": 7}, "the extreme prices are not optimal"),
    ("path", {f"{PRICES}.usage": {"edges": [0, 1], "amounts": [1, 1]}}, "a player is used too much"),
    ("path", priced([0, 6, 1], [0, 5, 0]), "no tight path shows a price to be extreme"),
    ("path", priced([0, 6, 1], [0, 5, 0]) | {f"{PRICES}.rivals.1": 2}, "no tight path shows a price to be extreme"),
    ("path", {"payoffs": split(0, 6, 0), "certificate.stability": cover(0, 6, 0)}, "not the midpoint of the extreme"),
)
def test_a_false_midpoint_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


LEAST = "certificate.least_core"
# Four players have two partners each at all times, yet half of the time one pair leads out from them.
ONE_WAY_OUT = {
    "epsilon": 1,
    f"{LEAST}.draws": [],
    f"{LEAST}.chance": 1,
    f"{LEAST}.usage": {"edges": list(range(7)), "amounts": ["3/4", "3/4", "1/2", "3/4", "1/2", "1/2", "1/2"]},
}


@table(
    ("least-core", {"epsilon": -1}, "the least core has the wrong number of covers"),
    ("least-core", {"epsilon": "0.5"}, "a cover leaves room for an excess above epsilon"),
    ("least-core-negative", {"epsilon": -4}, "a cover leaves room for an excess above epsilon"),
    ("ring-least-core", {f"{LEAST}.ring": DROP}, "the least core has the wrong number of covers"),
    ("ring-least-core", {f"{LEAST}.ring.0": 2}, "a ring must list each player once"),
    ("ring-least-core", {f"{LEAST}.ring": [0, 1, 2, 4, 3]}, "the ring does not hold epsilon"),
    ("ring-least-core", {"epsilon": -2}, "the ring does not hold epsilon"),
    ("least-core", {f"{LEAST}.ring": [0, 1, 2]}, "the ring does not hold epsilon"),
    ("least-core", {f"{LEAST}.usage": DROP}, "the lottery is amiss"),
    ("lone-least-core", {"epsilon": -1}, "a game of one player has an epsilon of 0"),
    ("least-core", {"epsilon": 1}, "epsilon is not shown to be the least"),
    ("least-core-negative", {f"{LEAST}.draws.0.probability": 1}, "a lottery's probabilities are wrong"),
    ("least-core-negative", {f"{LEAST}.draws.0.players": [-3]}, "a coalition's players are repeated"),
    ("least-core-negative", {f"{LEAST}.draws": [draw([0, 1, 2], [0, 1, 2], 1)]}, "draws nobody or everybody"),
    ("least-core-negative", {f"{LEAST}.draws.0.players": [1]}, "the players' chances differ"),
    ("least-core", {f"{LEAST}.chance": 2}, "a lottery needs a chance, and capacities up to 2"),
    ("least-core", {f"{LEAST}.chance": "0.5", "epsilon": 1}, "a lottery uses a player too much"),
    ("least-core", {f"{LEAST}.chance": 1, f"{LEAST}.usage.amounts": ["0.5"] * 3, "epsilon": 1}, "is no lottery"),
    ("kite-least-core", ONE_WAY_OUT, "is no lottery"),
)
def test_a_false_least_core_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


PARTS = "certificate.nucleolus"
LEVELS = f"{PARTS}.0.levels"
TOP_MOVE = f"{LEVELS}.0.moves.0"
LONER_PAID = {"payoffs.a": 0, "payoffs.z": 1, "blocking": group("ab", "ab", gets=1, earns=3)}
# If a and b earn 2, the nucleolus is (0, 4, 2). An even split looks balanced to one who leaves that pair out.
PAIR_OVERLOOKED = (
    {"game.edges.weight.0": 2}
    | moved_to(0, 3, 3)
    | under(f"{LEVELS}.1", {"excess": -3, "draws": [draw([1], [], "0.5"), draw([2], [], "0.5")]})
)
PLAYER_OVERLOOKED = [
    {"excess": -5, "draws": [draw([0, 2], [], "0.5"), draw([1, 3], [], "0.5")], "moves": [move(0, 1)]},
    {"excess": -5, "draws": [], "moves": [move(0, 2), move(1, 3)]},
]


@table(
    ("star-shapley", {"rule": "nucleolus", "epsilon": 0, PARTS: []}, "proved for capacities up to 2"),
    ("path-nucleolus", {"epsilon": -1}, "epsilon is not the first level"),
    ("pairs-nucleolus", {"epsilon": -2}, "epsilon is not the first level"),
    ("nucleolus", {PARTS: first_twice}, "cannot be proved part by part"),
    ("path-nucleolus", {f"{PARTS}.0.players": [-3, 1, 2]}, "a part's players are repeated"),
    ("pairs-nucleolus", {PARTS: first_twice}, "a player is in two parts"),
    ("pairs-nucleolus", {f"{PARTS}.1": DROP}, "an edge is in no part"),
    ("loner-nucleolus", LONER_PAID, "a player without edges is paid"),
    ("path-nucleolus", {LEVELS: lambda levels: levels[::-1]}, "the levels do not descend"),
    ("path-nucleolus", moved_to(0, 6, 0) | {f"{LEVELS}.1": DROP}, "the levels leave the split free to move"),
    ("path-nucleolus", {LEVELS: plus({"excess": -9, "draws": [], "moves": []})}, "a level rules out no move"),
    ("nucleolus", {f"{TOP_MOVE}.cases.1": DROP}, "a move needs cases for those who gain by it and for those who lose"),
    ("nucleolus", {f"{TOP_MOVE}.cases.1.covers.0": cover(1, 1, 1)}, "leave room for a coalition above its level"),
    ("path-nucleolus", {f"{TOP_MOVE}.players": [0, 0]}, "a move's players are repeated"),
    ("path-nucleolus", {f"{TOP_MOVE}.amounts": ["-0.5", "0.5"]}, "a move needs a whole amount a player"),
    ("path-nucleolus", {f"{TOP_MOVE}.amounts": [1, 1]}, "a move changes the total"),
    ("path-nucleolus", {f"{LEVELS}.0.draws.0.probability": 0}, "a level draws nobody, or never"),
    ("path-nucleolus", {f"{LEVELS}.0.draws.0.players": [-3]}, "a coalition's players are repeated"),
    ("path-nucleolus", moved_to(0, 6, 0), "a coalition does not have the excess of its level"),
    ("path-nucleolus", {f"{LEVELS}.1.moves.0": move(0, 2)}, "a later move affects a coalition that is settled"),
    ("path-nucleolus", {f"{TOP_MOVE}.witness": -1}, "a move's witness is unknown"),
    ("path-nucleolus", {TOP_MOVE: move(1, 2)}, "a level's coalitions do not rule out its moves"),
    ("path-nucleolus", moved_to(0, 6, 0) | {f"{LEVELS}.0.draws": [draw([0], [], 1)]}, "are not balanced"),
    ("pairs-nucleolus", {PARTS: [{"players": [0, 1, 2, 3], "levels": PLAYER_OVERLOOKED}]}, "a lone player is above"),
    ("path-nucleolus", PAIR_OVERLOOKED, "a pair is above its level"),
)
def test_a_false_nucleolus_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


STEPS = "certificate.egalitarian"


@table(
    ("shapley", {"rule": "egalitarian", STEPS: []}, "the egalitarian split is not shown to be in the core"),
    ("egalitarian", {f"{STEPS}.0.players": [-1]}, "a step's players are repeated"),
    ("egalitarian", {f"{STEPS}.1.direction": [-1]}, "a step has the wrong size"),
    ("egalitarian", {f"{STEPS}.0.direction": [0]}, "a step does not hold its players down"),
    ("egalitarian", {f"{STEPS}.0": DROP}, "a step's players are not the poorest that are left"),
    ("egalitarian", moved_to(0, 5, 1), "a step's players could get more"),
    ("egalitarian", moved_to(0, 5, 1) | {STEPS: []}, "some players are never settled"),
)
def test_a_false_egalitarian_split_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


LOWERING = "certificate.leximax"
EGALITARIAN = moved_to(2, 2, 10, 2)  # of the game whose leximax split is (0, 4, 8, 4)
RELABELLED = {"rule": "leximax", STEPS: DROP, LOWERING: genuine("egalitarian")["certificate"]["egalitarian"]}


@table(
    ("shapley", {"rule": "leximax", LOWERING: []}, "the leximax split is not shown to be in the core"),
    ("egalitarian", RELABELLED, "a step does not hold its players up"),
    ("leximax", {f"{LOWERING}.0": DROP}, "a step's players are not the richest that are left"),
    ("leximax", EGALITARIAN, "a step's players could get less"),
    ("leximax", EGALITARIAN | {LOWERING: []}, "some players are never settled"),
    ("leximax", {LOWERING: lambda steps: steps[:-1]}, "some players are never settled"),
)
def test_a_false_leximax_split_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


FURTHER = moved_to(0, 5, 1) | {"certificate.nearest.stability": cover(0, 5, 1), "largest_change": 3, "total_change": 6}
TOO_STEEP = {"direction": ["-1.5", 0, 0], "floor": {"edges": [], "changes": [], "lift": 2}}


@table(
    ("nearest", {"total_change": 3}, "the changes are misstated"),
    ("nearest", FURTHER, "the largest change is not shown to be the least"),
    ("nearest", FURTHER | {"certificate.nearest.largest": TOO_STEEP}, "the largest change is not shown to be"),
    ("nearest", {"certificate.nearest.total": TOO_STEEP}, "the total change is not shown to be the least"),
)
def test_a_false_nearest_split_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))
