"""Tables of capacities, payoffs and objectives."""

from fractions import Fraction

import pytest

import matchcore
from matchcore import Game, InputError
from matchcore.io.numbers_table import read_numbers

GAME = Game([("Lyon", "Depot 1", 3), ("Depot 1", "#7", 2)])
PAYOFFS = {"Lyon": Fraction(3, 2), "Depot 1": -2, "#7": 0}


@pytest.fixture
def reading(tmp_path):
    def run(content, game=GAME, what="payoff", **options):
        (tmp_path / "table.csv").write_text(content, encoding="utf-8")
        return read_numbers(tmp_path / "table.csv", game, what, **options)

    return run


@pytest.mark.parametrize(
    "content",
    [
        "player,payoff\nLyon,3/2\nDepot 1,-2\n#7,0\n",
        "Lyon,1.5\nDepot 1,-2\n#7,0",
        "Offer, May\n\nFirma;Betrag\nLyon;1,50 €\nDepot 1;(2,00 €)\n#7;0\nSumme;-0,50 €\n",
        "Year,2026\n# a remark\nPAYOFF,capacity,Name\n1.5,1,Lyon\n-2,1,Depot 1\n0,2,#7\n",
        ",firm,share\n0,Lyon,1.5\n1,Depot 1,-2\n2,#7,0\n",
        ",0\nLyon,1.5\nDepot 1,-2\n#7,0\n",
        'Lyon 1.5\n"Depot 1" -2\n"#7" 0\n',
        "Lyon\t1,5\nDepot 1\t-2\n#7\t0\n",
        '{"Lyon": 1.5, "Depot 1": -2, "#7": "0"}',
    ],
)
def test_each_way_of_saving_the_table_gives_the_same_numbers(reading, content):
    assert reading(content) == PAYOFFS


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("", "gives no payoff"),
        ("player,payoff\n", "gives no payoff"),
        ("Lyons,1\nDepot 1,2\n", "line 1: the game has no player 'Lyons'"),
        ("Lyon,1\nDepot 1,2\nLyon,1\n", "lines 1 and 3: 'Lyon' is listed twice"),
        ("Lyon,\nDepot 1,2\n", "line 1: the payoff is missing"),
        ("Lyon,one\nDepot 1,2\n", "line 1: the payoff is missing or no number"),
        ("player,payoff\nLyon,1\nDepot 1,\n", "line 3: the payoff is missing"),
        ("player,payoff\nLyon,nan\n", "line 2: 'nan'"),
        ("player,payoff\nLyon,1,5\nDepot 1,2\n", "double quotes"),
        ("player,low,high\nLyon,1,2\n", "'low', 'high'"),
        ('Lyon,"1,500"\n', "decimal="),
        ('{"Lyon": null}', "not a number"),
    ],
)
def test_a_wrong_or_ambiguous_table_is_refused_with_its_cause(reading, content, complaint):
    with pytest.raises(InputError, match=complaint):
        reading(content)


def test_players_that_are_numerals_are_not_taken_for_their_numbers(reading):
    game = Game([(1, 2), (2, 3)])
    assert reading("1,2\n2,3\n3,1\n", game) == reading("payoff,id\n2,1\n3,2\n1,3\n", game) == {1: 2, 2: 3, 3: 1}
    with pytest.raises(InputError, match="no player '01'"):
        reading("01,2\n02,3\n", game)


def test_a_name_in_another_case_is_matched_only_with_a_note_and_if_it_is_the_only_one(reading):
    notes = []
    assert reading("LYON,1\n", notes=notes) == {"Lyon": 1}
    assert "'LYON' taken as 'Lyon'" in notes[0]
    with pytest.raises(InputError, match="no player 'LYON'"):
        reading("LYON,1\n", Game([("Lyon", "lyon")]))


@pytest.mark.parametrize(("what", "other"), [("payoff", "capacity"), ("capacity", "payoff")])
def test_tables_of_payoffs_and_capacities_cannot_be_swapped(reading, what, other):
    with pytest.raises(InputError, match=f"a {other}, where a {what} is needed"):
        reading(f"player,{other}\nLyon,1\n", what=what)


def test_a_bad_capacity_is_refused_by_its_line(reading):
    with pytest.raises(InputError, match="line 2: the capacity of 'Depot 1'"):
        reading("Lyon,1\nDepot 1,-1\n", what="capacity")


@pytest.mark.parametrize("extension", ["json", "csv", "tsv", "xlsx"])
def test_a_saved_result_gives_its_payoffs(tmp_path, extension):
    game = Game([("=SUM(A1)", " b", 1), (" b", "Total", 1), ("Total", "=SUM(A1)", 1), ("player", "7", 0.1)], capacity=1)
    result = matchcore.solve(game)
    matchcore.write(result, tmp_path / f"result.{extension}")
    assert read_numbers(tmp_path / f"result.{extension}", game, "payoff") == dict(result.payoffs)


@pytest.mark.parametrize("bad", ["1.5", "-1", "10000000000"])
def test_a_bad_capacity_in_a_json_object_is_refused_with_the_file_and_the_player(tmp_path, bad):
    (tmp_path / "edges.csv").write_text("a,b,1\nb,c,2\n")
    (tmp_path / "b.json").write_text(f'{{"c": 1, "b": {bad}, "a": 2}}')
    with pytest.raises(InputError, match=r"b\.json: the capacity of 'b'"):
        matchcore.read(tmp_path / "edges.csv", capacity=tmp_path / "b.json")
