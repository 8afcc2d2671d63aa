import random
from dataclasses import replace
from fractions import Fraction
from itertools import count

import numpy as np
import oracle
import pytest
import rules_oracle

import matchcore as mc
from matchcore import work
from matchcore.cli import main
from matchcore.core.searches import bounds, coalition_program
from matchcore.core.searches import worst as search
from matchcore.report.text import proved, render
from matchcore.research import generate


def seeded(seed):
    rng = random.Random(seed)
    capacities, weights = rng.choice([3, (1, 3), (1, 2, 3), (1, 1, 1, 3, 4)]), rng.choice([1, (1, 2, 3), range(1, 101)])
    game = generate(
        "random", rng.randint(6, 7), degree=rng.choice([3, 4, 5]), capacities=capacities, weights=weights, seed=seed
    )
    return mc.Game(game.edges, {**game.capacity, 0: 3}, players=game.players)


def first_solution(wanted):
    return next(result for seed in count() if wanted(result := mc.solve(seeded(seed))))


def disturbed(game, seed):
    """The midpoint split, with a little moved between some players."""
    rng, payoffs = random.Random(seed), dict(mc.solve(game).payoffs)
    for _ in range(seed % 3):
        (giver, taker), amount = rng.sample(game.players, 2), mc.value(game) / rng.choice([3, 20, 100])
        payoffs[giver], payoffs[taker] = payoffs[giver] - amount, payoffs[taker] + amount
    return payoffs


@pytest.fixture
def by_groups(monkeypatch):
    """Without local conflicts and cuts, which settle most small games."""
    monkeypatch.setattr(bounds.SubsidyBounds, "steps", lambda self: iter(()))


@pytest.fixture
def by_mip(monkeypatch, by_groups):
    monkeypatch.setattr(search, "MAX_BRANCHED", 0)


@pytest.fixture
def stopped(monkeypatch, by_mip):
    """The clock jumps past every limit just as a MIP search begins."""
    real, now = coalition_program.CoalitionProgram.search, [0.0]
    monkeypatch.setattr(work, "time", type("Clock", (), {"monotonic": lambda: now[0]}))

    def late(program):
        now[0] += 10**6
        return real(program)

    monkeypatch.setattr(coalition_program.CoalitionProgram, "search", late)


def test_solve_and_check_agree_with_all_coalitions_and_prove_it():
    verdicts, by_cases = set(), 0
    for seed in range(200):
        game = seeded(seed)
        values, result, payoffs = oracle.coalition_values(game), mc.solve(game), disturbed(game, seed)
        assert float(result.value + result.subsidy) == pytest.approx(oracle.least_stable_total(game, values))
        assert rules_oracle.says_who_blocks(result, values) and result.search is None
        finding = mc.check(game, payoffs)
        assert finding.excess == max(oracle.excesses(game, payoffs, values)) and finding.search is None
        assert finding.in_core == (finding.excess == 0)
        verdicts.add(result.verdict)
        by_cases += finding.certificate.cases is not None
    assert verdicts == {"pairwise-stable", "stable", "empty-core"} and by_cases > 10


def test_the_mip_agrees_with_all_coalitions_and_says_what_rests_on_it(by_mip):
    searched = []
    for seed in range(80):
        game = seeded(seed)
        values, result, payoffs = oracle.coalition_values(game), mc.solve(game), disturbed(game, seed)
        assert float(result.value + result.subsidy) == pytest.approx(oracle.least_stable_total(game, values))
        finding = mc.check(game, payoffs)
        assert finding.excess == max(oracle.excesses(game, payoffs, values))
        searched += [answer for answer in (result, finding) if answer.search]
    assert {answer.kind for answer in searched} == {"solve", "check"}
    for answer in searched:
        assert answer.search.finished and "rests on the MIP" in render(answer) and "NOT proved" in proved(answer)


def magnified(seed, scale):
    """A game and a split that is stable, both times `scale`, and then each amount moved by a few units."""
    rng, game = random.Random(seed), seeded(seed)
    result = mc.solve(game)
    edges = [(s, t, weight * scale + rng.randint(-3, 3)) for s, t, weight in game.edges]
    large = mc.Game(edges, game.capacity, players=game.players)
    payoffs = {player: int(paid * scale) for player, paid in (result.subsidized_payoffs or result.payoffs).items()}
    payoffs = {player: paid + rng.randint(0, 3) for player, paid in payoffs.items()}
    payoffs[0] += 0 if result.subsidy else mc.value(large) - sum(payoffs.values())
    return large, payoffs


@pytest.mark.parametrize(("scale", "resolved"), [(10**6, True), (10**11, False), (10**14, False), (10**30, False)])
def test_the_mip_is_believed_only_as_far_as_it_resolves_the_amounts(by_mip, scale, resolved):
    doubts = 0
    for seed in range(30):
        game, payoffs = magnified(seed, scale)
        largest, finding = max(oracle.excesses(game, payoffs)), mc.check(game, payoffs)
        assert finding.excess <= largest <= (finding.search.high if finding.search else finding.excess)
        assert not (finding.in_core and largest)
        if finding.search and not finding.search.finished:
            doubts += 1
            assert finding.search.resolution > 1 / 2 and "too many digits" in render(finding)
            assert "time_limit" not in render(finding)
    assert (doubts == 0) == resolved


def test_a_subsidy_that_the_mip_cannot_resolve_stays_open(by_groups, monkeypatch, tmp_path):
    games = [magnified(seed, 10**14)[0] for seed in range(30)]
    exact = [mc.solve(game).subsidy for game in games]  # by cases, with a proof
    monkeypatch.setattr(search, "MAX_BRANCHED", 0)
    searched = []
    for game, subsidy in zip(games, exact, strict=True):
        result = mc.solve(game)
        if result.search is None:
            assert result.subsidy == subsidy
        else:
            assert result.verdict == ("empty-core" if result.search.low else "undecided")
            assert result.search.low <= subsidy <= result.search.high
            assert max(oracle.excesses(game, result.subsidized_payoffs)) == 0
            searched.append(result)
    assert "too many digits" in render(searched[0]) and "time_limit" not in render(mc.explain(searched[0].game, 0))
    mc.write(searched[0], tmp_path / "saved.json")
    assert mc.read_result(tmp_path / "saved.json").search == searched[0].search
    with pytest.raises(mc.ProofError, match="resolution"):
        mc.verify(replace(searched[0], search=replace(searched[0].search, resolution=Fraction(0))))


@pytest.mark.parametrize("scale", [10**14, Fraction(1, 10**14)])
def test_the_size_of_round_amounts_does_not_trouble_the_mip(by_mip, scale):
    result = first_solution(lambda result: result.search)
    game = result.game
    scaled = mc.solve(mc.Game([(s, t, w * scale) for s, t, w in game.edges], game.capacity, players=game.players))
    assert (scaled.verdict, scaled.subsidy) == (result.verdict, result.subsidy * scale)


def test_at_the_time_limit_the_bounds_are_true_and_nothing_is_guessed(stopped, tmp_path):
    undecided = []
    for seed in range(60):
        game = seeded(seed)
        values, result, payoffs = oracle.coalition_values(game), mc.solve(game), disturbed(game, seed)
        if result.search is not None:
            subsidy = oracle.least_stable_total(game, values) - result.value
            assert result.search.low - 1e-7 <= subsidy <= result.search.high + 1e-7
            assert max(oracle.excesses(game, result.subsidized_payoffs, values)) == 0
            assert result.in_core is (False if result.search.low else None)
            undecided += [result] * (result.verdict == "undecided")
        if (finding := mc.check(game, payoffs)).search:
            assert finding.excess <= max(oracle.excesses(game, payoffs, values)) <= finding.search.proved_high
            undecided += [finding] * (finding.in_core is None)
    assert {answer.kind for answer in undecided} == {"solve", "check"}
    for answer in undecided:
        assert render(answer).startswith("Undecided")
        mc.write(answer, tmp_path / "saved.json")
        assert mc.read_result(tmp_path / "saved.json").search == answer.search


def test_undecided_has_exit_status_2(stopped, tmp_path, capsys):
    result = first_solution(lambda result: result.in_core is None)
    mc.write(result.game, tmp_path / "game.json")
    assert main(["solve", str(tmp_path / "game.json"), "--time-limit", "5"]) == 2
    assert capsys.readouterr().out.startswith("Undecided")


def test_a_two_sided_market_and_its_split_need_no_linear_program(monkeypatch):
    monkeypatch.delattr(coalition_program, "CoalitionProgram")
    game = generate("bipartite", 2000, degree=8, capacities=(1, 3, 5))
    result = mc.solve(game)
    finding = mc.check(game, result.payoffs)
    assert (result.verdict, finding.in_core, finding.search) == ("pairwise-stable", True, None)


def test_twins_are_paid_alike():
    result = mc.solve(generate("complete", 7, capacities=3, weights=1))
    assert result.verdict == "empty-core" and set(result.subsidized_payoffs.values()) == {Fraction(3, 2)}


@pytest.mark.parametrize(
    ("damage", "phrase"),
    [
        (lambda cases: None, "not show the split to be stable"),
        (lambda cases: replace(cases, branches=np.append(0, cases.branches)), "leave some coalitions out|not pay"),
        (lambda cases: replace(cases, branches=np.append(cases.branches, 0)), "no tree"),
        (lambda cases: replace(cases, covers=cases.covers[1:]), "one cover"),
        (lambda cases: replace(cases, covers=cases.covers[::-1]), "does not pay|not show the split"),
        (lambda cases: replace(cases, rewards=cases.rewards.of([1] * len(cases.covers))), "without a move"),
        (lambda cases: replace(cases, rewards=cases.rewards.of([-1] * len(cases.covers))), "amiss"),
    ],
)
def test_damaged_cases_fail_the_proof(by_groups, damage, phrase):
    result = first_solution(lambda result: result.certificate.stability_cases)
    certificate = replace(result.certificate, stability_cases=damage(result.certificate.stability_cases))
    with pytest.raises(mc.ProofError, match=phrase):
        mc.verify(replace(result, certificate=certificate))


def test_a_result_cannot_claim_more_than_its_search_found(stopped):
    result = first_solution(lambda result: result.in_core is None)
    finding = next(
        found for seed in count() if (found := mc.check(seeded(seed), disturbed(seeded(seed), 0))).in_core is None
    )
    for answer in (result, finding):
        found = answer.search
        for changes in (
            {"search": None},
            {"in_core": True},
            {"search": replace(found, finished=True)},
            {"search": replace(found, low=found.high, finished=True)},
            {"search": replace(found, high=found.high / 2, proved_high=found.high / 2)},
        ):
            with pytest.raises(mc.ProofError):
                mc.verify(replace(answer, **changes))
    with pytest.raises(mc.ProofError, match="verdict"):
        mc.verify(replace(result, verdict="empty-core"))
