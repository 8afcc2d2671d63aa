"""A rule that is written against the model of coalitions serves a market that is no graph."""

import itertools
from fractions import Fraction

import numpy as np
import oracle
import pytest

from matchcore.core.models import CoalitionModel, PlayerModel
from matchcore.errors import LimitError
from matchcore.exact import Vector
from matchcore.rules.inputs import RuleOptions
from matchcore.rules.shapley import shapley_value
from matchcore.rules.table import RULES, rule_for


class Airport(CoalitionModel):
    """A coalition is worth the longest runway that one of its parties needs. Party i needs a length of i + 1."""

    earns = worst = core = subsidy = None

    def __init__(self, size):
        self.size = self.effort = size

    def values(self, coalitions):
        return Vector((coalitions * np.arange(1, self.size + 1)).max(axis=1))

    def lacks(self, need):
        return None if need == "values" else "An airport only has values."

    def shares(self):
        """Littlechild and Owen: each stretch is shared equally by those who need it."""
        return list(itertools.accumulate(Fraction(1, self.size - stretch) for stretch in range(self.size)))


def test_the_shapley_value_of_few_parties_comes_from_the_table():
    payoffs, estimate = shapley_value(Airport(6), range(6), RuleOptions())
    assert (list(payoffs), estimate) == (Airport(6).shares(), None)


def test_the_shapley_value_of_many_parties_is_estimated():
    payoffs, estimate = shapley_value(Airport(25), range(25), RuleOptions(samples=500))
    assert payoffs.total() == 25
    assert all(
        low <= true <= high < 5
        for true, (low, high) in zip(Airport(25).shares(), estimate.intervals.values(), strict=True)
    )


def test_a_rule_is_refused_with_the_reason_of_the_model_that_cannot_serve_it(monkeypatch):
    monkeypatch.setattr("matchcore.rules.table.model_of", lambda game, need: game)
    assert rule_for("shapley", Airport(3), RuleOptions())[0] is RULES["shapley"]
    with pytest.raises(LimitError, match="only has values"):
        rule_for("egalitarian", Airport(3), RuleOptions())


def test_the_players_answer_all_three_questions_as_enumeration_does():
    for seed in range(60):
        game = oracle.small_game(seed, 6, (0, 1, 2, 3))
        model, values = PlayerModel(game.graph), oracle.coalition_values(game)
        assert list(model.table()) == list(CoalitionModel.table(model)) == list(values)
        assert model.earns(np.arange(0, model.size, 2)).value == values[0b010101 & (len(values) - 1)]
        payoffs = {player: Fraction(place % 3) for place, player in enumerate(game.players)}
        assert model.worst(game.vector(payoffs, "payoff")).excess == max(oracle.excesses(game, payoffs, values))
