"""What rows or nodes say of players' owners, costs or quantities. A player may come up often, but must get one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Vector, text
from matchcore.io.headings import plural
from matchcore.market import Layer, Locate, Player, among


@dataclass(frozen=True)
class Statements:
    what: str  # "owner", "cost" or "quantity"
    players: Index  # whom each entry is about
    codes: Index  # what each entry says, as a place in `values`; −1 if it is blank
    values: Sequence[Player] | Vector  # owners with distinct names, or amounts
    locate: Locate
    by_ends: bool = False  # whether the entries are about an edge's first and second end, in turn
    currency: str | None = None

    def parted(self, firsts: Index, seconds: Index, count: int) -> "Statements":
        """For a market whose players are these of the `count` old ones, and then those. Some are on both sides."""
        first, second = np.full((2, count), -1)
        first[firsts], second[seconds] = np.arange(len(firsts)), np.arange(len(seconds)) + len(firsts)
        first, second = np.where(first < 0, second, first), np.where(second < 0, first, second)
        entries = np.arange(len(self.players))
        if self.by_ends:
            return replace(self, players=np.where(entries & 1, second[self.players], first[self.players]))
        both, players = np.tile(entries, 2), np.concatenate((first[self.players], second[self.players]))
        return replace(self, players=players, codes=self.codes[both], locate=among(self.locate, both))

    def settled(self, labels: Sequence[Player], source: str) -> Layer:
        """The one owner or cost of each of the labels that an entry is about."""
        count, said = len(self.players), np.flatnonzero(self.codes >= 0)
        earliest = np.full(len(labels), count)
        np.minimum.at(earliest, self.players[said], said)
        if len(blank := np.flatnonzero(earliest[self.players] == count)):
            fix = "Name one" if self.what == "owner" else "Fill it in, with 0 if that is meant"
            raise self._fault([blank[0]], labels, f"has no {self.what}. {fix}.")
        keys = self.values.numerators[self.codes] if isinstance(self.values, Vector) and count else self.codes
        if self.what == "cost" and len(negative := said[keys[said] < 0]):
            fault = f"has the cost {self._shown(negative[0])}. Give what it pays alone, 0 or more."
            raise self._fault([negative[0]], labels, fault)
        if len(clashes := said[keys[said] != keys[earliest[self.players[said]]]]):
            both = [earliest[self.players[clashes[0]]], clashes[0]]
            fault = f"has two {plural(self.what)}, {self._shown(both[0])} and {self._shown(both[1])}. Keep one."
            raise self._fault(both, labels, fault + " If these are different players, name them apart." * self.by_ends)
        listed = np.flatnonzero(earliest < count)
        codes, values = self.codes[earliest[listed]], self.values
        entries = values.take(codes) if isinstance(values, Vector) else list(map(values.__getitem__, codes.tolist()))
        return Layer(list(map(labels.__getitem__, listed.tolist())), entries, source, currency=self.currency)

    def place_of(self, listed: int) -> str:
        """Where the entry of the player at this place in the settled layer stands."""
        said = np.flatnonzero(self.codes >= 0)
        return self.locate([int(said[np.unique(self.players[said], return_index=True)[1][listed]])])

    def _shown(self, entry: int) -> str:
        code = int(self.codes[entry])
        return text(self.values[code]) if isinstance(self.values, Vector) else repr(str(self.values[code]))

    def _fault(self, entries: Sequence[Any], labels: Sequence[Player], fault: str) -> InputError:
        return InputError(f"{self.locate(list(map(int, entries)))}: {str(labels[self.players[entries[0]]])!r} {fault}")
