"""The subsidy by the kernel's cutting planes, against the exact program that HiGHS solves."""

from fractions import Fraction

import pytest

import matchcore as mc
from matchcore.core.subsidy import guess, local_program
from matchcore.core.subsidy.least import least_subsidy
from matchcore.io.result_json import result_bytes
from matchcore.kernel import cutting
from matchcore.research import generate
from matchcore.work import listening

WEIGHTS = {
    "spread": range(1, 10**6),
    "tied": (1, 2, 3),
    "so high that next to nobody has room": range(900, 1000),
    "tied but for the last digit": tuple(0.1 * k for k in range(1, 9)),
    "tied but for the fortieth digit": tuple(10**40 * k + k * k % 5 for k in range(1, 30)),
}


def on_a_map(players, seed=0, weights=WEIGHTS["spread"], capacities=2):
    return generate("geometric", players, degree=8, weights=weights, capacities=capacities, seed=seed)


@pytest.fixture
def without_highs(monkeypatch):
    monkeypatch.delattr(local_program, "LocalProgram")


def by_highs(game, exact_up_to=400):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(guess, "_MOST_STEPS", 0)
        patch.setattr(local_program, "_EXACT_UP_TO", exact_up_to)
        return least_subsidy(game.graph).subsidy


@pytest.mark.parametrize("kind", WEIGHTS)
def test_the_kernel_alone_finds_the_subsidy_that_highs_finds(kind, monkeypatch):
    games = [on_a_map(120, seed, WEIGHTS[kind], b) for seed, b in enumerate((2, 2, (1, 2, 2, 2), (0, 1, *[2] * 20)))]
    expected = list(map(by_highs, games))
    monkeypatch.delattr(local_program, "LocalProgram")
    found = list(map(mc.solve, games))
    assert [result.subsidy for result in found] == expected and any(expected)
    assert any(result.certificate.stability.nests for result in found)


def test_rounds_of_highs_in_floats_end_at_the_subsidy_that_exact_rounds_find():
    games = [on_a_map(100, seed, weights) for seed in range(2) for weights in (WEIGHTS["spread"], WEIGHTS["tied"])]
    assert [by_highs(game, 0) for game in games] == [by_highs(game, 10**9) for game in games]


def test_deeply_nested_blossoms_are_found_by_both(monkeypatch):
    game = mc.Game([(u, v, u * v) for u in range(1, 61) for v in range(1, u)])
    assert by_highs(game) == 0
    monkeypatch.delattr(local_program, "LocalProgram")
    assert mc.solve(game).verdict == "stable"


@pytest.mark.parametrize("kind", ["spread", "so high that next to nobody has room"])
def test_a_game_of_several_regions_has_one_result_on_any_number_of_cores(kind, monkeypatch, without_highs):
    game, results = on_a_map(2500, 1, WEIGHTS[kind]), set()
    for cores in (1, 3):
        monkeypatch.setattr(cutting, "_cores", lambda cores=cores: cores)
        results.add(b"".join(result_bytes(mc.solve(game))))
    assert len(results) == 1


def test_the_bounds_close_around_the_subsidy_as_the_gap_narrows(monkeypatch, without_highs):
    monkeypatch.setattr(guess, "_FIRST_STEPS", 1)
    game = on_a_map(2500)
    exact, widths = mc.solve(game), []
    for gap in (Fraction(1, 100), Fraction(1, 1000), Fraction(1, 10**4), Fraction(0)):
        result = mc.solve(game, gap=gap)
        low, high = result.search.low, result.search.proved_high
        assert 0 < low <= exact.subsidy <= high == result.subsidy <= low + gap * exact.value
        widths.append(high - low)
    assert widths[0] > widths[1] > 0 == widths[3] and result.payoffs == exact.payoffs


def test_highs_too_stops_at_a_gap(monkeypatch):
    game = on_a_map(400)
    exact = mc.solve(game)
    monkeypatch.setattr(guess, "_MOST_STEPS", 0)
    search = mc.solve(game, gap=Fraction(1, 2000)).search
    assert 0 < search.low <= exact.subsidy <= search.proved_high <= search.low + exact.value / 2000


def test_the_progress_shows_the_bounds_closing(monkeypatch):
    monkeypatch.setattr(guess, "_FIRST_STEPS", 1)
    steps = []
    with listening(lambda doing, done, total: steps.append(done) if doing.startswith("the subsidy is") else None):
        mc.solve(on_a_map(1500), gap=0)
    assert steps == sorted(steps) and len(set(steps)) > 2
