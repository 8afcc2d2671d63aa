"""Each party's statement: what it says, what it keeps to itself, and which files it becomes."""

import html
import itertools
import os
import re
import unicodedata
from fractions import Fraction

import pytest
from report.small_games import LANES, ODD, PATH

import matchcore as mc
from matchcore import work
from matchcore.report.plain import harmless
from matchcore.research import generate


def words_of(path):
    body = path.read_text("utf-8").partition("<body>")[2]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", body)).split())


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "statements"


@pytest.fixture
def said(folder):
    def said(subject, **options):
        mc.write_report(subject, statements=folder, **options)
        return {path.stem: words_of(path) for path in folder.iterdir()}

    return said


def test_a_player_reads_its_partners_its_shares_its_bill_and_why_to_stay(said):
    pages = said(mc.solve(PATH, costs={"a": 9, "b": 10, "c": 11}), currency="€", title="March")
    assert pages["b"].startswith("Statement for b March Your bill €4.50")
    for words in (
        "Partner Pair earns Its share Your share c €7.00 €1.50 €5.50",
        "Your cost alone €10.00 Less your payoff -€5.50 Your bill €4.50",
        "On your own you would pay €10.00. Here you pay €5.50 less. No group that includes you can earn more",
        "Your one other possible partner could not offer you more than €5.50",
    ):
        assert words in pages["b"]
    assert "You have no partner" in pages["a"] and "could not offer you anything" in pages["a"]


def test_an_owner_reads_its_pairs_its_transfers_and_what_it_has_alone(said):
    pages = said(LANES)
    assert "Your shares of your pairs 4 You pay Alpina -2 Your payoff 2" in pages["Borel"]
    assert "c Borel 8 4" in pages["Alpina"] and "You receive from Borel 2 Your payoff 6" in pages["Alpina"]
    assert "of your own players only, you would pay 34. Here it is the same." in pages["Alpina"]


def test_an_empty_core_is_owned_up_to_with_what_a_subsidy_would_give(said):
    solution = mc.solve(ODD, contracts=True)
    for party, page in said(solution).items():
        assert "This split is not stable" in page and "Why you could not" not in page and "is proved" not in page
        assert ("You are in one such group" in page) == (party in solution.blocking.players)
        assert f"in which you would get {solution.subsidized_payoffs[party]}" in page
        assert ("common pot" in page) == bool(solution.side_payments[party])


@pytest.mark.parametrize(
    ("payoffs", "tolerance", "words"),
    [
        ((0, 5, 2), 0, "Why you could not do better"),
        ((0, 3, 4), 0, "You are in one such group. A stable split exists, in which you would get 4."),
        ((0, 3, 4), 1, "No group, with you or without, gains more than 1 by leaving."),
        ((0, -1, 8), 0, "Here you get 1 less, so you would do better alone."),
        ((5, 5, 5), 0, "cannot be paid out as it stands"),
    ],
)
def test_each_kind_of_proposal_is_told_as_it_is(said, payoffs, tolerance, words):
    assert words in said(mc.check(PATH, dict(zip("abc", payoffs, strict=True)), tolerance=tolerance))["b"]


def test_a_proposal_that_needs_a_subsidy_says_so_but_not_how_much(said):
    pages = said(mc.check(ODD, mc.solve(ODD).subsidized_payoffs, subsidized=True))
    assert "counts on a subsidy" in pages["x"] and "No group that includes you" in pages["x"]
    assert set(re.findall(r"\b\d+\b(?=\.? )", pages["x"].partition("Signature")[0])) == {"4", "8"}


def test_an_estimate_is_called_one(said):
    pages = said(mc.solve(generate("cycle", 24, capacities=1), "shapley", samples=20))
    assert all("an estimate of your Shapley value, which is between" in page for page in pages.values())


def test_what_is_said_of_other_partners_holds_for_the_contracts(said):
    told = untold = 0
    for seed in range(40):
        game = generate("random", 7, capacities=(1, 2), weights=range(24, 240, 24), seed=seed)
        solution = mc.solve(game, ("midpoint", "nucleolus")[seed % 2], contracts=True)
        shares = {player: [] for player in game.players}
        for each in solution.contracts:
            shares[each.source].append(each.source_share)
            shares[each.target].append(each.target_share)
        given_up = {player: min(own) if len(own) == game.capacity[player] else 0 for player, own in shares.items()}
        for name, page in said(solution).items():
            others = [edge for edge in game.edges if int(name) in edge[:2] and edge[:2] not in solution.matching]
            offers = [weight - given_up[one + other - int(name)] for one, other, weight in others]
            bound = re.search(r"offer you (?:anything|more than (?:≈ )?([\d.]+))", page)
            assert bool(bound) == bool(solution.in_core and offers and max(offers) <= given_up[int(name)])
            assert not bound or abs(Fraction(bound[1] or 0) - given_up[int(name)]) < 0.01
            told, untold = told + bool(bound), untold + bool(solution.in_core and offers and not bound)
    assert told > 50 and untold


EDGES = [("a", "b", 710_006), ("c", "d", 530_018), ("b", "c", 290_402), ("e", "f", 370_034), ("d", "e", 110_906)]
TANGLE = [("g", "h", 830_222), ("h", "i", 790_446), ("g", "i", 670_874)]


@pytest.mark.parametrize("edges", [EDGES, EDGES + TANGLE], ids=["stable", "empty core"])
@pytest.mark.parametrize("owned", [False, True])
@pytest.mark.parametrize("proposed", [False, True])
def test_every_amount_in_a_statement_is_its_partys_own(folder, edges, owned, proposed):
    players = sorted({player for edge in edges for player in edge[:2]})
    owners = {player: "A" if player in "af" else player.upper() for player in players}
    costs = {player: 1_000_003 + 70_001 * at for at, player in enumerate(players)}
    game = mc.Game(edges, 1, owners=owners if owned else None, costs=costs)
    solution = mc.solve(game, unit=1)
    mc.write_report(mc.check(game, solution.payoffs) if proposed else solution, statements=folder)
    subsidized = (mc.solve(game) if proposed else solution).subsidized_payoffs
    for party, payoff in solution.payoffs.items():
        members = {player for player in players if (owners[player] if owned else player) == party}
        cost, alone = sum(map(costs.get, members)), solution.alone[party] if owned else 0
        own = {payoff, cost, cost - payoff, cost - alone, payoff - alone}
        pairs = [weight for *pair, weight in game.edges if tuple(pair) in solution.matching and members & set(pair)]
        own |= {*pairs, cost - (subsidized or solution.payoffs)[party]}
        if owned:
            own |= {solution.earned[party], *(weight / 2 for weight in pairs)}
            own |= {each.amount for each in solution.transfers if party in (each.source, each.target)}
        else:
            signed = [each for each in solution.contracts if party in (each.source, each.target)]
            own |= {share for each in signed for share in (each.source_share, each.target_share)}
            own |= {abs(solution.side_payments[party])} if solution.side_payments else set()
        page = (folder / f"{party}.html").read_text("utf-8").partition("\n")[2]
        assert "<script" not in page and "base64" not in page
        shown = set(map(Fraction, re.findall(r"\d{4,}(?:\.\d+)?", re.sub("(?s)<style>.*</style>", "", page))))
        assert cost - payoff in shown
        assert [amount for amount in shown if all(abs(amount - each) > 0.005 for each in own)] == []


NAMES = [
    *("../x", "/abs", "..\\x", "C:x", ".", "..", "", " ", "a\x00b", "a/b", "a_b", "a b", "a.", "a", "A", "-a", ".a"),
    *("CON", "con.txt", "NUL", "COM¹", "aux ", "x" * 300, "x" * 301, "𝕏" * 300, "𠀀" * 300, "\ud800", "<script>"),
    *(
        "é",
        "e\u0301",
        "É",
        "ß",
        "ss",
        "ı",
        "i",
        "I",
        "K",
        "\u212a",
        "a\u200db",
        "a\ufe0f",
        "a\u3164",
        "／",
        "‥",
        "東京",
    ),
]


def test_no_name_leaves_the_folder_or_shares_a_file(folder, tmp_path):
    mc.write_report(mc.Game([(*pair, 2) for pair in itertools.pairwise(NAMES)]), statements=folder)
    files = list(folder.iterdir())
    assert sorted(tmp_path.rglob("*")) == sorted([folder, *files]) and folder / "東京.html" in files
    headings = (re.search("<h1>Statement for (.*)</h1>", path.read_text("utf-8"))[1] for path in files)
    assert sorted(headings) == sorted(html.escape(harmless(name)) for name in NAMES)
    for fold in (str.upper, str.casefold):
        assert len({unicodedata.normalize("NFD", fold(path.name)) for path in files}) == len(NAMES)
    for path in files:
        assert re.fullmatch(r'(?i)(?![-.]|(con|nul|aux|com.)\.)[^\\/:*?"<>|\x00- ]+\.html', path.name)
        assert len(os.fsencode(path.name)) <= 255


def test_a_second_run_leaves_no_stale_statement_and_all_other_files(folder):
    mc.write_report(ODD, statements=folder)
    (folder / "notes.html").write_text("mine")
    mc.write_report(PATH, folder / "report.html", statements=folder)
    assert sorted(contents(folder)) == ["a.html", "b.html", "c.html", "notes.html", "report.html"]
    assert "Your payoff 5.5" in words_of(folder / "b.html") and (folder / "notes.html").read_text() == "mine"


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda folder: (folder / "B.HTML").write_text("mine"), "has the name of one"),
        (lambda folder: (folder / "b.html").mkdir(), "has the name of one"),
        (lambda folder: (folder / "b.html").symlink_to(folder.parent / "outside.html"), "has the name of one"),
        (lambda folder: (folder / "b.html").symlink_to(folder.parent / "missing.html"), "has the name of one"),
        (lambda folder: (folder / "x.html").rename(folder / "x signed.html"), "changed or renamed"),
        (lambda folder: (folder / "x.html").write_bytes((folder / "x.html").read_bytes() + b"!"), "changed or renamed"),
    ],
)
def test_a_file_that_would_be_lost_or_would_mislead_stops_the_run_untouched(folder, tmp_path, spoil, message):
    mc.write_report(mc.Game([("x", "y", 2)]), statements=folder)
    (tmp_path / "outside.html").write_text("outside")
    spoil(folder)
    before = {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}
    with pytest.raises(mc.InputError, match=message):
        mc.write_report(PATH, tmp_path / "report.html", statements=folder)
    assert {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")} == before


@pytest.mark.parametrize("stop", [KeyboardInterrupt, mc.LimitError])
def test_a_run_that_stops_halfway_leaves_the_earlier_statements(folder, monkeypatch, stop):
    mc.write_report(ODD, statements=folder)
    before = contents(folder)

    def listener(doing, done, total):
        if (doing, done, total) == ("writing the statements", 1, 3):
            if stop is KeyboardInterrupt:
                raise stop
            monkeypatch.setattr(work, "seconds_left", lambda: 0)

    with work.listening(listener), pytest.raises(stop):
        mc.write_report(PATH, statements=folder)
    assert contents(folder) == before


def test_a_report_needs_a_place_that_is_not_a_statements(folder, tmp_path):
    (tmp_path / "file").write_text("")
    for places, message in (
        ({}, "Say where the report goes"),
        ({"statements": ""}, "need a folder"),
        ({"statements": tmp_path / "file"}, "is not a folder"),
        ({"statements": folder / "deeper"}, "does not exist"),
        ({"statements": folder, "path": folder / "A.html"}, "is needed for the statements"),
        ({"statements": folder, "path": tmp_path / "missing" / "report.html"}, "cannot be written"),
    ):
        with pytest.raises(mc.InputError, match=message):
            mc.write_report(PATH, **places)
    assert not folder.exists()
