"""The views, with no server: on every kind of market, against the command line and against enumeration."""

import html
import itertools
import json
import random
import re
import shlex
import shutil
import zipfile
from fractions import Fraction
from pathlib import Path
from typing import get_args

import pytest
import xlsxwriter

import matchcore as mc
from matchcore.cli import main
from matchcore.research import generate
from matchcore.web import answers, memory
from matchcore.web.choices import Choices
from matchcore.web.examples import EXAMPLES
from matchcore.web.settings import SOLVING
from matchcore.web.shell import VIEWS
from matchcore.web.store import Store
from matchcore.web.views import reply_to


@pytest.fixture
def store(tmp_path):
    memory.forget()
    (tmp_path / "store").mkdir()
    return Store(tmp_path / "store")


@pytest.fixture
def ask(store):
    def ask(view, chosen):
        reply = reply_to(view, Choices(chosen, store))
        assert "failure" not in reply, (view, reply)
        assert str(store.folder) not in str(reply)
        return reply

    return ask


def words(reply):
    return html.unescape(" ".join(re.sub(r"<[^>]*>", " ", reply["html"]).split()))


def offered(reply):
    question = re.search(r'<div class="question".*?</div>', reply["html"], re.DOTALL)[0]
    return [json.loads(each) for each in re.findall(r"data-set='([^']*)'", question)]


def test_the_page_offers_every_rule_that_needs_no_target():
    assert {*SOLVING["rule"].values, "nearest"} == set(get_args(mc.RuleName))


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_part_answers_or_refuses_in_words_for_every_rule(ask, store, example):
    start = ask("example", {"example": example})["start"]
    party = answers.game(Choices(start, store)).parties.names[0]
    more = {"party": party, "beside": "shapley", f"drop:{json.dumps([party])}": "yes", "list:sort": "-Payoff"}
    for rule in SOLVING["rule"].values:
        for name in (name for name, view in VIEWS.items() if view.steps and name != "papers"):
            reply = ask(name, start | more | {"rule": rule})
            assert not reply.get("refused") or rule != "midpoint"
            assert not re.search(r"--(rule|subsidized|costs|capacity)\b|matchcore remedy", words(reply))


@pytest.mark.parametrize(
    ("example", "chosen", "action"),
    [
        ("energy", {"rule": "nucleolus", "unit": "0,01", "time_limit": "90"}, None),
        ("kidney-exchange", {"rule": "shapley"}, None),
        ("hauliers", {'pay:["Lyon"]': "€ 900,5", "header": "yes", "columns:1": "2", "columns:2": "haulier"}, None),
        ("hauliers", {'pay:["Lyon"]': "900", "taken": "rule"}, None),
        ("hauliers", {'pay:["Lyon"]': "900", "unit": "10"}, "nearest"),
        ("carriers", {'drop:["Dorn"]': "yes"}, "adopt"),
        ("energy", {'reweight:["Barn","School"]': "0.3"}, "adopt"),
        ("empty-core", {"subsidized": "yes", "rule": "egalitarian"}, None),
        ("empty-core", {"subsidized": "yes", 'pay:["Grocer"]': "0"}, "nearest"),
        ("empty-core", {"charge": "fee"}, None),
        ("empty-core", {"way": "exclude"}, "mend"),
    ],
)
def test_the_command_gives_the_result_that_is_downloaded(ask, store, tmp_path, monkeypatch, example, chosen, action):
    chosen = ask("example", {"example": example})["start"] | chosen
    if action is not None:
        changes = ask(action, chosen)["set"]
        chosen = {key: each for key, each in (chosen | changes).items() if each and not key.startswith("pay")}
    monkeypatch.chdir(tmp_path)
    papers = ask("papers", chosen)["html"]
    files = [ask("paper", chosen | {"paper": name})["download"] for name in ("result.json", "meeting.xlsx")]
    for file in map(store.find, [*files, *re.findall(r'download\?file=([^"]*)', papers)]):
        shutil.copy(file.path, file.name)
    command = shlex.split(html.unescape(re.search(r'class="command"[^>]*>([^<]*)', papers)[1]))
    assert main([*command[1:], "-o", "again.json"]) in (0, 1)
    assert (tmp_path / "again.json").read_bytes() == (tmp_path / "result.json").read_bytes()
    if action == "nearest":
        assert mc.read_result("result.json").in_core


@pytest.mark.parametrize("seed", range(12))
def test_no_group_gains_by_leaving_the_split_under_a_fee_or_a_levy(seed):
    game = generate("random", 7, degree=3, capacities=[1, 1 + seed % 2], verdict="empty-core", seed=seed)
    if seed % 3 == 0:
        game = mc.Game(
            [(a, b, 10 + seed + (a == "a")) for a, b in itertools.combinations("abc", 2)] + [("c", "d", 1)], 1
        )
        game = game.layered({"a": "A", "b": "B", "c": "C", "d": "C"})
    remedy, parties = mc.remedy(game), game.parties.players
    fee, levy = remedy.split_under("fee"), remedy.split_under("levy")
    assert remedy.fee > 0
    assert sum(fee.values()) == sum(levy.values()) == remedy.value
    for group in (each for size in range(len(parties)) for each in itertools.combinations(parties, size + 1)):
        earns = mc.value(game, group)
        assert sum(fee[each] for each in group) >= earns - remedy.fee * len(group)
        assert sum(levy[each] for each in group) >= earns * (1 - remedy.levy)


@pytest.mark.parametrize(
    ("name", "content", "given", "answers"),
    [
        ("a.csv", "a;b;gain\nx;y;1.250\n", {}, [{"decimal": "."}, {"decimal": ","}]),
        ("a.csv", "a,b,gain\nx,y,1\nx,z,4\ny,z,\nw,z,2\n", {}, [{"skip_incomplete": "yes"}]),
        ("a.csv", "a,b,gain\nx,y,1\n", {"mutual": "yes"}, [{"mutual": ""}]),
        ("a.csv", "a,b,km,km\nx,y,1,2\n", {}, [{"weight": "3"}, {"weight": "4"}]),
        ("a.csv", ",P,Q,Supply\nA,1,2,5\nB,3,4,5\nDemand,4,6,\n", {}, [{"quantities:inside": "margins"}]),
        (
            "a.net",
            '*Vertices 2\n*Edges :1 "May"\n1 2 5\n*Edges :2 "June"\n1 2 7\n',
            {},
            [{"relation": "May"}, {"relation": "June"}],
        ),
    ],
)
def test_each_answer_that_a_question_offers_gets_the_file_read(ask, store, name, content, given, answers):
    chosen = {"game": store.add(content.encode(), name), **given}
    assert offered(ask("reading", chosen)) == answers
    for answer in answers:
        assert "Read as" in words(ask("reading", chosen | answer))


def test_a_rule_that_needs_a_stable_split_offers_the_subsidy(ask):
    chosen = ask("example", {"example": "empty-core"})["start"] | {"rule": "egalitarian"}
    assert {"subsidized": "yes"} in offered(ask("basis", chosen))


def test_a_refusal_of_the_second_rule_offers_to_change_that_one(ask):
    chosen = ask("example", {"example": "empty-core"})["start"] | {"subsidized": "yes", "beside": "nucleolus"}
    assert {"beside": "egalitarian"} in offered(ask("comparison", chosen))


@pytest.mark.parametrize("charge", ["fee", "levy"])
def test_all_papers_under_a_charge_say_that_the_split_holds_by_it(ask, store, charge):
    chosen = ask("example", {"example": "empty-core"})["start"] | {"charge": charge}
    report, statements = (
        store.find(ask("paper", chosen | {"paper": name})["download"]) for name in ("report.html", "statements.zip")
    )
    with zipfile.ZipFile(statements) as archive:
        pages = [Path(report).read_text("utf-8"), *(archive.read(name).decode() for name in archive.namelist())]
    assert len(pages) == 6
    for page in pages:
        assert f"With a {charge} of" in page
        assert not re.search("is not (stable|in the core)", page)


def test_a_side_table_is_picked_among_the_sheets_and_columns_of_a_workbook(ask, store, tmp_path):
    sheets = {
        "Pairs": [["a", "b", "w"], ["A", "B", 10], ["B", "C", 7], ["C", "A", 3]],
        "Old": [["lane", "most"], ["A", 3], ["B", 3], ["C", 3]],
        "New": [["lane", "spring", "summer"], ["A", 1, 2], ["B", 1, 2], ["C", 1, 2]],
    }
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    assert set(mc.read(tmp_path / "book.xlsx", sheet="Pairs", capacity=tmp_path / "book.xlsx").capacity.values()) == {3}
    file = store.add((tmp_path / "book.xlsx").read_bytes(), "book.xlsx")
    chosen = {"game": file, "sheet": "Pairs", "capacity": file, "capacity:sheet": "New"}
    assert {"capacity:column": "spring"} in offered(ask("reading", chosen))
    chosen["capacity:column"] = "spring"
    assert "capacity 1." in words(ask("reading", chosen))
    papers = ask("papers", chosen)
    assert "matchcore solve game.json Copy" in words(papers)
    assert set(mc.read(store.find(re.search(r'file=([^"]*)', papers["html"])[1])).capacity.values()) == {1}


def test_a_search_that_a_glance_leaves_open_goes_on_to_its_verdict(store, monkeypatch, tmp_path):
    monkeypatch.setattr(answers, "_GLANCE_SECONDS", 1e-9)
    game = generate("bipartite", 60, degree=6, capacities=3, seed=1)
    mc.write(game, tmp_path / "game.json")
    chosen, payoffs = {"game": store.add((tmp_path / "game.json").read_bytes(), "game.json")}, mc.solve(game).payoffs
    searched = []
    monkeypatch.setattr(answers, "finding", lambda choices, whole=answers.finding: searched.append(1) or whole(choices))
    for one, other in itertools.pairwise(sorted(payoffs, key=payoffs.get)[-6:]):
        edits = {one: payoffs[one] - 20, other: payoffs[other] + 20}
        typed = {f'pay:["{party}"]': str(amount) for party, amount in edits.items()}
        found = answers.first_finding(Choices(chosen | typed, store))
        assert found.in_core is mc.check(game, {**payoffs, **edits}).in_core is not None
    assert searched


def test_bills_do_not_pass_for_payoffs(ask, store):
    chosen = ask("example", {"example": "carriers"})["start"]
    chosen["proposal"] = store.add(b"owner,bill\nAlpina,4590\nBorel,3489\nCastor,2656\nDorn,1940\n", "bills.csv")
    assert "gives each owner a bill, where a payoff is needed" in words(ask("judgement", chosen))


def test_a_name_that_is_spelled_two_ways_stands_out(ask, store):
    reply = ask("reading", {"game": store.add(b"a,b,gain\nLyon,Nice,1\nLYON,Pau,2\n", "a.csv")})
    assert re.search(r'class="question">[^<]*LYON[^<]*read as different players', reply["html"])


def test_two_files_of_one_name_stay_apart(ask, store):
    game, owners = store.add(b"a,b,gain\nx,y,1\n", "data.csv"), store.add(b"x,P\ny,Q\n", "data.csv")
    assert "solve data.csv --owners owners-data.csv" in words(ask("papers", {"game": game, "owners": owners}))


def test_a_template_is_given_while_the_table_that_it_is_for_is_missing(ask, store):
    from python_calamine import CalamineWorkbook

    chosen = {"game": store.add(b"a,b,cost\n=x,y,1\n", "a.csv"), "joint_costs": "yes", "template": "costs"}
    with open(store.find(ask("template", chosen)["download"]), "rb") as stream:
        rows = CalamineWorkbook.from_filelike(stream).get_sheet_by_name("costs").to_python()
    assert rows == [["player", "cost"], ["=x", ""], ["y", ""]]


def test_a_table_is_sorted_by_exact_numbers_that_floats_cannot_tell_apart(ask, store):
    order = random.Random(1).sample(range(20), 20)
    rows = "".join(f"a{at},b{at},{10**30 + 2 * rank}\n" for at, rank in enumerate(order))
    reply = ask("listing", {"game": store.add(rows.encode(), "a.csv"), "list:sort": "+Payoff", "list:find": "a"})
    assert re.findall(r">a(\d+)</button>", reply["html"]) == [str(order.index(rank)) for rank in range(13)]


def test_a_slow_answer_is_found_once_for_all_processes(ask, store, monkeypatch):
    monkeypatch.setattr(memory, "_SLOW_SECONDS", 0)
    chosen = ask("example", {"example": "carriers"})["start"]
    first = ask("listing", chosen)
    memory.forget()
    monkeypatch.setattr(mc, "solve", None)
    assert ask("listing", chosen) == first
    assert answers.solution(Choices(chosen, store)).value == Fraction(6155)
    assert "fault in matchcore" in reply_to("basis", Choices(chosen | {"rule": "shapley"}, store))["failure"]
