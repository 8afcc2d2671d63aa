"""Nodes and edges with attributes, as GraphML, GEXF, GML and node-link JSON all have them."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np

from matchcore.assemble import counted
from matchcore.errors import InputError
from matchcore.exact import Index, Vector
from matchcore.game import Game, Listing
from matchcore.io.draft import Draft, Request, locator, single, stored_capacities
from matchcore.io.headings import Column, choose_weight
from matchcore.io.numerals import Place, ones, vector_of
from matchcore.kernel.text import Mask, Texts

_GENERATED_ID = re.compile(r"n?\d+(\.0)?(::n\d+)*")


@dataclass
class Attributes:
    """For each attribute, the text that each node or edge has for it."""

    values: dict[str, dict[int, str]] = field(default_factory=dict)
    defaults: dict[str, str] = field(default_factory=dict)
    conflicts: dict[str, int] = field(default_factory=dict)  # an owner that has two values

    def add(self, owner: int, name: str, text: str) -> None:
        if self.values.setdefault(name, {}).setdefault(owner, text) != text:
            self.conflicts.setdefault(name, owner)

    def names(self) -> list[str]:
        return list(self.values | self.defaults)

    def find(self, wanted: str) -> str | None:
        return (
            wanted if wanted in self.values else next((name for name in self.names() if name.lower() == wanted), None)
        )

    def sample(self, name: str) -> list[str]:
        return [text for text in (*islice(self.values.get(name, {}).values(), 50), self.defaults.get(name)) if text]

    def column(self, name: str, count: int, place: Place) -> list[str]:
        """One text for each owner: its own, or the default, or else empty."""
        if name in self.conflicts:
            raise InputError(f"{place(self.conflicts[name])}: {name!r} has more than one value. Keep one.")
        values, default = self.values.get(name, {}), self.defaults.get(name, "")
        return [values.get(owner, default) for owner in range(count)]


@dataclass
class Network:
    name: str
    line_of: Callable[[int], int] = int  # turns a node's or edge's mark into its line
    unit: str = "line"
    labels_are_names: bool = True  # if False, only where the ids are a program's running numbers
    ids: list[str] = field(default_factory=list)
    node_marks: list[int] = field(default_factory=list)
    nodes: Attributes = field(default_factory=Attributes)
    ends: list[str] = field(default_factory=list)  # source, target, source, target, …
    edge_marks: list[int] = field(default_factory=list)
    edges: Attributes = field(default_factory=Attributes)

    def add_node(self, identity: str | None, mark: int) -> int:
        self.node_marks.append(mark)
        if identity is None:
            raise InputError(f"{self._node_place(len(self.ids))}: the node has no id. Give it one.")
        self.ids.append(identity)
        return len(self.ids) - 1

    def add_edge(self, source: str | None, target: str | None, mark: int) -> int:
        if source is None or target is None:
            raise InputError(f"{self.name}, {self.unit} {self.line_of(mark)}: a source or target is missing. Add it.")
        self.ends += source, target
        self.edge_marks.append(mark)
        return len(self.edge_marks) - 1

    def _node_place(self, node: int) -> str:
        return f"{self.name}, {'line' if self.unit == 'line' else 'node'} {self.line_of(self.node_marks[node])}"

    def draft(self, request: Request) -> Draft:
        marks, line_of = self.edge_marks, self.line_of
        locate = locator(self.name, self.unit, lambda edge: line_of(marks[edge]))
        ends = self._numbered_ends(single(locate))
        players = self._names(request)
        weights = self._weights(single(locate), request)
        listing = Listing(players, ends[0::2], ends[1::2], weights, locate, self._first_side(ends))
        return Draft(self.name, listing, self._capacities(players))

    def _numbered_ends(self, place: Place) -> Index:
        if not self.ids:
            self.ids = list(dict.fromkeys(self.ends))
        number: dict[str, int] = {}
        for node, identity in enumerate(self.ids):
            if number.setdefault(identity, node) != node:
                raise InputError(f"{self._node_place(node)}: another node has the id {identity!r}. Give each its own.")
        try:
            return np.fromiter(map(number.__getitem__, self.ends), dtype=np.int32, count=len(self.ends))
        except KeyError as error:
            edge = self.ends.index(error.args[0]) // 2
            raise InputError(f"{place(edge)}: no node has the id {error.args[0]!r}. Add it, or correct it.") from None

    def _names(self, request: Request) -> list[str]:
        attribute = self.nodes.find("label") or self.nodes.find("name")
        if attribute is None or not (self.labels_are_names or all(map(_GENERATED_ID.fullmatch, self.ids))):
            return self.ids
        labels = self.nodes.values.get(attribute, {})
        names = distinct_names(self.ids, [labels.get(node, "") for node in range(len(self.ids))], request)
        if names != self.ids and not self.labels_are_names:
            request.notes.append(f"names from {attribute!r}")
        return names

    def _weights(self, place: Place, request: Request) -> Vector:
        edges, count = self.edges, len(self.edge_marks)
        columns = [Column(at, name, edges.sample(name)) for at, name in enumerate(edges.names())]
        chosen = choose_weight(columns, (), request, self.name) if count else None
        if chosen is None or chosen.heading is None:
            return ones(count)
        lacking = count - len(edges.values.get(chosen.heading, ()))
        if lacking and chosen.heading in edges.defaults:
            request.notes.append(f"{counted(lacking, 'edge')} with the default weight {edges.defaults[chosen.heading]}")
        return vector_of(Texts.of(edges.column(chosen.heading, count, place)), place, "weight")

    def _capacities(self, players: list[str]) -> dict[str, int] | None:
        attribute = self.nodes.find("capacity")
        if attribute is None:
            return None
        written = self.nodes.column(attribute, len(players), self._node_place)
        return stored_capacities(players, written, self._node_place) or None

    def _first_side(self, ends: Index) -> Index | None:
        """The players with bipartite = 0, as networkx marks them, if each edge has one."""
        sides = self.nodes.values.get("bipartite", {})
        if len(sides) < len(self.ids) or not set(sides.values()) <= {"0", "1"}:
            return None
        return valid_side(np.array([sides[node] == "0" for node in range(len(self.ids))]), ends[0::2], ends[1::2])


def valid_side(is_first: Mask, one: Index, other: Index) -> Index | None:
    return np.flatnonzero(is_first) if (is_first[one] != is_first[other]).all() else None


def distinct_names(ids: Sequence[str], labels: Sequence[str], request: Request) -> list[str]:
    """Each node's label, or its id if it has none, or both if the label repeats."""
    names = [label or identity for identity, label in zip(ids, labels, strict=True)]
    counts = Counter(names)
    if len(counts) == len(names):
        return names
    told_apart = [name if counts[name] == 1 else f"{name} ({id_})" for id_, name in zip(ids, names, strict=True)]
    if len(set(told_apart)) < len(names):
        request.notes.append("labels repeat, so players are named by their ids")
        return list(ids)
    example = next(new for new, old in zip(told_apart, names, strict=True) if new != old)
    request.notes.append(f"repeated labels told apart by id, like {example!r}")
    return told_apart


class Node(NamedTuple):
    number: int
    name: str
    attributes: Mapping[str, int]


def nodes_of(game: Game) -> Iterator[Node]:
    """The players as a writer stores them: with a capacity, and a side if there are two."""
    first = None if game.first_side is None else set(game.locate(game.first_side).tolist())
    for number, (name, capacity) in enumerate(zip(game.names, game.graph.capacity.tolist(), strict=True)):
        side = {} if first is None else {"bipartite": int(number not in first)}
        yield Node(number, name, {"capacity": capacity, **side})


def edges_of(game: Game) -> list[tuple[int, int, str]]:
    graph = game.graph
    return list(zip(graph.tail.tolist(), graph.head.tolist(), graph.weights.texts(), strict=True))


def has_fractions(edges: list[tuple[int, int, str]]) -> bool:
    return any("/" in weight for _, _, weight in edges)
