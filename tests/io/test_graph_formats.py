"""Graph formats: small files written here, and files that networkx and SciPy write."""

import json
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from matchcore import Game, InputError, read


@pytest.fixture
def reading(tmp_path):
    def run(extension, content, **options):
        (tmp_path / f"graph.{extension}").write_text(content, encoding="utf-8")
        return read(tmp_path / f"graph.{extension}", **options)

    return run


def graphml(keys, body):
    return f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{keys}<graph>\n{body}</graph></graphml>'


NODES = '<node id="a"/><node id="b"/><node id="c"/>\n'
KEY = '<key id="k" for="edge" attr.name="weight"/>'
LONG = "0.1000000000000000000001"
NAMED = Game([("a", "b", LONG), ("b", "c", 1)], players=["alone"])
NUMBERED = Game([(1, 2, LONG), (2, 3, 1)], players=[4])
SAMPLES = {
    "graphml": (
        NAMED,
        graphml(
            '<key id="k" for="edge" attr.name="Weight"><default>1</default></key><key id="l" attr.name="label"/>',
            "".join(f'<node id="n{at}"><data key="l">{name}</data></node>' for at, name in enumerate(NAMED.names))
            + f'<edge source="n0" target="n2"><data key="k"> {LONG} </data></edge><edge source="n2" target="n3"/>',
        ),
    ),
    "gexf": (
        NAMED,
        '<?xml version="1.0"?><gexf><graph><nodes><node id="1" label="a"/><node id="b"/><node id="3" label="c"/>'
        f'<node id="4" label="alone"/></nodes><edges><edge source="1" target="b" weight="{LONG}"/>'
        '<edge source="b" target="3"/></edges></graph></gexf>',
    ),
    "gml": (
        NAMED,
        'Creator "me [x]"\ngraph [ # remark\n node [ id 1 label "&#97;" graphics [ x 1 ] ] node [ id 2 label "b" ]\n'
        'node [ id 3 label "c" ] node [ id 9 label "alone" ]\n'
        f"edge [ id 5 source 1 target 2 value {LONG} ] edge [ id 6 source 2 target 3 value 10E-1 ] ]",
    ),
    "json": (
        NAMED,
        '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}, {"name": "alone"}], "links": '
        f'[{{"source": 0, "target": 1, "value": {LONG}}}, {{"source": 1, "target": 2, "value": 1}}]}}',
    ),
    "net": (
        NAMED,
        f'% remark\n*Vertices 4\n1 "a" 0.1 0.2\n2 b\n4 "alone"\n3 "c"\n*Arcs\n1 2 {LONG}\n*Edges\n2 3 c Red',
    ),
    "mtx": (NUMBERED, f"%%MatrixMarket matrix coordinate real general\n% remark\n4 4 3\n1 2 {LONG}\n2 3 1\n3 2 1.\n"),
    "edge": (NUMBERED, f"c remark\np edge 4 2\ne 1 2 {LONG}\nc more\ne 2 3 1\n"),
    "tsp": (
        NUMBERED,
        "NAME : t\nDIMENSION : 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
        f"EDGE_WEIGHT_SECTION\n{LONG} 0\n0 1 0 0\nEOF\n",
    ),
    "wmd": (
        NAMED,
        "# DATA TYPE: wmd\n# NUMBER ALTERNATIVES: 4\n# NUMBER EDGES: 2\n"
        + "".join(f"# ALTERNATIVE NAME {at}: {name}\n" for at, name in enumerate(["a", "b", "c", "alone"], 1))
        + f"1, 2, {LONG}\n2,3,1.0\n",
    ),
}


@pytest.mark.parametrize("extension", SAMPLES)
def test_each_format_keeps_exact_decimals_and_isolated_players(reading, extension):
    game, content = SAMPLES[extension]
    assert reading(extension, content) == game
    assert reading("txt", "\ufeff" + content.replace("\n", "\r\n")) == game


@pytest.mark.parametrize(
    ("extension", "writer"),
    [
        ("graphml", nx.write_graphml_xml),
        ("gexf", nx.write_gexf),
        ("gml", nx.write_gml),
        ("json", lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph, edges="edges")))),
        ("json", lambda graph, path: path.write_text(json.dumps(nx.cytoscape_data(graph)))),
    ],
)
def test_what_networkx_writes_is_read_with_its_capacities(tmp_path, extension, writer):
    edges, capacity = (
        [("é & <b>", "x y", 0.1), ("x y", "z", 3), ("z", "7", 1e-7)],
        {"é & <b>": 1, "x y": 2, "z": 3, "7": 0},
    )
    graph = nx.Graph()
    graph.add_weighted_edges_from(edges)
    nx.set_node_attributes(graph, capacity, "capacity")
    writer(graph, tmp_path / f"graph.{extension}")
    assert read(tmp_path / f"graph.{extension}") == Game(edges, capacity)


@pytest.mark.parametrize("writer", [nx.write_pajek, nx.write_edgelist, nx.write_weighted_edgelist])
def test_the_plain_lists_of_networkx_are_read(tmp_path, writer):
    graph = nx.les_miserables_graph()
    writer(graph, tmp_path / "graph")
    assert read(tmp_path / "graph") == Game(graph.edges(data="weight"))


@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array])
def test_what_scipy_writes_is_read(tmp_path, form):
    scipy.io.mmwrite(tmp_path / "a.mtx", form([[0, 1.5, 0], [1.5, 0, 2], [0, 2, 0]]))
    assert read(tmp_path / "a.mtx") == Game([(1, 2, 1.5), (2, 3, 2)])
    assert read(tmp_path / "a.mtx", two_sided=True).graph.m == 4
    scipy.io.mmwrite(tmp_path / "a.mtx", form([[0, 4, 0], [5, 0, 0]]))
    assert read(tmp_path / "a.mtx") == Game([("row:1", "column:2", 4), ("row:2", "column:1", 5)], players=["column:3"])


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_each_tsplib_layout_gives_the_same_weights(reading, layout, numbers):
    head = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n"
    assert [weight for _, _, weight in reading("tsp", head + numbers).edges] == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize(
    ("kind", "one", "other", "distance"),
    [
        ("EUC_2D", "0 0", "1.5 2", 3),
        ("EUC_2D", "0 0", "1 2", 2),
        ("CEIL_2D", "0 0", "1 2", 3),
        ("EUC_3D", "0 0 0", "2 3 6", 7),
        ("MAN_2D", "0 0", "-3 4", 7),
        ("MAX_2D", "0 0", "-3 4", 4),
        ("ATT", "0 0", "30 40", 16),
        ("GEO", "0.00 0.00", "0.00 1.30", 167),  # 1.5 degrees of the equator are 166.99 km
    ],
)
def test_tsplib_distances_are_rounded_as_the_format_defines(reading, kind, one, other, distance):
    content = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 {one}\n2 {other}\nEOF"
    assert reading("tsp", content).edges == (("1", "2", distance),)


def test_pajek_lists_matrices_and_two_modes_are_read(reading):
    assert reading("net", "*Vertices 3\n*Edgeslist\n1 2 3\n2 3\n") == Game([(1, 2), (1, 3), (2, 3)])
    market = reading("net", "*Vertices 3 1\n*Matrix\n4 5\n")
    assert (market, market.first_side) == (Game([(1, 2, 4), (1, 3, 5)]), ("1",))


def test_an_older_exchange_numbers_its_edges_from_zero(reading):
    game = reading("wmd", "3,3\n1,Pair 1\n2,Pair 2\n3,Pair 3\n0,1,1\n1,0,2\n1,2,1\n", mutual=True, duplicates="sum")
    assert game == Game([("Pair 1", "Pair 2", 3)], players=["Pair 3"])


def test_nodes_with_one_label_stay_different_players(reading):
    nodes = 'node [ id 1 label "Smith" ] node [ id 2 label "Smith" ] node [ id 3 ]'
    assert reading("gml", f"graph [ {nodes} edge [ source 1 target 2 ] ]").names == ("3", "Smith (1)", "Smith (2)")


def test_a_list_of_json_edges_needs_no_nodes(reading):
    assert reading("json", '[{"from": "a", "to": 7, "gain": 0.1}]').edges == (("7", "a", Fraction(1, 10)),)
    assert reading("json", '{"edges": [["a", "b", "1/3"]]}').edges == (("a", "b", Fraction(1, 3)),)


@pytest.mark.parametrize(
    ("extension", "content", "complaint"),
    [
        ("graphml", graphml("", NODES + '<edge source="a" target="z"/>'), "line 3: no node has the id 'z'"),
        ("graphml", graphml("", NODES + '<node id="a"/>'), "line 3: another node"),
        ("graphml", graphml("", NODES + "<hyperedge/>"), "hyperedge"),
        ("graphml", graphml("", NODES + "</graph><graph>"), "second graph"),
        ("graphml", graphml("", NODES)[:-9], "not valid XML"),
        (
            "graphml",
            graphml(
                KEY, NODES + '<edge source="a" target="b"><data key="k">2</data></edge>\n<edge source="a" target="c"/>'
            ),
            "line 4: the weight is missing",
        ),
        ("gml", "graph [ node [ id 1 ] node [ id 2 ]\nedge [ source 1 target 2 weight NAN ] ]", "line 2: 'NAN'"),
        ("gml", "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 km 1 time 2 ] ]", "weight="),
        ("gml", "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 1 weight 2 ] ]", "more than one"),
        ("gml", "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ]", "not valid GML"),
        ("gml", "graph [ node [ id 1 capacity -1 ] ]", "line 1: the capacity of '1'"),
        ("json", '{"links": [{"source": "a", "target": "b", "weight": NaN}]}', "edge 1: 'NaN'"),
        ("json", '{"links": [{"source": "a", "target": "b", "weight": null}]}', "edge 1: the weight is missing"),
        ("json", '{"links": [{"source": "a", "target": "b", "weight": 1, "weight": 2}]}', "occurs twice"),
        ("json", '{"links": [{"source": "a"}]}', "edge 1: a player is missing.*skip_incomplete="),
        ("json", '{"a": 1}', "no graph"),
        ("net", "*Vertices 2\n*Edges\n1 2 1\n*Arcs\n1 3 1\n", "line 5: '3' is no number from 1 to 2"),
        ("net", "*Vertices 2\n*Edges\n1 2 nan\n", "line 3: 'nan'"),
        ("mtx", "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 5\n", "declares 2 entries and lists 1"),
        ("mtx", "%%MatrixMarket matrix coordinate real symmetric\n3 3 1\n2 1\n", "line 3"),
        ("mtx", "%%MatrixMarket matrix coordinate complex general\n2 2 1\n2 1 5 1\n", "complex"),
        ("edge", "p edge 3 3\ne 1 2 5\n", "declares 3 edges and lists 1"),
        ("edge", "p edge 3 2\ne 1 2 5\ne 2 3\n", "line 3: the weight is missing"),
        ("edge", "p min 3 1\na 1 2 0 4 7\n", "weight="),
        ("tsp", "DIMENSION: 3\nEDGE_WEIGHT_TYPE: XRAY1\n", "XRAY1"),
        ("wmd", "2,2\n1,a\n2,b\n0,1,1\n", "declares 2 edges"),
    ],
)
def test_a_faulty_graph_file_is_refused_with_its_cause(reading, extension, content, complaint):
    with pytest.raises(InputError, match=complaint):
        reading(extension, content)


def test_an_option_that_does_not_apply_to_the_format_is_noted(reading):
    game = reading("graphml", SAMPLES["graphml"][1], sheet="Q1", header=False, columns=["a", "b"])
    assert game == NAMED and "sheet=, header=, columns= not used for this kind of file" in game.notes
    assert "sheet= not used for this kind of file" in reading("csv", "a,b,1\n", sheet="Q1", header=False).notes
