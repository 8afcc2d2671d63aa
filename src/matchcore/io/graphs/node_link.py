"""JSON: matchcore's own games and results, kidney exchanges, and the node-link form of networkx, D3 and others."""

from itertools import filterfalse
from typing import Any

from matchcore.errors import InputError, option
from matchcore.io.draft import Draft, Request
from matchcore.io.game_json import listing_from_json
from matchcore.io.graphs.attributed import AttributedGraph, Attributes
from matchcore.io.graphs.kidney import pool_draft
from matchcore.io.headings import known_ends
from matchcore.io.safe_json import parse_json
from matchcore.io.source import Source


def read(name: str, content: bytes, request: Request) -> Draft:
    document = parse_json(Source(name, content))
    if isinstance(document, dict) and isinstance(document.get("game"), dict):
        request.note("the game of a saved result")
        document = document["game"]
    if isinstance(document, dict) and (document.get("kind") == "game" or {"format", "players"} <= document.keys()):
        if request.weight is not None:
            raise InputError(f"{name} is a game with one weight an edge. Leave out {option('weight')}.")
        return Draft(name, *listing_from_json(document, name), undirected=True)
    if pool := pool_draft(document, name, request):
        return pool
    nodes, links, about = _lists(document, name)
    graph = AttributedGraph(name, unit="edge", labels_are_names=False)
    for position, node in enumerate(nodes):
        _add_node(graph, _unwrapped(node), position)
    keys: dict[tuple[str, ...], tuple[str, str]] = {}
    for position, link in enumerate(links, 1):
        _add_link(graph, _unwrapped(link), position, keys, request)
    default = _undirected(about)
    graph.undirected = [default if own is None else own for own in graph.undirected]
    if graph.ids and not set(graph.ends) <= {*graph.ids, None}:
        _follow_other_references(graph, request)
    return graph.draft(request)


def _lists(document: Any, name: str) -> tuple[list[Any], list[Any], dict[str, Any]]:
    """The nodes, the links, and the object that holds them."""
    elements = document.get("elements") if isinstance(document, dict) else document
    if isinstance(elements, list) and not (isinstance(document, dict) and {"edges", "links"} & document.keys()):
        return list(filter(_is_node, elements)), list(filterfalse(_is_node, elements)), {}
    for wrapper in ("elements", "graph", None):
        inner = document.get(wrapper) if isinstance(document, dict) and wrapper else document
        fields = {key.lower(): entry for key, entry in inner.items()} if isinstance(inner, dict) else {}
        links = [fields[key] for key in ("edges", "links") if isinstance(fields.get(key), list)]
        nodes = fields.get("nodes", fields.get("vertices", []))
        if isinstance(nodes, dict):
            nodes = [{**node, "id": key} if isinstance(node, dict) else key for key, node in nodes.items()]
        if fields.get("hyperedges"):
            raise InputError(f"{name}: a hyperedge joins more than two players. List pairs only.")
        if len(links) == 1 and isinstance(nodes, list):
            return nodes, links[0], fields
    raise InputError(f'{name} is no graph. Give it "nodes" and one list of "edges" or "links", with source and target.')


def _is_node(element: Any) -> bool:
    """Cytoscape may keep nodes and edges in one list. Without a group, a node is what has an id and no ends."""
    data = element.get("data") if isinstance(element, dict) else None
    if not isinstance(data, dict):
        return False
    if element.get("group") in ("nodes", "edges"):
        return bool(element["group"] == "nodes")
    keys = [*data, *element]
    has_ends = "source" in keys or "target" in keys
    return "id" in data and not (has_ends or known_ends(keys, "u/v") or known_ends(keys))


def _undirected(about: dict[str, Any]) -> bool | None:
    """What a graph or a link says of its direction, if anything."""
    if isinstance(about.get("directed"), bool):
        return not about["directed"]
    if isinstance(about.get("undirected"), bool):
        return bool(about["undirected"])
    kind = about["options"].get("type") if isinstance(about.get("options"), dict) else None  # graphology's
    return kind == "undirected" if isinstance(kind, str) else None


def _unwrapped(entry: Any) -> Any:
    """Some programs keep the attributes one level down."""
    if isinstance(entry, dict):
        for key in ("data", "attributes", "metadata"):
            if isinstance(entry.get(key), dict):
                return entry[key] | {name: entry[name] for name in entry if name != key}
    return entry


def _text(entry: Any) -> str | None:
    if isinstance(entry, list) and all(type(part) in (str, int) for part in entry):
        return str(tuple(entry))  # how networkx saves a node that is a tuple
    return str(entry) if type(entry) in (str, int) else None


def _add_node(graph: AttributedGraph, node: Any, position: int) -> None:
    if not isinstance(node, dict):
        graph.add_node(_text(node), position + 1)
        return
    key = next((key for key in node if key.lower() == "id"), "key")
    owner = graph.add_node(_text(node.get(key, position)), position + 1)
    _add_attributes(graph.nodes, owner, node, (key,))


def _add_link(
    graph: AttributedGraph, link: Any, position: int, keys: dict[tuple[str, ...], tuple[str, str]], request: Request
) -> None:
    if isinstance(link, list) and len(link) in (2, 3):
        link = dict(zip(("source", "target", "weight"), link, strict=False))
        if isinstance(link.get("weight"), dict):
            link |= link.pop("weight")
    if not isinstance(link, dict):
        raise InputError(f"{graph.name}, edge {position}: this is no edge. Give it a source and a target.")
    names = tuple(link)
    if names not in keys:
        found = known_ends(names) or known_ends(names, "u/v")
        usual = (names[found[0]], names[found[1]]) if found else ("source", "target")
        keys[names] = usual if request.columns is None else (str(request.columns[0]), str(request.columns[1]))
    ends = keys[names]
    owner = graph.add_edge(_text(link.get(ends[0])), _text(link.get(ends[1])), position, _undirected(link))
    _add_attributes(graph.edges, owner, link, ends)


def _add_attributes(attributes: Attributes, owner: int, entry: dict[str, Any], skipped: tuple[str, ...]) -> None:
    for key, held in entry.items():
        if key not in skipped:
            attributes.add(owner, key, "" if held is None else str(held))


def _follow_other_references(graph: AttributedGraph, request: Request) -> None:
    """Links may name nodes by their place in the list, or by their names, in place of their ids."""
    ends = set(graph.ends) - {None}
    by_place = {str(position): identity for position, identity in enumerate(graph.ids)}
    if ends <= by_place.keys() and not any(map(str.isdigit, graph.ids)):
        request.note("links name nodes by their place in the list")
        graph.ends = [end and by_place[end] for end in graph.ends]
    elif attribute := graph.nodes.find("name") or graph.nodes.find("label"):
        labels = graph.nodes.values[attribute]
        by_label = {label: graph.ids[node] for node, label in labels.items()}
        if len(by_label) == len(labels) and ends <= by_label.keys():
            graph.ends = [end and by_label[end] for end in graph.ends]
