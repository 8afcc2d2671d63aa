"""Writing games, reading them back, and reading them after damage."""

import csv
import gzip
import json
import os
import random
import zipfile
from fractions import Fraction
from importlib.resources import files
from itertools import pairwise
from pathlib import Path

import jsonschema
import networkx as nx
import pytest
import scipy.io
from saving import game_from_json

from matchcore import Game, InputError, read, write
from matchcore.cli import main
from matchcore.files import write_whole
from matchcore.io.game_json import game_to_json
from matchcore.io.writing import game_bytes

FORMATS = ["csv", "tsv", "xlsx", "json", "graphml", "gexf", "gml", "net", "mtx", "edge", "parquet", "arrow"]
SAMPLE = Path(__file__).parent / "samples/game-format-1.json"
NAMES = [
    *("=SUM(A1)", "'=1", "'", "-5", "+", "@x", " lead", "trail ", "\u00a0", "a\tb", "a\nb", "a\r\nb", '"', 'a "b" c'),
    *("#1", "# 1", "%", "//", "*Edges", "a,b", "a;b", "a|b", "NA", "007", "7", "7.0", "1,234", "Total", "-", "---"),
    *("source", "target", "weight", "&amp;", "<r>x</r>", "_x0041_", "\\", "é😀", "\ufeffx", "A", "a", "1", "2", "3"),
    *("\u2028", "{", 'c matchcore player 1 1 "x"'),
]
WEIGHTS = [1, 2, "1.234", "0.1", "1/3", 10**17 + 1, 10**40, "1e-30", "0.30000000000000004"]


def random_game(rng):
    names = rng.sample(rng.choice([NAMES, NAMES, ["1", "2", "3", "4"]]), rng.randint(1, 4))
    weights = rng.sample(WEIGHTS, 2)
    edges = [(a, b, rng.choice(weights)) for at, a in enumerate(names) for b in names[:at] if rng.random() < 0.6]
    return Game(edges, rng.choice([2, 1, {name: rng.randint(0, 3) for name in names}]), players=names)


@pytest.mark.parametrize("extension", [*FORMATS, "csv.gz"])
def test_any_game_reads_back_as_it_was_written(tmp_path, extension):
    everything = Game([(a, b, WEIGHTS[len(a) % 9]) for a, b in pairwise(NAMES)], 1)
    games = [random_game(random.Random(seed)) for seed in range(6 if extension == "xlsx" else 150)]
    for game in (everything, *games):
        (tmp_path / f"game.{extension}").write_bytes(
            gzip.compress(game_bytes(game, "csv")) if extension == "csv.gz" else game_bytes(game, extension)
        )
        assert read(tmp_path / f"game.{extension}") == game, game.edges


@pytest.mark.parametrize("extension", ["json", "graphml", "gexf", "gml"])
def test_the_sides_of_a_market_are_kept(tmp_path, extension):
    write(read(SAMPLE), tmp_path / f"game.{extension}.gz")
    assert read(tmp_path / f"game.{extension}.gz").first_side == ("Lyon",)


@pytest.mark.parametrize("weight", [Fraction(3, 2), Fraction(1, 3), Fraction(10**20, 7), Fraction(1, 7 * 10**20)])
def test_other_libraries_read_what_is_written(tmp_path, weight):
    game = Game([("é & b", "c", weight), ("c", "d", 2)], capacity=1)
    expected = pytest.approx({frozenset(edge[:2]): float(edge[2]) for edge in game.edges}, rel=1e-15, abs=0)
    for extension, reader in {
        "graphml": nx.read_graphml,
        "gml": nx.read_gml,
        "gexf": lambda path: nx.read_gexf(path, relabel=True),
        "net": nx.read_pajek,
    }.items():
        write(game, tmp_path / f"game.{extension}")
        edges = reader(tmp_path / f"game.{extension}").edges(data="weight")
        assert {frozenset(edge[:2]): edge[2] for edge in edges} == expected
    write(game, tmp_path / "game.mtx")
    edges = Game.from_matrix(scipy.io.mmread(tmp_path / "game.mtx"), 1, rows=game.names).edges
    assert {frozenset(edge[:2]): float(edge[2]) for edge in edges} == expected


@pytest.mark.parametrize("extension", ["graphml", "gexf", "gml", "net", "mtx", "edge"])
def test_a_decimal_that_was_edited_counts_before_the_fraction_beside_it(tmp_path, extension):
    content = game_bytes(Game([("a", "b", "1/3"), ("b", "c", "2/3")]), extension)
    (tmp_path / "game").write_bytes(content.replace(b"0.33333333333333333", b"0.5"))
    game = read(tmp_path / "game")
    assert game == Game([("a", "b", "0.5"), ("b", "c", "2/3")]) and "1 weight read as edited" in " ".join(game.notes)


@pytest.mark.parametrize("path", sorted(SAMPLE.parent.glob("fractions.*")), ids=lambda path: path.suffix)
def test_graph_files_with_a_fraction_in_place_of_the_weight_are_read(path):
    assert read(path) == Game([("a", "b", "1/3"), ("b", "c", 2)], capacity=1)


def test_a_name_is_never_a_formula(tmp_path):
    game = Game([("=SUM(A1)", "@x", 1), ("+1", "{=A1}", 1)])
    write(game, tmp_path / "game.xlsx")
    assert b"<f" not in zipfile.ZipFile(tmp_path / "game.xlsx").read("xl/worksheets/sheet1.xml")
    cells = [cell for row in csv.reader(game_bytes(game, "csv").decode().splitlines()) for cell in row]
    assert not [cell for cell in cells if cell.startswith(tuple("=+-@"))]


def test_the_stored_sample_of_format_1_is_read_and_written_unchanged():
    game = read(SAMPLE)
    assert game.edges == (("=SUM(A1)", "Lyon", Fraction(1, 3)), ("Köln", "Lyon", Fraction(2 * 10**17 + 3, 2)))
    assert dict(game.capacity) == {"=SUM(A1)": 1, "Köln": 2, "Lyon": 3, "idle": 0}
    assert game_bytes(game, "json").decode() == SAMPLE.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "change",
    [
        {"format": 2},
        {"kind": "other"},
        {"players": ["a", "a", "b", "c"]},
        {"capacity": -1},
        {"capacity": [1, 1, 1, "2"]},
        {"capacities": 1},
        {"first_side": [-1]},
        {"edges": {"source": [0], "target": [2]}},
        {"edges": {"source": [0], "target": [2], "weight": ["NaN"]}},
        {"edges": {"source": [True], "target": [2], "weight": ["1"]}},
    ],
)
def test_the_schema_and_the_reader_agree_on_what_is_a_game(change):
    schema = jsonschema.Draft202012Validator(json.loads((files("matchcore.io") / "game.schema.json").read_text()))
    document = game_to_json(read(SAMPLE))
    assert schema.is_valid(document)
    assert not schema.is_valid(document | change)
    with pytest.raises(InputError):
        game_from_json(document | change)


def mutated(content, rng):
    pieces = [
        b"",
        b",",
        b'"',
        b"\n",
        b" ",
        b"[",
        b"]",
        b"<",
        b"{",
        b"0",
        b"-1",
        b"9" * 30,
        b"\xff",
        b"#",
        b"*",
        b"null",
    ]
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(content) + 1)
        piece = rng.choice([*pieces, content[rng.randrange(len(content) + 1) :][:20]])
        content = content[:at] + piece + content[at + rng.choice([0, 1, 1, 4, 30]) :]
    return content


OTHER_FILES = {
    "matrix.csv": b"Title\n,a,b,c,Total\na,0,5,3,8\nb,5,-,2,7\nc,3,2,0,5\n",
    "block.txt": b"0 5 3 1\n5 0 2 1\n3 2 0 1\n1 1 1 0\n",
    "euro.csv": b"# x\nVon;Nach;Betrag\na;b;1.234,5 EUR\nb;c;(3)\nSumme;;7\n",
    "links.json": b'{"nodes":[{"id":1,"name":"a"},{"id":2}],"links":[{"source":1,"target":2,"value":[1]}]}',
    "lists.net": b'*Vertices 3 1\n1 "a"\n*Edgeslist\n1 2 3\n*Matrix\n1 1\n',
    "array.mtx": b"%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n",
    "a.tsp": b"DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 1 1\nEOF\n",
    "a.wmd": b"2,2\n1,a\n2,b\n0,1,1\n1,0,1\n",
    "a.edgelist": b"a b {'weight': 1}\nb c {'weight': 2}\n",
    "a.graph": b"% x\n3 2 11\n1 2 5\n1 1 5 3 2\n1 2 2\n",
    "out.a": b"% bip positive\n% 3 2 2\n1 1 4 99\n2 2\n2 2 1\n",
    "a_net.tntp": b"<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 2\n~\tfrom\tto\tkm\t;\n1 2 5 ;\n2 3 6;\n",
    "a_trips.tntp": b"<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 9\nOrigin 1\n2 : 4; 3 : 5;\n",
    "assign3.txt": b"3\n7 2 3 4 8\n1 2 inf 8\n",
    "a.paj": b'*Network n\n*Vertices 3\n*Arcs :1 "r"\n1 2 4\n*Edges\n1: 2 3 [1-2]\n*Vector v\n*Vertices 3\n1\n',
    "a.hcp": b"DIMENSION: 3\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 -1\n2 3 -1\n-1\nEOF\n",
    "pool.json": b'{"data":{"1":{"sources":[1],"matches":[{"recipient":2,"score":3}]},"2":{"sources":[2]}}}',
    "flat.cyjs": b'{"elements":[{"data":{"id":"a"}},{"data":{"id":"b"}},{"data":{"source":"a","target":"b"}}]}',
    "a.csv.gz": gzip.compress(b"a,b,1\n", mtime=0),
}
ALL_FILES = OTHER_FILES | {f"game.{extension}": game_bytes(read(SAMPLE), extension) for extension in FORMATS}


@pytest.mark.parametrize("name", ALL_FILES)
def test_a_damaged_file_gives_a_game_or_our_own_error(tmp_path, name):
    refused = 0
    for seed in range(int(os.environ.get("MATCHCORE_MUTATIONS", 120)) // (10 if name.endswith("xlsx") else 1)):
        (tmp_path / name).write_bytes(mutated(ALL_FILES[name], random.Random(seed)))
        try:
            assert read(tmp_path / name, two_sided=seed % 7 == 0, skip_incomplete=seed % 5 == 0).players
        except InputError:
            refused += 1
    assert refused


@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, fault):
    (tmp_path / "old.csv").write_text("precious")

    def pieces():
        yield b"half"
        raise fault

    with pytest.raises((KeyboardInterrupt, InputError)):
        write_whole(tmp_path / "old.csv", pieces())
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"old.csv": "precious"}


def test_convert_writes_a_file_or_prints_but_never_replaces_an_input(tmp_path, capsys):
    (tmp_path / "in.csv").write_text("a;b;1,5\n")
    (tmp_path / "link.csv").symlink_to(tmp_path / "in.csv")
    assert main(["convert", str(tmp_path / "in.csv"), str(tmp_path / "out.gml"), "--capacity", "1"]) == 0
    assert read(tmp_path / "out.gml") == Game([("a", "b", 1.5)], 1)
    assert main(["convert", str(tmp_path / "in.csv")]) == 0
    assert capsys.readouterr().out == "source,target,weight\na,b,1.5\n"
    for output in (["-o", str(tmp_path / "link.csv")], [str(tmp_path / "link.csv")]):
        assert main(["convert", str(tmp_path / "in.csv"), *output]) == 2
    assert (tmp_path / "in.csv").read_text() == "a;b;1,5\n"
