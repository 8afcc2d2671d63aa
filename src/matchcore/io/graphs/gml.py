"""GML: nested lists of keys and values."""

import html.entities
import re
from collections.abc import Iterator

from matchcore.errors import InputError
from matchcore.io.draft import Draft, Request
from matchcore.io.encoding import line_at
from matchcore.io.graphs.attributed import AttributedGraph
from matchcore.io.graphs.decimals import EXACT, edges_of
from matchcore.io.graphs.node_attributes import node_columns
from matchcore.io.limits import MAX_NESTING, too_deep
from matchcore.market import Game

_GAP = rb"(?:\s++|#[^\r\n]*+)*+"
# A key with a bracket, a string or a bare value; or a closing bracket; or the end; or else something stray.
_ITEM = re.compile(
    _GAP + rb'(?:([A-Za-z_\x80-\xff][\w.\x80-\xff-]*+)%s(?:(\[)|"([^"]*+)"|([^\s\[\]"]++))|(\])|(\Z)|\S)' % _GAP
)
_UNDIRECTED: dict[str | None, bool] = {"0": True, "1": False}
_ENTITY = re.compile(r"&(?:#(\d{1,7})|#x([0-9a-fA-F]{1,6})|\w+);")


def read(name: str, content: bytes, request: Request) -> Draft:
    graph = AttributedGraph(name, lambda offset: line_at(content, offset))
    for kind, offset, fields in _records(content, name):
        if kind == b"graph":
            default, own = _take(fields, "directed"), graph.edges.values.pop("directed", {})
            graph.undirected = [_UNDIRECTED.get(own.get(edge, default)) for edge in range(len(graph.edge_marks))]
            continue
        if kind == b"edge":
            held, owner = graph.edges, graph.add_edge(_take(fields, "source"), _take(fields, "target"), offset)
        else:
            held, owner = graph.nodes, graph.add_node(_take(fields, "id"), offset)
        for key, text in fields:
            if key in ("id", "source", "target") and (kind == b"edge") != (key == "id"):
                raise InputError(f"{name}, line {line_at(content, offset)}: {key} is given twice. Keep one.")
            held.add(owner, key, text)
    return graph.draft(request)


def _take(fields: list[tuple[str, str]], wanted: str) -> str | None:
    for at, (key, _) in enumerate(fields):
        if key == wanted or key.lower() == wanted:
            return fields.pop(at)[1]
    return None


def _records(content: bytes, name: str) -> Iterator[tuple[bytes, int, list[tuple[str, str]]]]:
    """Each node and edge, and last the graph itself: which it is, where it begins, and its keys and values."""
    path: list[bytes] = []
    fields: list[tuple[str, str]] = []
    of_graph: list[tuple[str, str]] = []
    start = graphs = 0
    for item in _ITEM.finditer(content):
        key, opens, quoted, bare, closes, ended = item.groups()
        fault = None
        if opens:
            path.append(key.lower())
            graphs += path == [b"graph"]
            if len(path) == 2:
                start, fields = item.start(1), []
            elif len(path) > MAX_NESTING:
                raise too_deep(name)
            elif graphs > 1 or path[-1] in (b"node", b"edge"):
                fault = "a second graph, or a node or edge outside the graph. Keep one graph, and match its brackets."
        elif key:
            if len(path) == 2 or path == [b"graph"]:
                written = bare.decode() if bare else _unescaped(quoted.decode())
                (fields if len(path) == 2 else of_graph).append((key.decode(), written))
        elif closes and path:
            kind = path.pop()
            if kind in (b"node", b"edge") and path == [b"graph"]:
                yield kind, start, fields
        elif ended is None or path:
            fault = "this is not valid GML: a key, value or bracket is missing. Check that the file is whole."
        if fault:
            raise InputError(f"{name}, line {line_at(content, item.end())}: {fault}")
    yield b"graph", 0, of_graph


def _unescaped(text: str) -> str:
    return _ENTITY.sub(_character, text) if "&" in text else text


def _character(entity: re.Match[str]) -> str:
    if not (entity[1] or entity[2]):
        return html.entities.html5.get(entity[0][1:], entity[0])
    code = int(entity[1]) if entity[1] else int(entity[2], 16)
    return chr(code) if code < 0x110000 and not 0xD800 <= code < 0xE000 else entity[0]


def _quoted(text: str) -> str:
    return '"' + re.sub(r'[^ -~]|["&]', lambda letter: f"&#{ord(letter[0])};", text) + '"'


def write(game: Game) -> Iterator[str]:
    yield "graph [\n  directed 0"
    columns = node_columns(game)
    for number, name in enumerate(game.names):
        stored = (
            f"{key} {_quoted(cells[number]) if kind == 'string' else cells[number]}" for key, kind, cells in columns
        )
        yield f"  node [ id {number} label {_quoted(name)} {' '.join(stored)} ]"
    for one, other, weight, exact in edges_of(game):
        written = f'{weight} {EXACT} "{exact}"' if exact else weight
        yield f"  edge [ source {one} target {other} weight {written} ]"
    yield "]"
