"""The edge lists that networkx writes by default: a b {'weight': 3}."""

import re

from matchcore.errors import InputError
from matchcore.io.draft import Draft, Request
from matchcore.io.graphs.attributed import AttributedGraph

_EDGE = re.compile(r"\s*([^\s{]+)\s+([^\s{]+)\s+\{(.*)\}\s*")
_ATTRIBUTE = re.compile(
    r"""\s*'([^']*)': (?:np\.\w+\(([^()]*)\)|('[^']*'|"[^"]*"|\w*\([^()]*\)|\[[^][]*\]|[^,]*))(?:,|$)"""
)
_FRACTION = re.compile(r"Fraction\((-?\d+), (\d+)\)|Decimal\('(.*)'\)")


def read(name: str, content: bytes, request: Request) -> Draft:
    graph = AttributedGraph(name)
    for line, text in enumerate(map(bytes.decode, content.splitlines()), 1):
        edge = _EDGE.fullmatch(text)
        if edge is None and (not text.strip() or text.startswith("#")):
            continue
        at = 0
        if edge:
            owner = graph.add_edge(edge[1], edge[2], line)
            while at < len(edge[3]) and (attribute := _ATTRIBUTE.match(edge[3], at)):
                graph.edges.add(owner, attribute[1], _plain(attribute[2] or attribute[3] or ""))
                at = attribute.end()
        if edge is None or at < len(edge[3]):
            raise InputError(f"{name}, line {line} is not like the others. Write it like: a b {{'weight': 3}}")
    return graph.draft(request)


def _plain(written: str) -> str:
    exact = _FRACTION.fullmatch(written)
    return (exact[3] or f"{exact[1]}/{exact[2]}") if exact else written.strip("'\"")
