"""Nodes and edges with attributes, as GraphML, GEXF, GML and node-link JSON all have them."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import cast

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index, Vector
from matchcore.io.columns import ColumnSample, choose_weight, columns_under
from matchcore.io.draft import Draft, Request, locator, stored_capacities
from matchcore.io.edge_terms import TermColumns
from matchcore.io.glimpse import offer
from matchcore.io.graphs.decimals import EXACT, restored
from matchcore.io.incomplete import complete_rows
from matchcore.io.inside import node_attribute
from matchcore.io.numerals import exact_vector, ones, read_vector
from matchcore.io.statements import Statements
from matchcore.io.stating import stated_texts
from matchcore.kernel.text import Mask, Texts
from matchcore.market import Listing, Locate, folded

TIMES_NOT_USED = "times not used, so the edges of all times count"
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
        alike = (name for name in self.names() if name.lower() == wanted)
        return wanted if wanted in self.values else next(alike, None)

    def sample(self, name: str) -> list[str]:
        return [text for text in (*islice(self.values.get(name, {}).values(), 50), self.defaults.get(name)) if text]

    def column(self, name: str, count: int, locate: Locate) -> list[str]:
        """One text for each owner: its own, or the default, or else empty."""
        if name in self.conflicts:
            raise InputError(f"{locate([self.conflicts[name]])}: {name!r} has more than one value. Keep one.")
        values, default = self.values.get(name, {}), self.defaults.get(name, "")
        return [values.get(owner, default) for owner in range(count)]


@dataclass
class AttributedGraph:
    name: str
    line_of: Callable[[int], int] = int  # turns a node's or edge's mark into its line
    unit: str = "line"
    labels_are_names: bool = True  # if False, only where the ids are a program's running numbers
    ids: list[str] = field(default_factory=list)
    node_marks: list[int] = field(default_factory=list)
    nodes: Attributes = field(default_factory=Attributes)
    ends: list[str | None] = field(default_factory=list)  # source, target, source, target, …
    edge_marks: list[int] = field(default_factory=list)
    edges: Attributes = field(default_factory=Attributes)
    undirected: list[bool | None] = field(default_factory=list)  # for each edge, if the file says
    relations: dict[int, str] = field(default_factory=dict)  # of the edges that name one

    def add_node(self, identity: str | None, mark: int) -> int:
        self.node_marks.append(mark)
        if identity is None:
            raise InputError(f"{self._node_place([len(self.ids)])}: the node has no id. Give it one.")
        self.ids.append(identity)
        return len(self.ids) - 1

    def add_edge(self, source: str | None, target: str | None, mark: int, undirected: bool | None = None) -> int:
        self.ends += source, target
        self.edge_marks.append(mark)
        self.undirected.append(undirected)
        return len(self.edge_marks) - 1

    def _node_place(self, nodes: Sequence[int]) -> str:
        unit = "line" if self.unit == "line" else "node"
        return locator(self.name, unit, lambda node: self.line_of(self.node_marks[node]))(nodes)

    def _locator(self, edges: Index) -> Locate:
        marks, line_of = self.edge_marks, self.line_of
        return locator(self.name, self.unit, lambda at: line_of(marks[edges[at]]))

    def draft(self, request: Request) -> Draft:
        offer("attribute", ((name, name) for name in self.nodes.names()))
        inside = {what: node_attribute(what, self.nodes.names(), request, self.name) for what in request.inside}
        kept, weights, terms = self._weighted(self._related(request), request)
        locate = self._locator(kept)
        listed = self.ends
        if len(kept) < len(self.edge_marks):
            listed = [listed[2 * edge + end] for edge in kept.tolist() for end in (0, 1)]
        ends = self._numbered_ends(cast("list[str]", listed), locate)
        players = self._names(request, inside.values())
        listing = Listing(players, ends[0::2], ends[1::2], weights, locate, self._first_side(ends))
        listing = replace(listing, terms=terms.read(lambda column: self._edge_texts(column).take(kept), locate))
        undirected = self._undirected()[kept] if request.mutual else False
        stated = [self._stated(what, attribute, request) for what, attribute in inside.items()]
        return Draft(self.name, listing, self._capacities(players), undirected=undirected, stated=stated)

    def _stated(self, what: str, attribute: str, request: Request) -> Statements:
        nodes, cells = np.arange(len(self.ids)), self.nodes.column(attribute, len(self.ids), self._node_place)
        return stated_texts(what, nodes, cells, self._node_place, request)

    def _related(self, request: Request) -> Index:
        """The edges of the one relation that is meant."""
        if not self.relations:
            return np.arange(len(self.edge_marks))
        of_edge = [self.relations.get(edge, "") for edge in range(len(self.edge_marks))]
        relations = [(str(number), name) for number, name in enumerate(dict.fromkeys(of_edge), 1)]
        _, meant = relations[meant_part(relations, request.relation, self.name, "relation", "relation")]
        request.note(f"relation {meant!r}")
        return np.flatnonzero([relation == meant for relation in of_edge])

    def _undirected(self) -> Mask:
        """Unmarked edges are undirected beside directed ones. A file that marks none leaves it to the user."""
        unmarked = False in self.undirected
        return np.array([unmarked if mark is None else mark for mark in self.undirected], dtype=np.bool_)

    def _numbered_ends(self, ends: list[str], locate: Locate) -> Index:
        if not self.ids:
            self.ids = list(dict.fromkeys(ends))
        number: dict[str, int] = {}
        for node, identity in enumerate(self.ids):
            if number.setdefault(identity, node) != node:
                raise InputError(
                    f"{self._node_place([node])}: another node has the id {identity!r}. Give each its own."
                )
        try:
            return np.fromiter(map(number.__getitem__, ends), dtype=np.int32, count=len(ends))
        except KeyError as error:
            where = locate([ends.index(error.args[0]) // 2])
            raise InputError(f"{where}: no node has the id {error.args[0]!r}. Add it, or correct it.") from None

    def _names(self, request: Request, taken: Collection[str]) -> list[str]:
        attribute = next((each for each in map(self.nodes.find, ("label", "name")) if each and each not in taken), None)
        if attribute is None or not (self.labels_are_names or all(map(_GENERATED_ID.fullmatch, self.ids))):
            return self.ids
        labels = self.nodes.values.get(attribute, {})
        names = distinct_names(self.ids, [labels.get(node, "") for node in range(len(self.ids))], request)
        if names != self.ids and not self.labels_are_names:
            request.note(f"names from {attribute!r}")
        return names

    def _weighted(self, related: Index, request: Request) -> tuple[Index, Vector, TermColumns]:
        """Those of the edges that are complete, their weights, and the attributes of their limits and periods."""
        edges, count = self.edges, len(self.edge_marks)
        fractions = edges.values.pop(EXACT, {}) if "weight" in edges.values else {}
        columns = columns_under(edges.names(), map(edges.sample, edges.names()))
        terms = TermColumns(columns, request, self.name)
        column = choose_weight(columns, terms.taken, request, self.name) if count else None
        unnamed = np.zeros(count, dtype=np.bool_)
        if None in self.ends:
            unnamed[[at // 2 for at, end in enumerate(self.ends) if end is None]] = True
        if column is None:
            kept = related[complete_rows(unnamed[related], None, self._locator(related), request, "edge")]
            return kept, ones(len(kept)), terms
        if column.heading in edges.defaults:
            lacking = count - len(edges.values.get(column.heading, ()))
            request.note_count(lacking, "edge", f"with the default weight {edges.defaults[column.heading]}")
        texts = self._edge_texts(column)
        kept = related[complete_rows(unnamed[related], texts.take(related), self._locator(related), request, "edge")]
        weights = read_vector(texts.take(kept), self._locator(kept), "weight")
        if fractions and column.heading == "weight":
            places = np.flatnonzero(np.isin(kept, list(fractions)))
            exact = exact_vector([fractions[edge] for edge in kept[places].tolist()], self.name)
            weights = restored(weights, places, exact, request)
        return kept, weights, terms

    def _edge_texts(self, column: ColumnSample) -> Texts:
        count = len(self.edge_marks)
        return Texts.of(self.edges.column(column.heading, count, self._locator(np.arange(count))))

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


def meant_part(
    parts: Sequence[tuple[str, str]], wanted: str | int | None, where: str, thing: str, argument: str
) -> int:
    """Which of a file's networks or relations, each a game of its own, is meant. Each has a number, a name or both."""
    offer(argument, ((name or number, name or number) for number, name in parts))
    if wanted is None and len(parts) <= 1:
        return 0
    for side in (1, 0) if wanted is not None else ():
        if (key := folded(str(wanted))) in (keys := [folded(part[side]) for part in parts]):
            return keys.index(key)
    listed = ", ".join(f"{number} {name!r}".strip() if name else number for number, name in parts[:12])
    fault = f"holds {len(parts):,} {thing}s" if wanted is None else f"has no {thing} {wanted!r}"
    raise InputError(f"{where} {fault}. Give {option(argument)} one of: {listed}.")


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
        request.note("labels repeat, so players are named by their ids")
        return list(ids)
    example = next(new for new, old in zip(told_apart, names, strict=True) if new != old)
    request.note(f"repeated labels told apart by id, like {example!r}")
    return told_apart
