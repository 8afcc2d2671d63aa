"""GraphML."""

from collections.abc import Iterator

from matchcore.errors import InputError
from matchcore.io.draft import Draft, Request
from matchcore.io.graphs.attributed import AttributedGraph
from matchcore.io.graphs.decimals import EXACT, edges_of, fractional_edges
from matchcore.io.graphs.node_attributes import node_columns
from matchcore.io.markup import XmlWalker, xml_text
from matchcore.market import Game

_LABELS = ("NodeLabel", "EdgeLabel", "Label.Text")
# By an edge's "directed", or a graph's "edgedefault".
_UNDIRECTED: dict[str | None, bool] = dict.fromkeys(("undirected", "false", "0"), True)
_UNDIRECTED |= dict.fromkeys(("directed", "true", "1"), False)


def read(name: str, content: bytes, request: Request) -> Draft:
    walker = _GraphML(name)
    walker.walk(content)
    return walker.resolved().draft(request)


class _GraphML(XmlWalker):
    def __init__(self, name: str) -> None:
        super().__init__(name, "graphml")
        self.graph = AttributedGraph(name, labels_are_names=False)
        self.keys: dict[str, dict[str, str]] = {}
        self.key = ""  # of the open <key> or <data>
        self.nodes: list[int] = []  # those that are open: a node may hold a graph
        self.edge = -1
        self.drawn: tuple[dict[int, str], dict[int, str]] = {}, {}  # the labels of nodes, and of edges
        self.graphs = 0
        self.directions: list[str | None] = []  # the default of each open graph

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        parent = self.path[-1]
        if tag == "data":
            self.key = attributes.get("key", "")
        elif tag == "edge" and parent == "graph":
            undirected = _UNDIRECTED.get(attributes.get("directed", self.directions[-1]))
            self.edge = self.graph.add_edge(attributes.get("source"), attributes.get("target"), self.line, undirected)
            if "weight" in attributes:
                self.graph.edges.add(self.edge, "weight", attributes["weight"])
        elif tag == "node" and parent == "graph":
            self.nodes.append(self.graph.add_node(attributes.get("id"), self.line))
        elif tag == "key":
            self.key = attributes.get("id", "")
            self.keys[self.key] = attributes
        elif tag == "graph":
            self.directions.append(attributes.get("edgedefault", self.directions[-1] if self.directions else None))
            self.graphs += parent == "graphml"
            if self.graphs > 1:
                raise self.fault("a second graph begins. Keep one graph in the file.")
        elif tag == "hyperedge":
            raise self.fault("a hyperedge joins more than two players. List pairs only.")
        elif tag == "locator" and parent in ("graph", "node"):
            raise self.fault("a <locator> puts a part of the graph in another file. Copy that part into this one.")
        elif tag == "Label":
            self._drawn(attributes.get("Text", ""))
        elif parent in _LABELS:  # its text comes before its children
            self._drawn("".join(self.text))
        elif tag in ("edge", "node") and "data" not in self.path:
            raise self.fault(f"<{tag}> stands inside <{parent}>. Move it into the <graph>.")

    def closed(self, tag: str, text: list[str]) -> None:
        parent = self.path[-1] if self.path else ""
        if tag == "data" and (written := "".join(text).strip()):
            if parent == "edge":
                self.graph.edges.add(self.edge, self.key, written)
            elif parent == "node" and self.nodes:
                self.graph.nodes.add(self.nodes[-1], self.key, written)
        elif tag == "node" and parent == "graph":
            self.nodes.pop()
        elif tag == "default" and parent == "key":
            self.keys[self.key]["default"] = "".join(text).strip()
        elif tag == "graph":
            self.directions.pop()
        elif tag in _LABELS:
            self._drawn("".join(text))

    def _drawn(self, label: str) -> None:
        """yEd keeps a label inside the data on how to draw its node or edge. The first one counts."""
        if label.strip() and "data" in self.path:
            at = len(self.path) - 1 - self.path[::-1].index("data")
            if self.path[at - 2 : at] in (["graph", "node"], ["graph", "edge"]):
                is_edge = self.path[at - 1] == "edge"
                self.drawn[is_edge].setdefault(self.edge if is_edge else self.nodes[-1], " ".join(label.split()))

    def resolved(self) -> AttributedGraph:
        """The graph with attributes under their names. Several keys, of different types, may share one name."""
        for domain, attributes in (("node", self.graph.nodes), ("edge", self.graph.edges)):
            names = {key: declared.get("attr.name", key) for key, declared in self.keys.items()}
            by_key, attributes.values = attributes.values, {}
            attributes.conflicts = {names.get(key, key): owner for key, owner in attributes.conflicts.items()}
            for key, values in by_key.items():
                if attributes.values.setdefault(names.get(key, key), values) is not values:
                    for owner, text in values.items():
                        attributes.add(owner, names.get(key, key), text)
            for key, declared in self.keys.items():
                if declared.get("for", "all") in (domain, "all") and declared.get("default"):
                    attributes.defaults[names[key]] = declared["default"]
            if (drawn := self.drawn[domain == "edge"]) and (domain == "edge" or not attributes.find("name")):
                attributes.values["label"] = drawn | attributes.values.get("label", {})
        return self.graph


def write(game: Game) -> Iterator[str]:
    names, columns = list(map(xml_text, game.names)), node_columns(game)
    if game.ownership is not None and (padded := [name for name in game.parties.names if name != name.strip()]):
        raise InputError(f"GraphML cannot keep the spaces around the owner {padded[0]!r}. Write JSON instead.")
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for key, kind, _ in columns:
        yield f'  <key id="{key}" for="node" attr.name="{key}" attr.type="{"int" if kind == "integer" else kind}"/>'
    if any(fractional_edges(game)):
        yield f'  <key id="{EXACT}" for="edge" attr.name="{EXACT}" attr.type="string"/>'
    yield '  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n  <graph edgedefault="undirected">'
    for number, name in enumerate(names):
        data = "".join(f'<data key="{key}">{xml_text(cells[number])}</data>' for key, _, cells in columns)
        yield f'    <node id="{name}">{data}</node>'
    for one, other, weight, exact in edges_of(game):
        data = f'<data key="weight">{weight}</data>' + (f'<data key="{EXACT}">{exact}</data>' if exact else "")
        yield f'    <edge source="{names[one]}" target="{names[other]}">{data}</edge>'
    yield "  </graph>\n</graphml>"
