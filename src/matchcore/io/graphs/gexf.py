"""GEXF, Gephi's format. An edge without a weight weighs 1, as the format defines."""

from collections.abc import Iterator

from matchcore.io.draft import Draft, Request
from matchcore.io.graphs.attributed import TIMES_NOT_USED, AttributedGraph
from matchcore.io.graphs.decimals import EXACT, edges_of, fractional_edges
from matchcore.io.graphs.node_attributes import node_columns
from matchcore.io.markup import XmlWalker, xml_text
from matchcore.market import Game

_UNDIRECTED = {"undirected": True, "mutual": True, "directed": False}
_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals", "datefrom", "dateto"}


def read(name: str, content: bytes, request: Request) -> Draft:
    walker = _Gexf(name)
    walker.walk(content)
    if "weight" in walker.graph.edges.values:
        walker.graph.edges.defaults.setdefault("weight", "1")
    if walker.is_timed:
        request.note(TIMES_NOT_USED)
    return walker.graph.draft(request)


class _Gexf(XmlWalker):
    def __init__(self, name: str) -> None:
        super().__init__(name, "gexf")
        self.graph = AttributedGraph(name)
        self.titles: dict[tuple[str, str], str] = {}  # by class and id
        self.domain = self.title = ""  # of the open <attributes> and <attribute>
        self.nodes: list[int] = []  # those that are open: a node may hold others
        self.edge = -1
        self.graphs = 0
        self.direction = ""  # of the edges that give none
        self.is_timed = False

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        graph = self.graph
        if tag in ("spell", "slice") or (tag in ("edge", "node") and not _TIMES.isdisjoint(attributes)):
            self.is_timed = True
        if tag == "edge":
            undirected = _UNDIRECTED.get(attributes.get("type", self.direction))
            self.edge = graph.add_edge(attributes.get("source"), attributes.get("target"), self.line, undirected)
            if "kind" in attributes:
                graph.relations[self.edge] = attributes["kind"]
            if (weight := attributes.get("weight", attributes.get("cardinal"))) is not None:
                graph.edges.add(self.edge, "weight", weight)
        elif tag == "node":
            self.nodes.append(graph.add_node(attributes.get("id"), self.line))
            graph.nodes.add(self.nodes[-1], "label", attributes.get("label", ""))
        elif tag == "attvalue" and (owner := self.path[-2:][0]) in ("node", "edge"):
            key = attributes.get("for", attributes.get("id", ""))
            held, at = (graph.edges, self.edge) if owner == "edge" else (graph.nodes, self.nodes[-1])
            held.add(at, self.titles.get((owner, key), key), attributes.get("value", ""))
        elif tag == "attributes":
            self.domain = attributes.get("class", "")
        elif tag == "attribute":
            key = attributes.get("id", "")
            title = attributes.get("title", key)
            self.title = self.titles[self.domain, key] = "weight" if title.lower() == "weight" else title
        elif tag == "graph":
            self.direction = attributes.get("defaultedgetype", "")
            self.graphs += 1
            if self.graphs > 1:
                raise self.fault("a second graph begins. Keep one graph in the file.")

    def closed(self, tag: str, text: list[str]) -> None:
        if tag == "node":
            self.nodes.pop()
        elif tag == "default" and self.path[-1] == "attribute":
            held = self.graph.edges if self.domain == "edge" else self.graph.nodes
            held.defaults[self.title] = "".join(text).strip()


def write(game: Game) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">'
    yield '  <graph defaultedgetype="undirected" mode="static">\n    <attributes class="node">'
    columns = node_columns(game)
    for key, kind, _ in columns:
        yield f'      <attribute id="{key}" title="{key}" type="{kind}"/>'
    yield "    </attributes>"
    if any(fractional_edges(game)):
        yield f'    <attributes class="edge"><attribute id="exact" title="{EXACT}" type="string"/></attributes>'
    yield "    <nodes>"
    for number, name in enumerate(map(xml_text, game.names)):
        values = "".join(f'<attvalue for="{key}" value="{xml_text(cells[number])}"/>' for key, _, cells in columns)
        yield f'      <node id="{number}" label="{name}"><attvalues>{values}</attvalues></node>'
    yield "    </nodes>\n    <edges>"
    for number, (one, other, weight, exact) in enumerate(edges_of(game)):
        rest = f'><attvalues><attvalue for="exact" value="{exact}"/></attvalues></edge>' if exact else "/>"
        yield f'      <edge id="{number}" source="{one}" target="{other}" weight="{weight}"{rest}'
    yield "    </edges>\n  </graph>\n</gexf>"
