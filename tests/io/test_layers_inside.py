"""Owners and costs in the game's own file: read from columns and node attributes, and written to them."""

import io
import json
import random
from pathlib import Path

import jsonschema
import networkx
import pandas
import polars
import pytest

import matchcore as mc
from matchcore import Game, InputError, read
from matchcore.cli import main
from matchcore.io.writing import game_bytes

SAMPLE = Path(__file__).parent / "samples/game-with-owners.json"
LANES = "firm_a,firm_b,lane_a,lane_b,saving\n1,2,a,b,6\n2,1,b,c,4\n"
OWNED = Game([("a", "b", 6), ("b", "c", 4)], owners={"a": "1", "b": "2", "c": "1"})
IN_COLUMNS = {"owners": ("source_owner", "target_owner"), "costs": "source_cost,target_cost"}
IN_ATTRIBUTES = {"owners": "owner", "costs": "cost"}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def reading(content, **options):
    Path("edges.csv").write_text(content, encoding="utf-8")
    return read("edges.csv", **options)


@pytest.mark.parametrize("owners", ["firm_a,firm_b", "Firm A, Firm B", "1,2", ("firm_a", 2), [1, 2]])
def test_owner_columns_are_neither_players_nor_weights(owners):
    assert reading(LANES, owners=owners) == OWNED
    for frame in (pandas.read_csv("edges.csv"), polars.read_csv("edges.csv")):
        assert Game.from_frame(frame, owners=owners) == OWNED


def test_owner_columns_are_found_without_a_header_or_weights():
    assert reading("a,b,1,2,6\nb,c,2,1,4\n", owners="3,4") == OWNED
    assert reading("x,y,p,q\na,b,P,Q\n", owners="p,q") == Game([("a", "b")], owners={"a": "P", "b": "Q"})


def test_columns_that_are_headed_after_the_ends_go_with_them_in_either_order():
    game = reading("to,from,to_firm,from_firm\nb,a,B,A\n", owners="to_firm,from_firm")
    assert game.owners == {"a": "A", "b": "B"}


def test_without_the_option_owners_and_costs_are_unused_columns():
    game = read(SAMPLE)
    for extension in ("csv", "graphml"):
        mc.write(game, f"game.{extension}")
        assert read(f"game.{extension}") == game.without_layers()


def test_one_id_on_two_sides_may_have_two_owners():
    content = "buyer,seller,weight,x,y\n1,1,5,A,B\n1,2,3,A,C\n"
    assert reading(content, owners="x,y", two_sided=True).owners == {"buyer:1": "A", "seller:1": "B", "seller:2": "C"}
    with pytest.raises(InputError, match="line 2: '1' has two owners, 'A' and 'B'"):
        reading(content, owners="x,y")
    with pytest.raises(InputError, match=r"No owner is given for 'buyer:1'.*does not have '1'"):
        reading(content, owners={"1": "A", "2": "C"}, two_sided=True)


def test_a_node_that_is_on_both_sides_keeps_its_owner_and_cost():
    game = Game([("a", "b"), ("b", "c")], owners={"a": "A", "b": "B", "c": "C"}, costs={"a": 1, "b": 2, "c": 3})
    for name, options in (("game.json", {}), ("game.gml", IN_ATTRIBUTES)):
        mc.write(game, name)
        sided = read(name, two_sided=True, **options)
        assert sided.owners == {"source:a": "A", "source:b": "B", "target:b": "B", "target:c": "C"}
        assert list(sided.costs.values()) == [1, 2, 2, 3]


def test_a_row_that_is_not_mutual_still_gives_owners_and_an_incomplete_one_does_not():
    content = "from,to,weight,x,y\na,b,5,A,\nb,a,5,B,A\nb,c,5,B,C\nd,a,,D,Z\n"
    game = reading(content, owners="x,y", mutual=True, skip_incomplete=True)
    assert game == Game([("a", "b", 5)], owners={"a": "A", "b": "B", "c": "C"})
    assert Game.from_frame(pandas.read_csv("edges.csv"), owners=("x", "y"), mutual=True, skip_incomplete=True) == game


@pytest.mark.parametrize(
    ("content", "options", "complaint"),
    [
        (LANES + "1,1,a,b,6\n", {"owners": "1,2"}, "edges.csv, lines 2 and 4: 'b' has two owners, '2' and '1'"),
        (LANES + "1,,a,d,6\n", {"owners": "1,2", "skip_incomplete": True}, "edges.csv, line 4: 'd' has no owner"),
        (LANES + "1,3,a,b,6\n", {"costs": "1,2"}, "lines 2 and 4: 'b' has two costs, 2 and 3"),
        (LANES, {"owners": "owners.csv"}, "no such file, and it does not name two columns.*'firm_a', 'firm_b'"),
        (LANES, {"owners": "firm_a,firm"}, "no such file, and edges.csv has no column 'firm'.*'firm_a', 'firm_b'"),
        (LANES, {"owners": "1,2", "weight": 1}, "'firm_a' holds the players' owners"),
        (",a,b\na,0,1\nb,1,0\n", {"costs": "cost"}, "no such file, and edges.csv has no columns or node attributes"),
        ('graph [ node [ id 1 firm "A" ] ]', {"owners": "owner"}, "no such node attribute.*'firm'"),
        ('graph [\nnode [ id 1 firm "A" ]\nnode [ id 2 ] ]', {"owners": "firm"}, "line 3: '2' has no owner"),
    ],
)
def test_what_does_not_fit_is_refused_with_its_place_or_the_candidates(content, options, complaint):
    with pytest.raises(InputError, match=complaint):
        reading(content, **options)


def test_a_node_attribute_gives_the_owners_of_networkx_and_of_node_link_json():
    graph = networkx.karate_club_graph()
    game = Game.from_networkx(graph, owners="club")
    assert game.owners == dict(graph.nodes(data="club"))
    assert reading(json.dumps(networkx.node_link_data(graph, edges="edges")), owners="club") == game
    graph.nodes[5]["club"] = float("nan")
    with pytest.raises(InputError, match="'5' has no owner"):
        Game.from_networkx(graph, owners="club")


def test_the_stored_sample_is_read_and_written_unchanged():
    game = read(SAMPLE)
    assert game.parties.names == ("007", "Lyon", 'Müller, "Söhne"') and game.costs["Köln"] == 120.5
    assert game_bytes(game, "json").decode() == SAMPLE.read_text(encoding="utf-8")
    schema = json.loads((Path(mc.__file__).parent / "io/game.schema.json").read_text(encoding="utf-8"))
    jsonschema.validate(json.loads(SAMPLE.read_text(encoding="utf-8")), schema)
    assert Game.from_networkx(game.to_networkx(), **IN_ATTRIBUTES) == game


NAMES = ["=A1", "'=1", "-5", " pad ", "a\tb", "a\nb", '"', "#1", "a,b", "NA", "007", "7", "7.0", "Total", "<&>", "é😀"]


@pytest.mark.parametrize("extension", ["csv", "tsv", "xlsx", "parquet", "json", "graphml", "gexf", "gml"])
def test_owners_and_costs_read_back_as_they_were_written(extension):
    options = {} if extension == "json" else IN_ATTRIBUTES if extension.startswith("g") else IN_COLUMNS
    for rng in map(random.Random, range(4 if extension == "xlsx" else 60)):
        names = rng.sample(NAMES, rng.randint(1, 5))
        owners = {name: rng.choice(NAMES) for name in names}
        owners = {name: owner.strip() if extension == "graphml" else owner for name, owner in owners.items()}
        costs = {name: rng.choice([0, 7, "1.234", "1/3", 10**30, "1e-20"]) for name in names}
        edges = [(a, b, 2) for at, a in enumerate(names) for b in names[:at] if rng.random() < 0.5]
        game = Game(edges, rng.choice([1, 2]), players=names, owners=owners, costs=costs)
        Path(f"game.{extension}").write_bytes(game_bytes(game, extension))
        assert read(f"game.{extension}", **options) == game


def test_networkx_reads_the_written_attributes():
    mc.write(Game([("a", "b")], owners={"a": 7, "b": "é"}, costs={"a": 1.5, "b": 2}), "game.graphml")
    assert networkx.read_graphml("game.graphml").nodes["a"] == {"capacity": 2, "owner": "7", "cost": 1.5}


@pytest.mark.parametrize(
    ("extension", "owner"), [("net", "A"), ("mtx", "A"), ("edge", "A"), ("csv", "NaN"), ("graphml", " A")]
)
def test_a_format_that_would_lose_owners_is_refused(extension, owner):
    with pytest.raises(InputError, match=r"cannot keep.*Write JSON"):
        mc.write(Game([("a", "b")], owners={"a": owner, "b": "B"}), f"game.{extension}")


@pytest.mark.parametrize("name", ["game.csv", "game.gexf"])
def test_convert_says_how_to_read_the_game_back(name, capsys):
    assert main(["convert", str(SAMPLE), name]) == 0
    options = capsys.readouterr().err.partition("in full, give ")[2].split()
    assert main(["convert", name, "back.json", *options]) == 0
    assert Path("back.json").read_bytes() == SAMPLE.read_bytes()


@pytest.mark.parametrize("flag", ["--owners", "--costs"])
def test_a_side_table_is_an_input_like_any_other(flag, capsys, monkeypatch):
    Path("edges.csv").write_text("a,b,1\n")
    Path("side.csv").write_text("a,1\nb,2\n")
    for line in (f"convert edges.csv side.csv {flag} side.csv", f"solve edges.csv -o side.csv {flag} side.csv"):
        assert main(line.split()) == 2 and "also an input" in capsys.readouterr().err
    assert main(["convert", "-", flag, "-"]) == 2 and "Only one input" in capsys.readouterr().err
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"a,1\nb,2\n")))
    assert main(["convert", "edges.csv", flag, "-"]) == 0 and "a,b,1,1,2" in capsys.readouterr().out


@pytest.mark.parametrize("flag", ["--owners", "--costs"])
def test_verify_reads_its_given_game_with_the_options(flag, capsys):
    mc.write(mc.solve(reading("a,b,1\n")), "result.json")
    Path("side.csv").write_text("a,1\nb,2\nc,2\n")
    assert main(["verify", "result.json", "--game", "edges.csv", flag, "side.csv"]) == 1
    assert "about another game" in capsys.readouterr().out
