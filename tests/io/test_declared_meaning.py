"""What a graph file declares about itself is honoured or refused: sides, directions, relations and sections."""

import json
import random
from itertools import combinations, permutations

import pytest

from matchcore import Game, InputError, read

PATH = Game([(1, 2, 4), (2, 3, 6), (3, 4, 5)])
MARKET = Game(
    [(f"row:{at // 3 + 1}", f"column:{at % 3 + 1}", cost) for at, cost in enumerate([7, 2, 3, 4, 8, 1, 2, 3, 8])]
)
CITIES = "NODE_COORD_SECTION\n1 0 0\n2 4 0\n3 4 6\n4 7 10\n"
TSP = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\n"
LINKS = "<NUMBER OF NODES> 4\n<NUMBER OF LINKS> 3\n<END OF METADATA>\n\n"
TRIPS = "<NUMBER OF ZONES> 4\n<TOTAL OD FLOW> 15.0\n<END OF METADATA>\nOrigin 1\n1 : 0.0; 2 : 4.0;\nOrigin\t3\n2:6;\n"
RELATIONS = '*Vertices 4\n*Arcs :1 "likes"\n*Arcs :2 "owes"\n1 4 500\n*Edges\n1: 1 2 4\n2: 1 3 9\n1: 2 3 6\n1: 3 4 5\n'
PROJECT = (
    "*Network old\n*Vertices 2\n*Edges\n1 2 9\n\n*Partition kind\n*Vertices 2\n1\n2\n"
    "*Network new\n*Vertices 4\n*Edges\n1 2 4 [1-3]\n2 3 6\n3 4 5\n*Vector size\n*Vertices 4\n1\n1\n1\n1\n"
)


def gexf(edges, graph=""):
    nodes = "".join(f'<node id="{node}"/>' for node in "1234")
    listed = "".join(f'<edge source="{one}" target="{other}" weight="{w}" {more}/>' for one, other, w, more in edges)
    return f"<gexf><graph {graph}><nodes>{nodes}</nodes><edges>{listed}</edges></graph></gexf>"


KINDS = gexf([(1, 2, 4, 'kind="a"'), (1, 4, 500, 'kind="b"'), (2, 3, 6, 'kind="a"'), (3, 4, 5, 'kind="a"')])


@pytest.fixture
def reading(tmp_path):
    def run(name, content, **options):
        (tmp_path / name).write_bytes((content if isinstance(content, str) else json.dumps(content)).encode())
        return read(tmp_path / name, **options)

    return run


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("name", "content", "options", "game"),
    [
        ("a.txt", "% c\n4 3 001\n2 4\n% c\n1 4 3 6\n2 6 4 5\n3 5\n", {}, PATH),
        ("a.graph", "4 3 111 2\n9 9 9 2 4\n9 9 9 1 4 3 6\n9 9 9 2 6 4 5\n9 9 9 3 5\n", {}, PATH),
        ("a.graph", "5 1\n\n4\n\n2", {}, Game([(2, 4)], players=[1, 3, 5])),
        ("a.graph", "4 4\n2 4\n1 3\n2 4\n3 1\n", {}, Game([(1, 2), (2, 3), (3, 4), (4, 1)])),
        ("a.graph", "1 2 4\n2 3 6\n3 4 5\n", {}, PATH),
        ("a.graph", "1 2\n2 3\n3 4\n", {}, Game([(1, 2), (2, 3), (3, 4)])),
        ("a.txt", "4 3\n1 2 4\n2 3 6\n3 4 5\n", {}, PATH),
        ("out.a", "% asym posweighted\n% 3 4 4\n1 2 4 1700\n2 3 6 1800\n3 4 5 1900\n", {}, PATH),
        ("a.edges", "% sym positive\n1,2,3\n2,1\n2,3,6\n3,4,5\n", {}, PATH),
        ("out.a", "% sym unweighted\n1 2 1 1700\n", {}, Game([(1, 2)])),
        ("out.a", "% bip signed\n1 1 4\n1 2 -1\n", {}, Game([("source:1", "target:1", 4)], players=["target:2"])),
        (
            "a.txt",
            LINKS + "~ \tInit node \tTerm node \tToll \tLength (ft)\t;\n1 2 0 4 ;\n2 3 0 6;\n3 4 0 5\n",
            {"weight": "length"},
            PATH,
        ),
        (
            "a.tntp",
            LINKS + "".join(f"{u} {v} 9 9 {w} 0 4 0 0 1 ;\n" for u, v, w in PATH.edges),
            {"weight": "Free flow time"},
            PATH,
        ),
        ("a.tntp", LINKS + "~ link_id init_node term_node km\n7 1 2 4\n8 2 3 6\n9 3 4 5\n", {}, PATH),
        ("out.a", "% a copy\n% bip\nsource target\n1 1\n", {}, Game([("source:1", "target:1")])),
        ("assign1.txt", "4\n1 2 4\n2 3 6\n3 4 5\n", {}, PATH),
        ("a.json", '[{"source": 1, "target": 2, "data": {"id": 9, "weight": 3}}]', {}, Game([(1, 2, 3)])),
        ("a.tntp", "<NUMBER OF NODES> 2\n70 90 5 ;\n", {}, Game([(70, 90, 5)])),
        ("a.tntp", TRIPS + "4 : 5;", {}, PATH),
        ("a.txt", " 3\n 7 2 3 4 8\n 1 2 3 8\n", {}, MARKET),
        ("assign3.txt", "3\n7 2 3\n4 8 1\n2 3 8\n", {}, MARKET),
        ("a.txt", "3\n7 2 3\n4 8 1\n2 3 8\n", {"format": "orlib"}, MARKET),
        ("assignp2.txt", "2\n1 1 5\n2 2 6\n", {}, Game([("row:1", "column:1", 5), ("row:2", "column:2", 6)])),
        ("a.txt", "4\n0 4 0 0\n4 0 6 0\n0 6 0 5\n0 0 5 0\n", {}, PATH),
        ("a.txt", "3\n1 2 4\n2 3 6\n1 3 5\n", {}, Game([(1, 2, 4), (2, 3, 6), (1, 3, 5)])),
        ("a.net", RELATIONS, {"relation": "Likes"}, PATH),
        ("a.net", RELATIONS, {"relation": 2}, Game([(1, 4, 500), (1, 3, 9)], players=[2])),
        ("a.paj", PROJECT, {"sheet": "new"}, PATH),
        ("a.gexf", KINDS, {"relation": "a"}, PATH),
        (
            "a.tsp",
            TSP + "EDGE_DATA_FORMAT: EDGE_LIST\n" + CITIES + "EDGE_DATA_SECTION\n1 2\n3 2\n3 4\n-1\nEOF",
            {},
            PATH,
        ),
        ("a.tsp", TSP + "EDGE_DATA_FORMAT: ADJ_LIST\n" + CITIES + "EDGE_DATA_SECTION\n2 1 3 -1\n4 3 -1\n-1", {}, PATH),
        (
            "a.tsp",
            "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_DATA_FORMAT: EDGE_LIST\n"
            "EDGE_WEIGHT_SECTION\n4\ninf 9 6 9 5\nEDGE_DATA_SECTION\n2 1 2 3 1 3 4 3 -1\n",
            {},
            PATH,
        ),
        (
            "a.hcp",
            "TYPE: HCP\nDIMENSION: 2\nEDGE_DATA_FORMAT: EDGE_LIST\nEDGE_DATA_SECTION\n1 2\n-1\n",
            {},
            Game([(1, 2)]),
        ),
        ("a.mtx", "%%MatrixMarket matrix coordinate unsigned-integer general\n4 4 3\n1 2 4\n2 3 6\n3 4 5\n", {}, PATH),
        ("a.mtx", "%%MatrixMarket matrix coordinate real hermitian\n% 4 4 4\n2 1 4\n3 2 6\n4 3 5\n4 1 inf\n", {}, PATH),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n% 1 2 2\n2 1\n", {}, Game([(1, 2)])),
        ("a.mtx", "%%MatrixMarket matrix array real general\n% bip x\n1 1\n4\n", {}, Game([("row:1", "column:1", 4)])),
    ],
)
def test_each_file_gives_the_game_that_it_declares(reading, name, content, options, game, line_end):
    assert reading(name, content.replace("\n", line_end), **options) == game


@pytest.mark.parametrize(
    ("name", "content", "complaint"),
    [
        ("a.graph", "4 3 1\n2 4\n1 4 3 6\n2 7 4 5\n3 5\n", "line 3: player 2 lists 3, which does not list it back"),
        ("a.graph", "4 3\n2\n1 3\n2 4\n", "line 4: player 3 lists 4"),
        ("a.graph", "4 5\n2\n1 3\n2 4\n3\n", "declares 5 edges and lists 3"),
        ("a.graph", "2 1\n2\n\n1\n", "line 4 is one more than the 2 players"),
        ("a.graph", "2 1 1\n2 5\n1\n", "line 3 lacks a number"),
        ("a.txt", "6 6\n2 6\n1 3\n2 4\n3 5\n4 6\n5 1\n", "format='metis' or format='txt'"),
        ("out.a", "% sym dynamic\n1 2 1 1700\n1 2 -1 1800\n", "come and go"),
        ("out.a", "% sym posweighted\n% 3 4 4\n1 2 4\n", "declares 3 edges and lists 1"),
        ("out.a", "% sym posweighted\n1 2\n2 3 4\n", "line 2: the weight is missing"),
        ("a.tntp", LINKS + "1 2 4 ;\n", "declares 3 links and lists 1"),
        ("a.tntp", LINKS + "~ from to km toll\n1 2 4 0\n2 3 6 0\n3 4 5 0\n", "'km', 'toll'.*weight="),
        ("a.tntp", LINKS + "1 2 4 0\n2 3 6\n3 4 5 0\n", "lines 5 and 6 differ"),
        ("a.tntp", TRIPS, "declares 15.0 trips and lists 10"),
        ("a.tntp", TRIPS + "4 :", "line 8 is not like"),
        ("a_node.tntp", "Node X Y ;\n1 50 510 ;\n2 320 510 ;\n", "no links or trips"),
        ("assign3.txt", "3\n7 2 3 4 8\n1 2 3\n", "needs 9 entries and lists 8"),
        ("a.txt", "3\n7 2 3\n4 8 1\n2 3 8\n", "format='orlib'"),
        ("a.net", RELATIONS, "2 relations. Give relation= one of: 2 'owes', 1 'likes'"),
        ("a.net", "*Vertices 2\n*Matrix :1\n0 1\n1 0\n*Matrix :2\n0 5\n5 0\n", "2 relations"),
        ("a.net", "*Vertices 2\n*Matrix\n0 1\n1 0\n*Matrix\n0 5\n5 0\n", "2 relations"),
        ("a.net", '*Vertices 3\n*Arcs "likes"\n1 2\n*Arcs "owes"\n2 3\n', "1 'likes', 2 'owes'"),
        ("a.paj", PROJECT, "2 networks. Give sheet= one of: 1 'old', 2 'new'"),
        ("a.paj", PROJECT + "*Edges\n1 4 9\n", r"line 22: \*edges is in no network"),
        ("a.gexf", KINDS, "2 relations"),
        ("a.graphml", '<graphml><graph><locator href="b.graphml"/></graph></graphml>', "another file"),
        ("a.json", '{"graph": {"edges": [], "hyperedges": [{"nodes": [1, 2, 3]}]}}', "hyperedge"),
        ("a.tsp", TSP + CITIES + "FIXED_EDGES_SECTION\n1 2\n-1\n", "must be used"),
        ("a.tsp", TSP + CITIES + "EDGE_DATA_SECTION\n1 2\n-1\n", "EDGE_DATA_FORMAT"),
        ("a.tsp", TSP + "EDGE_DATA_FORMAT: EDGE_LIST\n" + CITIES + "EDGE_DATA_SECTION\n1 2\n", "ends with -1"),
        ("a.tsp", TSP + CITIES + CITIES, "line 8: NODE_COORD_SECTION occurs a second time"),
        ("a.tsp", TSP + CITIES + "EDGE_WEIGHT_SECTION\n1 2 3 4 5 6\n", "EXPLICIT"),
        ("a.tsp", TSP + "SCALE: 10\n" + CITIES, "SCALE"),
        ("a.tsp", "TYPE: SOP\n" + TSP + CITIES, "SOP"),
        ("a.tsp", TSP.replace("EUC_2D", "GEO_MEEUS") + CITIES, "GEO_MEEUS"),
        ("a.soc", "# FILE NAME: a.soc\n# DATA TYPE: soc\n12: 1,2,3\n5: 3,2,1\n", "preferences"),
        ("a.txt", "dl n=3 format=edgelist1\ndata:\n1 2 5\n", "UCINET"),
        ("a.txt", "nodedef>name,label\n1,a\nedgedef>node1,node2\n1,1\n", "GDF"),
        ("a.sif", "a pp b\nb pp c\n", "SIF.*columns="),
        ("a.adjlist", "1 2 3\n2 3 4\n", "neighbours"),
    ],
)
def test_what_cannot_be_honoured_is_refused(reading, name, content, complaint):
    with pytest.raises(InputError, match=complaint):
        reading(name, content)


@pytest.mark.parametrize(
    ("name", "content", "note"),
    [
        ("a.graph", "2 1 10\n7 2\n7 1\n", "own sizes and weights not used"),
        ("a.net", "*Vertices 2\n*Edges\n1 2 [1-3]\n", "times not used"),
        ("a.gexf", gexf([(1, 2, 4, 'start="2001"')]), "times not used"),
        ("a.paj", PROJECT[: PROJECT.index("*Network new")], "'*Partition kind' not used"),
        ("a.vrp", TSP + "CAPACITY: 9\n" + CITIES + "DEMAND_SECTION\n1 3\n", "'CAPACITY', 'DEMAND_SECTION' not used"),
        ("a.tsp", TSP + CITIES, "Warning: the distances of a TSPLIB file count as gains"),
        ("assign1.txt", "1\n5\n", "Warning: the costs of an OR-Library assignment problem count as gains"),
        ("a.asn", "p asn 2 1\nn 1\na 1 2 5\n", "Warning: the costs of a DIMACS 'asn' problem count as gains"),
    ],
)
def test_what_is_not_used_or_may_surprise_is_noted(reading, name, content, note):
    assert note in " ".join(reading(name, content).notes)


def test_declared_sides_are_kept(reading):
    assert reading("a.asn", "p asn 3 2\nn 2\na 2 1 5\na 2 3 6\n").first_side == ("2",)
    assert reading("out.a", "% bip unweighted\n1 1\n2 1\n").first_side == ("source:1", "source:2")


ARCS = [(1, 2, 4), (2, 1, 4), (1, 4, 9)]
EDGES = [(2, 3, 6), (4, 3, 5)]


def listed(arc, edge):
    return "".join([*(arc.format(*each) for each in ARCS), *(edge.format(*each) for each in EDGES)])


@pytest.mark.parametrize(
    "content",
    [
        "*Vertices 4\n" + listed("*Arcs\n{} {} {}\n", "*Edges\n{} {} {}\n"),
        "p edge 4 5\n" + listed("a {} {} {}\n", "e {} {} {}\n"),
        gexf([*((*arc, 'type="directed"') for arc in ARCS), *((*edge, "") for edge in EDGES)]),
        gexf([*((*arc, "") for arc in ARCS), *((*e, 'type="mutual"') for e in EDGES)], 'defaultedgetype="directed"'),
        '<graphml><graph edgedefault="directed">'
        + listed(
            '<edge source="{}" target="{}" weight="{}"/>',
            '<edge source="{}" target="{}" weight="{}" directed="false"/>',
        )
        + "</graph></graphml>",
        "graph [ "
        + listed("edge [ source {} target {} w {} directed 1 ] ", "edge [ source {} target {} w {} ] ")
        + "directed 0 ]",
        '{"directed": true, "edges": ['
        + listed(
            '{{"source": {}, "target": {}, "w": {}}},', '{{"source": {}, "target": {}, "w": {}, "directed": false}},'
        )[:-1]
        + "]}",
    ],
)
def test_mutual_drops_only_the_one_way_arcs_of_a_mixed_file(reading, content):
    assert reading("mixed", content, mutual=True) == PATH


def test_mutual_takes_edges_as_listed_only_where_the_file_says_nothing(reading):
    edges = [(*edge, "") for edge in (*ARCS, *EDGES)]
    assert reading("a.gexf", gexf(edges), mutual=True).edges == (("1", "2", 4),)
    assert reading("a.gexf", gexf(edges, 'defaultedgetype="undirected"'), mutual=True).graph.m == 4


@pytest.mark.parametrize(
    "label",
    [
        "<y:NodeLabel>{}<y:LabelModel><y:SmartNodeLabelModel/></y:LabelModel>\n</y:NodeLabel><y:NodeLabel>x</y:NodeLabel>",
        "<y:Label><y:Label.Text>{}</y:Label.Text></y:Label>",
        '<y:Label Text="{}"/>',
    ],
)
def test_the_labels_that_yed_draws_name_the_players(reading, label):
    nodes = (f'<node id="n{at}"><data key="d6">{label.format(name)}</data></node>' for at, name in enumerate("ab"))
    edge = '<edge source="n0" target="n1"><data key="d9"><y:EdgeLabel>4<y:LabelModel/></y:EdgeLabel></data></edge>'
    content = (
        f'<graphml><key id="d6" for="node" yfiles.type="nodegraphics"/><graph>{"".join(nodes)}{edge}</graph></graphml>'
    )
    assert reading("a.graphml", content).edges == (("a", "b", 1),)
    assert reading("a.graphml", content, weight="label").edges == (("a", "b", 4),)


def test_cytoscape_may_list_all_elements_together_and_its_ids_are_no_weights(reading):
    nodes = [{"data": {"id": "a", "SUID": 1}}, {"group": "nodes", "data": {"id": "b", "source": "census"}}]
    elements = [{"data": {"id": "e", "source": "a", "target": "b", "SUID": 71}}, *nodes, {"data": {"id": "c"}}]
    assert reading("a.cyjs", {"elements": elements}) == reading("a.json", elements) == Game([("a", "b")], players="c")


def test_incomplete_edges_of_a_graph_are_left_out_on_request(reading):
    links = [{"source": 1, "target": 2, "w": 4}, {"source": 2, "w": 6}, {"source": 2, "target": 3, "w": None}]
    game = reading("a.json", {"nodes": [{"id": 1}, {"id": 2}, {"id": 3}], "links": links}, skip_incomplete=True)
    assert game == Game([(1, 2, 4)], players=[3]) and "2 incomplete edges left out" in " ".join(game.notes)


def test_a_random_metis_file_gives_its_graph(reading):
    for seed in range(100):
        rng = random.Random(seed)
        players, weighted = range(1, rng.randint(3, 9)), rng.random() < 0.5
        weights = {pair: rng.randint(1, 9) ** weighted for pair in combinations(players, 2) if rng.random() < 0.4}
        both = weights | {pair[::-1]: weight for pair, weight in weights.items()}
        rows = [" ".join(f"{v} {both[u, v] if weighted else ''}" for v in players if (u, v) in both) for u in players]
        content = "\n".join([f"{len(players)} {len(weights)} {'1' * weighted}", *rows])
        assert reading("a.graph", content) == Game(weights, players=players), content


@pytest.mark.parametrize(
    "keys", [("data", "sources", "matches"), ("donors", "paired_recipients", "outgoing_transplants")]
)
def test_a_swap_earns_the_best_scores_that_two_recipients_donors_can_give(reading, keys):
    for seed in range(30):
        rng = random.Random(seed)
        owners = [*range(1, 6), *rng.choices([1, 2, None], k=3)]
        scores = [{taker: rng.randint(1, 9) for taker in rng.sample(range(1, 6), 3)} for _ in owners]
        donors = {
            f"d{at}": {
                keys[1]: [owner] * bool(owner),
                keys[2]: [{"recipient": r, "score": s} for r, s in gives.items()],
            }
            for at, (owner, gives) in enumerate(zip(owners, scores, strict=True))
        }
        swaps = [
            (one, other, gives[other] + takes[one])
            for (one, gives), (other, takes) in permutations(zip(owners, scores, strict=True), 2)
            if other in gives and one in takes
        ]
        assert reading("pool.json", {keys[0]: donors}) == Game(swaps, 1, players=range(1, 6), duplicates="max")


@pytest.mark.parametrize(
    ("donor", "complaint"),
    [
        ({"sources": [1, 2], "matches": []}, "donor 7 is paired with several recipients"),
        ({"sources": [1], "matches": [{"recipient": 2}]}, "donor 7: a match is incomplete"),
        ({"sources": [1], "matches": [{"recipient": 2, "score": "high"}]}, "donor 7: 'high'"),
    ],
)
def test_a_faulty_donor_is_named(reading, donor, complaint):
    with pytest.raises(InputError, match=complaint):
        reading("pool.json", {"data": {"7": donor}})
