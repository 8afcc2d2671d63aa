"""A Shapley value of over 20 connected players may be marked exact only where twins allow it."""

from fractions import Fraction
from itertools import combinations

import pytest
from proof.forging import refused, unproved
from saving import result_to_json

import matchcore as mc

STAR = [("hub", v, 1) for v in range(24)]


def called_exact(game):
    return result_to_json(mc.solve(game)) | {"rule": "shapley"}


@pytest.mark.parametrize(
    "game",
    [
        mc.Game([*STAR, *((v, "idle", v + 1) for v in range(24))], {"idle": 0}, default_capacity=1),
        mc.Game([*STAR, *combinations(range(24), 2), ("hub", "far", 10**30)], 1),
        mc.Game([("hub", v, 1) for v in range(999)], 1),
    ],
    ids=["edges that cannot be used", "joined twins", "1,000 players"],
)
def test_few_classes_of_twins_may_be_exact(game):
    assert unproved(result_to_json(mc.solve(game, "shapley"))) == ("rule",)


@pytest.mark.parametrize(
    "game",
    [
        mc.Game([("hub", v, 1) for v in range(1000)], 1),
        mc.Game([("hub", v, 1 + v // 4) for v in range(40)], 1),
        mc.Game(STAR, {v: v + 1 for v in range(24)}, default_capacity=1),
        mc.Game(STAR, 1, owners={v: v for v in ("hub", *range(24))}),
    ],
    ids=["1,001 players", "too many counts", "other capacities", "owners"],
)
def test_other_games_may_not(game):
    with refused("twins do not allow that"):
        unproved(called_exact(game))


def test_an_exact_value_pays_twins_alike():
    game = mc.Game(STAR, 1)
    result = mc.solve(game, "shapley")
    payoffs = result_to_json(result)["payoffs"]
    outside = [player for player in payoffs if player not in map(str, result.blocking.players)]
    moved = {outside[0]: "0", outside[1]: str(2 * Fraction(payoffs[outside[1]]))}
    with refused("pays twins differently"):
        unproved(result_to_json(result) | {"payoffs": payoffs | moved})
