"""A market as it is listed, and the one validation that makes a game's graph of it."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index, Vector
from matchcore.market import joint_costs as joint
from matchcore.market.assemble import (
    DEFAULT_CAPACITY,
    Locate,
    Rows,
    among,
    capacities,
    list_positions,
    merge_edges,
    with_newcomers,
)
from matchcore.market.layers import Layers, PlayerTable, StoredLayers, laid_over, owner_notes
from matchcore.market.order import in_order
from matchcore.market.quantities import QuantityTable
from matchcore.market.terms import ListedTerms, merge_terms
from matchcore.proof.graph import Graph, NamedGraph, ownership_of
from matchcore.proof.quantities import Quantities

Player = Hashable
Capacity = int | Mapping[Any, int]


@dataclass(frozen=True)
class ListedMarket:
    """Edges as a reader or generator found them, in arrays, with what else it found."""

    players: Sequence[Player]  # distinct, in any order
    one: Index  # each listed edge's ends, as places in `players`
    other: Index
    weights: Vector
    locate: Locate = list_positions
    first_side: Index | None = None
    notes: Sequence[str] = ()
    owners: Sequence[Player] | None = None  # of each of `players`
    costs: Vector | None = None
    joint_costs: bool = False  # whether the weights are what a pair costs together
    from_joint_costs: bool = False  # whether they are gains that were once worked out from such costs
    currency: str | None = None
    newcomers: Sequence[Player] = ()  # those of `players` that only the owners or costs name
    quantities: QuantityTable | None = None  # in place of capacities
    net: bool = False
    terms: ListedTerms | None = None  # only with quantities

    def refuse_beside_quantities(self, are_given: bool, capacity: object, default_capacity: object) -> None:
        """What has no meaning beside quantities, whether those are given or are the listing's own."""
        if not are_given and self.quantities is None:
            return
        has = f"{option('quantities')} takes" if are_given else "The game has quantities, which take"
        for name, given in (("capacity", capacity), ("default_capacity", default_capacity)):
            if given is not None:
                raise InputError(f"{has} the place of capacities. Leave out {option(name)}.")
        if self.joint_costs or self.from_joint_costs:
            cause = option("joint_costs", True) if self.joint_costs else "a game that was made from joint costs"
            raise InputError(
                f"With quantities a weight is a gain for each unit, and {cause} is for pairs that form once. "
                "Give what each pair saves on a unit as its weight instead."
            )

    def supplied(self, table: QuantityTable | None, net: bool) -> Self:
        """With these quantities in place of its own, if they are given."""
        if table is not None:
            return replace(self, quantities=table, net=bool(net), notes=(*self.notes, *table.notes))
        if net and not self.net:
            raise InputError(f"{option('net', True)} says how to read quantities. Give {option('quantities')} too.")
        return self

    def layered(self, owners: PlayerTable, costs: PlayerTable) -> Self:
        """With these owners and costs in place of its own, where they are given."""
        if owners is None and costs is None:
            return self
        stored = StoredLayers(self.owners is not None, self.costs is not None, self.currency)
        return self.under(laid_over(self.players, list(map(str, self.players)), owners, costs, stored))

    def under(self, layers: Layers) -> Self:
        return replace(
            self,
            players=[*self.players, *layers.newcomers] if layers.newcomers else self.players,
            notes=(*self.notes, *layers.notes),
            owners=self.owners if layers.owners is None else layers.owners,
            costs=self.costs if layers.costs is None else layers.costs,
            currency=layers.currency,
            newcomers=layers.newcomers,
        )

    def take(self, entries: Index) -> Self:
        """These of its entries, which keep their places for messages."""
        return replace(
            self,
            one=self.one[entries],
            other=self.other[entries],
            weights=self.weights.take(entries),
            locate=among(self.locate, entries),
            terms=self.terms and self.terms.take(entries),
        )

    def validated(
        self, capacity: Capacity, default: int | None, duplicates: str | None
    ) -> tuple[NamedGraph, tuple[str, ...]]:
        """The game's graph and its notes."""
        if not self.players:
            raise InputError("The game has no players. List at least one edge.")
        players, names, rank = in_order(self.players)
        ownership = costs = alone = None
        if self.owners is not None:
            ownership = ownership_of(list(map(self.owners.__getitem__, np.argsort(rank).tolist())))
        if self.costs is not None:
            costs = self.costs.take(np.argsort(rank))
        is_joint = self.joint_costs or self.from_joint_costs
        if self.quantities is not None:
            capacity = 1
        elif default is None:
            capacity = with_newcomers(capacity, self.newcomers, joint.JOINT_CAPACITY if is_joint else DEFAULT_CAPACITY)
        limits, notes = capacities(names, capacity, default), list(self.notes)
        if self.from_joint_costs:
            joint.require_as_saved(names, limits, self.joint_costs)
        elif self.joint_costs:
            alone = joint.own_costs(names, limits, costs)
            joint.refuse_negative(self.one, self.other, self.weights, self.locate)
            notes.append(joint.GAINS)
        rows, supply = Rows(names, rank[self.one], rank[self.other], self.weights, self.locate), None
        if (table := self.quantities) is None:
            tail, head, weights, merges = merge_edges(rows, duplicates, alone)
        else:
            amounts = table.of(names, self.net, rows.first_of)
            terms = (self.terms or ListedTerms.none(len(self.one))).within(
                table.periods or (), table.source, self.locate
            )
            tail, head, weights, merges, edge_limits, dated = merge_terms(rows, terms, duplicates)
            supply = Quantities(table.periods, amounts, self.net, edge_limits, dated)
        side, graph = self.first_side, Graph(limits, tail, head, weights)
        first = None if side is None else tuple(players[i] for i in np.sort(rank[side]).tolist())
        named = NamedGraph(players, names, first, graph, ownership, costs, self.currency, is_joint, supply)
        return named, (*notes, *merges, *(note for note in owner_notes(ownership) if note not in notes))
