"""Matrices in tables."""

import io
import random

import pandas
import pytest

from matchcore import Game, InputError, read

NAMED = Game([("a", "b", 5), ("a", "c", 3), ("b", "c", "2.5")])
NUMBERED = Game([(1, 2, 5), (1, 3, 3), (2, 3, "2.5")])
MARKET = Game([("p", "y", 50), ("q", "x", 40), ("r", "x", 20), ("r", "y", 30)])


@pytest.fixture
def reading(tmp_path):
    def run(content, **options):
        (tmp_path / "matrix.csv").write_text(content, encoding="utf-8")
        return read(tmp_path / "matrix.csv", **options)

    return run


@pytest.mark.parametrize(
    ("content", "game"),
    [
        (",a,b,c\na,0,5,3\nb,5,0,2.5\nc,3,2.5,0\n", NAMED),
        ("Distances\n\nfrom/to;a;b;c\na;-;5;3\nb;5;-;2,5\nc;3;2,5;-\nSource: an atlas\n", NAMED),
        (",c,a,b\na,3,,5\nb,2.5,5,\nc,,3,2.5\n", NAMED),
        (",a,b,c\na,,5,3\nb,,,2.5\nc,,,\n", NAMED),
        (",a,b,c\na,0,0,0\nb,5,0,0\nc,3,2.5,0\n", NAMED),
        (",a,b,c\na,inf\nb,5,inf\nc,3,2.5,inf\n", NAMED),
        (",a,b,c\na,,5,3\nb,,,2.5\n", NAMED),
        ('"a" "b" "c"\n"a" 0 5 3\n"b" 5 0 2.5\n"c" 3 2.5 0\n', NAMED),
        ("   a b c\na 0\nb 5 0\nc 3 2.5 0\n", NAMED),
        ("a,b,c\n0,5,3\n5,0,2.5\n3,2.5,0\n", NAMED),
        ("a,0,5,3\nb,5,0,2.5\nc,3,2.5,0\n", NAMED),
        ("code,name,a,b,c\n01,a,,5,3\n02,b,5,,2.5\n03,c,3,2.5,\n", NAMED),
        (",a,b,c,Remarks\na,0,5,3,checked\nb,5,0,2.5,checked\nc,3,2.5,0,checked\n", NAMED),
        ("firm,a,b,c,by,state\na,,5,3,Ann,\nb,,,2.5,,new\nc,,,,,\n", NAMED),
        (",A,B,C\na,0,5,3\nb,5,0,2.5\nc,3,2.5,0\n", NAMED),
        (",a,b,c,Total\na,0,5,3,8\nb,5,0,2.5,7.5\nc,3,2.5,0,5.5\nTotal,8,7.5,5.5,21\n", NAMED),
        ("| | a | b | c |\n|---|---|---|---|\n| a | 0 | 5 | 3 |\n| b | 5 | 0 | 2.5 |\n| c | 3 | 2.5 | 0 |\n", NAMED),
        ("0 5 3\n5 0 2.5\n3 2.5 0\n", NUMBERED),
        ("0,5,3\n0,0,2.5\n0,0,0\n", NUMBERED),
        ("0\n5 0\n3 2.5 0\n", NUMBERED),
        ("0.0e+00 5.0e+00 3.0e+00\n5.0e+00 0.0e+00 2.5e+00\n3.0e+00 2.5e+00 0.0e+00\n", NUMBERED),
        (",1,2,3\n1,0,5,3\n2,5,0,2.5\n3,3,2.5,0\n", NUMBERED),
        (",x,y\np,0,50\nq,40,0\nr,20,30\n", MARKET),
        (",x,y\np,,50\nq,40,n/a\nr,20,30\n", MARKET),
        (",x,y\np,inf,50\nq,40,-Inf\nr,20,30\n", MARKET),
        ("inf 5 3\n5 inf 2.5\n3 2.5 inf\n", NUMBERED),
        (",x,y,All\np,,50,50\nq,40,,40\nr,20,30,25\nAll,30,40,35\n", MARKET),
        (",Supply,Demand\nSupply,0,4\nDemand,4,0\n", Game([("Supply", "Demand", 4)])),
        (",a,Quota\na,0,4\nQuota,4,0\n", Game([("a", "Quota", 4)])),
        (",x,Acme Supply\np,1,2\nq,0,0\n", Game([("p", "x", 1), ("p", "Acme Supply", 2)], players="q")),
        ("x y\np 0 50\nq 40 0\nr 20 30\n", MARKET),
        (",x\np,1\nq,2\n", Game([("p", "x", 1), ("q", "x", 2)])),
        ("seller,p,q,r\nx,0,40,20\ny,50,0,30\n", MARKET),
        (",source,target\nsource,0,4\ntarget,4,0\n", Game([("source", "target", 4)])),
    ],
)
def test_each_way_of_laying_out_a_matrix_gives_its_game(reading, content, game):
    assert reading(content) == game


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (",a,b\na,0,5\nb,6,0\n", "(?s)line 2, column 3 and line 3, column 2.*duplicates="),
        (",a,b,c\na,0,5,3\nb,5,0,2\nsee,3,2,0\n", "'see'.*'c'"),
        (",a,b,c\na,0,5,3\nb,5,0,NaN\nc,3,2,0\n", "line 3, column 4: 'NaN'"),
        (",a,b,c,d\na,0,5,3,one\nb,5,0,2,7\nc,3,2,0,\n", "line 2, column 5: 'one'"),
        (",a,b,c,Remarks\na,0,5,3,ok,9\nb,5,0,2,\nc,3,2,0,\n", "line 2 has more cells"),
        (",x,y\np,1,2\nq,3,4,5\nr,5,6\n", "line 3"),
        (",x,y,z\np,about 1,2,3\nq,3,4,5\n", "line 2, column 2: 'about 1'"),
        (",x,y,Remarks\np,1,2,checked\nq,3,4,new\n", "as a matrix does"),
        (",x,x\np,1,2\nq,3,4\n", "more than one column"),
        (",1,2,3\n1,4,5,6\n2,7,8,9\n", "two_sided="),
        ("a b c\na 0 5 3\nb 0 2\nc 0\n", "line 3 has fewer"),
        ("buyer,x,y\np,7,50\nq,8,40\n", "layout="),
        ("0,5,3\n6,0,2\n4,1,0\n", "layout="),
        ("5\n3 2\n4 1 7\n1 1 1 1\n", "shape is unclear"),
        (",5,3,1\n,,2,4\n,,,6\n", "shape is unclear"),
        (",5,3\n5,,2\n3,2,\n", "header=True or header=False"),
    ],
)
def test_a_wrong_or_ambiguous_matrix_is_refused_with_its_cause(reading, content, complaint):
    with pytest.raises(InputError, match=complaint):
        reading(content)


def test_options_settle_an_ambiguous_table(reading):
    assert reading("buyer,x,y\np,7,50\nq,8,40\n", layout="edges").edges == (("7", "p", 50), ("8", "q", 40))
    assert reading("buyer,x,y\np,0,50\nq,40,0\nr,20,30\n", layout="matrix") == MARKET
    assert reading(",5,3\n5,,2.5\n3,2.5,\n", header=False) == NUMBERED
    assert reading(",a,b\na,0,5\nb,6,0\n", duplicates="max").edges == (("a", "b", 6),)


def test_a_rectangle_without_labels_is_a_market(reading):
    game = reading("1,0\n0,2\n3,0\n", layout="matrix")
    assert game.first_side == ("row:1", "row:2", "row:3")
    assert game == Game([("row:1", "column:1", 1), ("row:2", "column:2", 2), ("row:3", "column:1", 3)])


def test_a_square_market_keeps_its_diagonal(reading):
    game = reading(",a,b\na,1,2\nb,3,4\n", two_sided=True)
    assert ("column:a", "row:a", 1) in game.edges
    assert game.graph.m == 4


def test_a_random_matrix_is_read_rightly_or_refused_but_never_misread(reading):
    right = 0
    for seed in range(500):
        rng = random.Random(seed)
        size, separator, style = rng.randint(3, 30), rng.choice(",;\t "), rng.choice(["{}", "p{}", None])
        names = [(style or "{}").format(number + 1) for number in range(size)]
        weights = {(i, j): rng.choice([0, rng.randint(1, 9)]) for j in range(size) for i in range(j)} | {(0, 1): 7}
        zero = "0" if separator == " " or style is None else rng.choice(["0", ""])
        shown = rng.choice([lambda i, j: (min(i, j), max(i, j)), lambda i, j: (i, j), lambda i, j: (j, i)])
        rows = [[str(weights.get(shown(i, j)) or zero) for j in range(size)] for i in range(size)]
        if style:
            rows = [[rng.choice(["", "id"]), *names], *([name, *row] for name, row in zip(names, rows, strict=True))]
        content = "\n".join(map(separator.join, rows))
        try:
            game = reading(content)
        except InputError:
            continue
        assert game == Game([(names[i], names[j], w) for (i, j), w in weights.items()], players=names), content
        right += 1
    assert right > 450


def test_a_column_of_remarks_is_left_out_with_a_note(reading):
    assert "'Remarks' not used" in reading(",a,b,Remarks\na,0,5,checked\nb,5,0,\n").notes


@pytest.mark.parametrize(
    ("content", "game"),
    [
        (",x,y,Supply\np,0,50,9\nq,40,0,9\nr,20,30,9\nDemand,13,14,\n", MARKET),
        ("Plant,x,y,Total supply (t)\np,0,50,9\nq,40,0,9\nr,20,30,9\nTotal demand,13,14,27\n", MARKET),
        (",x,y\np,0,50\nq,40,0\nr,20,30\nRequirement,13,14\nTotal,73,94\n", MARKET),
        (",Angebot,x,y\nBedarf,,13,14\np,9,0,50\nq,9,40,0\nr,9,20,30\n", MARKET),
        (",x,y,Capacity\np,0,50,1\nq,40,0,1\nr,20,30,1\nCapacity,2,2,\n", MARKET),
        *(
            (f",x,y,{supply}\np,0,50,9\nq,40,0,9\nr,20,30,9\n{demand},13,14,\n", MARKET)
            for supply, demand in [
                ("Supply in tons", "Demand_t"),
                ("Production", "Consumption"),
                ("Angebotsmenge", "Bedarfe"),
                ("Mill supply", "City demand"),
                ("Supply", "Orders"),
            ]
        ),
        (",x,y,Shipped,Supply\np,0,50,5,9\nq,40,0,5,9\nr,20,30,5,9\nReceived,7,8,,\nDemand,13,14,,\n", MARKET),
        (",x,y,Capacity,Fixed cost\np,0,50,9,1\nq,40,0,9,1\nr,20,30,9,1\nDemand,13,14,,\n", MARKET),
        (",a,b,c,capacity\na,0,5,3,1\nb,5,0,2.5,2\nc,3,2.5,0,1\n", NAMED),
    ],
)
def test_margins_of_quantities_are_no_players_and_need_a_capacity(reading, content, game):
    with pytest.raises(InputError, match=r"to hold quantities.*quantities='margins'.*capacity="):
        reading(content)
    read_game = reading(content, capacity=2)
    assert read_game == game and "left out, as quantities and not players" in read_game.notes[-1]
    if "Requirement" not in content:  # which has no supplies
        supplied = reading(content, quantities="margins")
        assert supplied.edges == game.edges
        assert [*supplied.quantities.values()] in ([9, 9, 9, 13, 14], [1, 1, 1, 2, 2], [1, 2, 1])


def test_margins_may_be_decimals_or_0_in_files_frames_and_arrays(reading):
    content = ",x,y,Supply\np,0,50,9.25\nq,40,0,0\nr,20,30,9\nDemand,13.5,0,\n"
    game = Game(MARKET.edges, quantities={"p": 9.25, "q": 0, "r": 9, "x": 13.5, "y": 0})
    frame = pandas.read_csv(io.StringIO(content), index_col=0)
    assert reading(content, quantities="margins") == Game.from_matrix(frame, quantities="margins") == game
    assert Game.from_matrix(frame.to_numpy(), rows=frame.index, columns=frame.columns, quantities="margins") == game
    assert "other quantities are given" in reading(content, quantities=game.quantities).notes[-1]
    sided = reading(",1,2,Supply\n1,5,6,7\n2,3,4,8\nDemand,9,10,\n", quantities="margins", two_sided=True)
    assert dict(sided.quantities) == {"row:1": 7, "row:2": 8, "column:1": 9, "column:2": 10}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (",x,y,Supply\np,1,2,9\nq,3,4,\nDemand,5,6,\n", "the row 'q' has no quantity in the column 'Supply'"),
        (",x,y,Supply\np,1,2,9\nq,3,4,9\nDemand,5,-6,\n", "line 4, column 3: the quantity of 'y' is -6"),
        (",x,y,Supply\np,1,2,9\nq,3,4,9\n", "one row such as Demand, first or last, and finds the column 'Supply'"),
        (",x,y\np,1,2\nq,3,4\n", "and finds none"),
        ("Plant,x,y,z,Supply\np,1,about 2,3,9\nq,3,4,5,8\nDemand,5,6,7,\n", "with only numbers inside"),
        (",p,q,Supply\np,1,2,9\nq,2,4,9\nDemand,5,6,\n", "or give two_sided=True"),
    ],
)
def test_margins_that_do_not_give_each_player_one_quantity_are_refused(reading, content, message):
    with pytest.raises(InputError, match=message):
        reading(content, quantities="margins")


def test_a_matrix_that_calls_its_entries_costs_gets_a_warning(reading):
    body = ",a,b,c\na,0,5,3\nb,5,0,2.5\nc,3,2.5,0\n"
    for start in ("Distances by road\n\n", "cost"):
        assert "count as gains" in reading(start + body).notes[-1]
    assert "Warning" not in " ".join(reading("Distance saved\n\n" + body).notes)
