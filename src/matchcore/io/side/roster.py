"""The names that a side table may use."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index
from matchcore.io.draft import Request
from matchcore.io.headings import is_named_for, names_player
from matchcore.market import Locate, folded


@dataclass(frozen=True)
class Roster:
    """A game's players or owners, looked up exactly or else regardless of case and spacing."""

    names: Sequence[str]
    role: str = "player"
    is_open: bool = False  # whether a table may bring further players
    owned: Sequence[str] = ()  # the players, if the names are those of owners
    game_source: str = ""  # the file or sheet of the edges

    @cached_property
    def places(self) -> dict[str, int]:
        return dict(zip(self.names, range(len(self.names)), strict=True))

    @cached_property
    def _loose(self) -> dict[str, str]:
        keys = list(map(folded, self.names))
        counts = Counter(keys)
        return {key: name for name, key in zip(self.names, keys, strict=True) if counts[key] == 1}

    def find(self, cell: str) -> str | None:
        return cell if cell in self.places else self._loose.get(folded(cell))

    def heads(self, heading: str) -> bool:
        """Whether it is a usual heading above these names."""
        return names_player(heading) or is_named_for(heading, self.role)

    def exact_places(self, cells: Sequence[str]) -> Index:
        """The place of each cell that is a name to the letter, and −1 for any other."""
        return np.fromiter(map(self.places.get, cells, repeat(-1)), dtype=np.int64, count=len(cells))

    def match(self, cells: Sequence[str], locate: Locate, request: Request) -> tuple[Index, list[int]]:
        """Each cell's place, and the first cell of each newcomer. Those take the places after the last name."""
        places = self.exact_places(cells)
        newcomers: dict[str, int] = {}
        firsts, loose = [], []
        for at in np.flatnonzero(places < 0).tolist():
            if (name := self.find(cell := cells[at])) is not None:
                places[at] = self.places[name]
                loose.append(at)
            elif not (cell and self.is_open):
                raise InputError(f"{locate([at])}: {self._fault(cell)}.")
            else:
                firsts += [at] * (cell not in newcomers)
                places[at] = newcomers.setdefault(cell, len(self.names) + len(newcomers))
        if loose:
            request.note(f"{cells[loose[0]]!r} taken as {self.names[places[loose[0]]]!r}")
        return places, firsts

    def _fault(self, cell: str) -> str:
        if not cell:
            return f"the {self.role} is missing. Name it"
        if cell in self.owned:
            return f"{cell!r} is a player, and the game has no owner of that name. List owners, who are its parties"
        return f"the game has no {self.role} {cell!r}. Check the spelling"

    def refuse_repeats(
        self, places: Index, names: Sequence[object], locate: Locate, what: str, or_else: str = ""
    ) -> None:
        if len(repeated := places[np.bincount(places)[places] > 1]):
            both = np.flatnonzero(places == repeated[0])[:2].tolist()
            name = str(names[repeated[0]])
            raise InputError(
                f"{locate(both)}: {name!r} is listed twice. Keep one {what} for each {self.role}{or_else}."
            )
