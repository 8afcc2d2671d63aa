"""Everything that a page says about a result. It is worked out before any of it is laid out."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from matchcore.exact import Index
from matchcore.market import PerPlayer
from matchcore.report.amounts import places_for
from matchcore.report.figures.scene import Scene
from matchcore.results import Contracts, Ranges, Result, Solution


class Download(NamedTuple):
    """A result inside the page, as a link that saves it."""

    name: str
    address: str
    size: str


@dataclass(frozen=True)
class PageContent:
    result: Result
    scene: Scene
    order: Index  # all players: those asked for, then the marked ones, then by payoff
    solution: Solution | None = None  # beside a proposal that fails: the verdict, and a stable split if there is one
    ranges: Ranges | None = None
    on_ranges: str = ""  # why some or all are missing
    contracts: Contracts | None = None
    side_payments: PerPlayer | None = None

    @property
    def places(self) -> int:
        """The decimal places of the unit, which amounts keep even where they are zeros."""
        rounding = self.result.rounding if isinstance(self.result, Solution) else None
        return 0 if rounding is None else places_for([rounding.unit])


def player_order(scene: Scene) -> Index:
    count = scene.game.graph.n
    order = np.arange(count) if scene.payoffs is None else np.argsort(-scene.payoffs.numerators, kind="stable")
    standing = np.zeros(count, dtype=np.int8)
    standing[scene.mark.players] = -1
    standing[scene.centre] = -2
    return order[np.argsort(standing[order], kind="stable")]
