import networkx as nx
import oracle
import pytest

import matchcore as mc
from matchcore.research import as_python, generate, random_games, search, small_games


def graph_of(game):
    return nx.Graph([edge[:2] for edge in game.edges])


def has_core(game):
    return mc.solve(game).verdict != "empty-core"


def test_a_true_claim_is_reported_with_how_far_it_holds():
    result = search(lambda game: True if len(game.players) > 3 else None, small_games(range(2, 6)), workers=1)
    assert (result.held, result.skipped, result.counterexample) == (404, 13, None)
    assert str(result) == "No counterexample: the claim holds in 404 games, and does not apply to 13."


def test_a_claim_that_never_answers_is_not_said_to_hold():
    assert str(search(lambda game: None, small_games(3), workers=1)).startswith("Nothing was tested")


def test_the_first_failure_is_found_and_the_games_before_it_are_counted():
    games = list(small_games(range(2, 6)))
    result = search(lambda game: game not in (games[200], games[300]), small_games(range(2, 6)), workers=1)
    assert (result.held, result.found) == (200, games[200])


def test_a_large_empty_core_shrinks_to_the_unit_triangle():
    result = search(has_core, random_games(50, 16, capacities=1, weights=(1, 2, 3)), workers=1)
    assert len(result.found.players) == 16
    assert result.counterexample == mc.Game([(0, 1), (0, 2), (1, 2)], 1)


def test_a_long_odd_cycle_shrinks_within_its_family():
    result = search(lambda game: nx.is_bipartite(graph_of(game)), random_games(1, 11, family="cycle"))
    assert result.counterexample == mc.Game([(0, 1), (0, 2), (1, 2)], 1)


def test_a_weight_shrinks_to_the_exact_threshold():
    games = random_games(5, 8, weights=range(1, 10**12))
    result = search(lambda game: all(weight < 123_456_789 for *_, weight in game.edges), games)
    assert result.counterexample == mc.Game([(0, 1, 123_456_789)], 1)


def test_shrinking_keeps_to_the_games_that_were_searched():
    games = random_games(5, 12, family="bipartite", capacities=(2, 3), weights=(5, 7), connected=True)
    result = search(lambda game: nx.is_forest(graph_of(game)) if game.edges else None, games)
    assert result.counterexample.capacity == dict.fromkeys(range(4), 2)
    assert [weight for *_, weight in result.counterexample.edges] == [5] * 4  # a square, since no triangle is bipartite
    spread = search(lambda game: len(game.players) < 5, random_games(1, 9, connected=True)).counterexample
    assert (len(spread.players), len(spread.edges)) == (5, 4)


def test_shrinking_keeps_the_verdict_that_was_searched():
    result = search(lambda game: False, random_games(1, 7, capacities=1, verdict="empty-core"))
    assert len(result.counterexample.players) < 7
    assert not has_core(result.counterexample)


@pytest.mark.parametrize("seed", range(5))
def test_no_edge_or_player_can_be_taken_from_a_counterexample(seed):
    def claim(game):
        return oracle.coalition_values(game)[-1] < 2 * max((weight for *_, weight in game.edges), default=1)

    game = search(claim, [generate("complete", 6, capacities=(1, 2), seed=seed)]).counterexample
    assert not claim(game)
    for gone in game.edges:
        assert claim(mc.Game([edge for edge in game.edges if edge != gone], game.capacity, players=game.players))
    assert set(graph_of(game)) == set(game.players)


def test_names_survive_shrinking_and_shrinking_can_be_turned_off():
    def claim(game):
        return all(weight < 10 for *_, weight in game.edges)

    assert search(claim, [oracle.FIGURE_1]).counterexample == mc.Game([("u", "v", 10)], 1)
    assert search(claim, [oracle.FIGURE_1], shrink=False).counterexample == oracle.FIGURE_1


def test_the_printed_result_is_python_that_rebuilds_the_game():
    result, scope = search(lambda game: len(game.edges) < 9, small_games(5), workers=1), {}
    exec(str(result), scope)
    assert scope["game"] == result.counterexample


def test_any_game_is_rebuilt_from_its_python():
    awkward = mc.Game([("it's", '"); x\n', "1/3"), ((1, 2), 7, 0.1)], players=["\x1b[0m"])
    for game in (awkward, *map(oracle.small_game, range(30))):
        assert eval(as_python(game)) == game


def test_an_answer_that_is_no_truth_value_is_refused():
    with pytest.raises(mc.InputError, match="returned a Game"):
        search(lambda game: game, small_games(2))


def test_an_error_in_a_claim_names_its_line_and_the_game():
    with pytest.raises(mc.InputError, match=r"test_search.py, line \d+: ZeroDivisionError.*\nThe game is mc.Game\(\["):
        search(lambda game: 1 / (len(game.players) - 2) > 0, small_games(2))


def test_an_error_from_inside_matchcore_is_not_blamed_on_the_claim(monkeypatch):
    monkeypatch.setattr("matchcore.core.models.best_matching_of", None)
    with pytest.raises(mc.InputError, match="arose inside matchcore"):
        search(lambda game: mc.value(game) > 0, small_games(2))


def test_a_failure_that_does_not_repeat_is_not_reported_as_a_counterexample():
    answers = iter([False, True])
    with pytest.raises(mc.InputError, match="not when asked again"):
        search(lambda game: next(answers), small_games(2))
