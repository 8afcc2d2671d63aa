"""With `subsidized`, the papers are on the split with the subsidy, and its money is accounted for."""

from collections import Counter

import oracle
import pytest
from python_calamine import CalamineWorkbook

import matchcore as mc
from matchcore.api.gathering import content_of

VANS = [("a", "b", 90), ("a", "c", 80), ("b", "c", 70), ("c", "d", 20), ("d", "e", 50)]


def empty_cores(owned):
    for seed in range(400):
        game = oracle.small_game(seed, 7, (1, 1, 2))
        if owned:
            game = game.layered({player: f"o{place % 5}" for place, player in enumerate(game.players)})
        if mc.solve(game).subsidy:
            yield game


def received(content):
    """What reaches each party, by adding up what the papers list."""
    gets = Counter()
    for each in content.contracts or ():
        gets.update({each.source: each.source_share, each.target: each.target_share})
    for each in content.accounts.transfers or ():
        gets.update({each.source: -each.amount, each.target: each.amount})
    for listed in (content.accounts.earned, content.side_payments, content.draws):
        gets.update(dict(listed or {}))
    return dict(gets)


@pytest.mark.parametrize("owned", [False, True])
@pytest.mark.parametrize(("rule", "unit"), [("midpoint", None), ("midpoint", 1), ("egalitarian", None)])
def test_the_listed_payments_make_the_subsidized_split_and_nobody_pays_a_stranger(owned, rule, unit):
    games = list(empty_cores(owned))[:12]
    assert len(games) > 5
    for game in games:
        solution = mc.solve(game, rule, unit=unit, subsidized=True)
        content, stable = content_of(solution), solution.subsidized_payoffs
        assert received(content) == dict(stable)
        assert min(content.draws.values()) >= 0
        assert sum(content.draws.values()) == sum(stable.values()) - solution.value
        assert content.side_payments is None
        assert solution.side_payments == (content.draws if owned or unit else None)
        working = {game.owners[player] for pair in solution.matching for player in pair} if owned else set()
        assert all({each.source, each.target} <= working for each in content.accounts.transfers or ())


@pytest.mark.parametrize("owned", [False, True])
def test_a_proposal_that_pays_the_subsidy_to_the_wrong_team_still_adds_up(owned):
    game = mc.Game(VANS, 1, owners={player: player for player in "abcde"} if owned else None)
    proposal = {"a": 30, "b": 30, "c": 0, "d": 100, "e": 10}
    content = content_of(mc.check(game, proposal, subsidized=True))
    assert received(content) == proposal
    assert dict(content.draws) == {"a": 0, "b": 0, "c": 0, "d": 30, "e": 0}


@pytest.mark.parametrize("rule", ["midpoint", "egalitarian"])
def test_each_paper_has_the_stable_split_and_its_bills(tmp_path, rule):
    solution = mc.solve(mc.Game(VANS, 1), rule, costs=dict.fromkeys("abcde", 100), subsidized=True)
    mc.write_report(solution, tmp_path / "m.xlsx", statements=tmp_path / "s")
    mc.write_report(solution, tmp_path / "m.html")
    book = CalamineWorkbook.from_path(tmp_path / "m.xlsx")
    rows = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    assert list(rows) == ["Summary", "Bills", "Payoffs", "Contracts", "Subsidy", "Input"]
    assert [row[3] for row in rows["Bills"][1:6]] == [50, 60, 70, 75, 75]
    assert rows["Subsidy"][1] == ["c", 30]
    verdict = "With a subsidy of 30, this split is stable"
    assert rows["Summary"][2][0].startswith(verdict)
    page, statement = ((tmp_path / name).read_text("utf-8") for name in ("m.html", "s/c.html"))
    assert verdict in page and ">Least<" in page and "Who would leave" not in page
    assert "You draw from the subsidy" in statement and "Why you could not do better by leaving" in statement
    assert "subsidy</td>" not in (tmp_path / "s/d.html").read_text("utf-8")


def test_the_text_has_the_bills_and_contracts_with_the_subsidy():
    solution = mc.solve(mc.Game(VANS, 1), costs=dict.fromkeys("abcde", 100), contracts=True, subsidized=True)
    assert dict(solution.bills) == {"a": 50, "b": 60, "c": 70, "d": 75, "e": 75}
    assert dict(solution.side_payments) == {"a": 0, "b": 0, "c": 30, "d": 0, "e": 0}
    text = solution.to_text()
    assert "The bills total 330" in text and "The subsidy goes to 1 player" in text
    assert "common pot" not in text and "Who would leave" not in text
    assert "It draws 30 from the subsidy." in mc.explain(solution.game, "c", subsidized=True).to_text()
    with pytest.raises(mc.InputError, match="where no money moves"):
        mc.solve(solution.game, subsidized=True, closest=True)


def test_a_rounded_subsidized_split_is_told_to_be_stable_at_its_own_price(tmp_path):
    game = mc.Game(VANS, 1)
    solution = mc.solve(game, unit=4)
    assert "It then totals 176, with a subsidy of 36, which is 6 more than the least." in solution.to_text()
    finding = mc.check(game, solution.subsidized_payoffs, subsidized=True)
    assert finding.in_core is False
    assert "Stable, but with a subsidy of 36, which is 6 more than the least" in finding.to_text()
    mc.write_report(finding, tmp_path / "m.html")
    assert "With the subsidy, the proposal is stable" in (tmp_path / "m.html").read_text("utf-8")
    assert sum(content_of(finding).draws.values()) == 36


def test_the_page_counts_those_in_trouble_as_the_text_does(tmp_path):
    edges = [("a", "b", 5), ("a", "c", 4), ("b", "c", 3), ("d", "e", 10)]
    solution = mc.solve(mc.Game(edges, 1, owners=dict(zip("abcde", "XYZXW", strict=True))))
    mc.write_report(solution, tmp_path / "m.html")
    for words in (solution.to_text(), (tmp_path / "m.html").read_text("utf-8")):
        assert "The trouble touches all 4 owners." in words
