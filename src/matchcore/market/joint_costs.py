"""Weights that are what a pair costs together. Its gain is its two players' own costs, less that."""

from collections.abc import Sequence

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index, Vector, text
from matchcore.market.assemble import Locate, some

JOINT_CAPACITY = 1  # with a second partner, a player's own cost would be saved twice
BY_DEFAULT = f"capacity {JOINT_CAPACITY} by default, as joint costs need"
GAINS = "weights are joint costs, so a pair gains its two costs less its weight"


def own_costs(names: Sequence[str], capacity: Index, costs: Vector | None) -> Vector:
    """The costs, if the game is one that joint costs make sense in."""
    joint = option("joint_costs", True)
    if costs is None:
        raise InputError(f"{joint} needs what each player pays alone. Give {option('costs')} a table of player,cost.")
    _require_one_partner(names, capacity, joint)
    return costs


def require_as_saved(names: Sequence[str], capacity: Index, asked_again: bool) -> None:
    """For a game whose gains have been worked out already."""
    if asked_again:
        raise InputError(
            f"The game already holds what each pair gains by its joint cost. Leave out {option('joint_costs', True)}."
        )
    _require_one_partner(names, capacity, "A game that was made from joint costs")


def _require_one_partner(names: Sequence[str], capacity: Index, subject: str) -> None:
    if len(above := np.flatnonzero(capacity > JOINT_CAPACITY)):
        who = some([names[at] for at in above.tolist()])
        fault = f"the capacity is {capacity[0]}" if capacity.min() == capacity.max() else f"it is higher for {who}"
        raise InputError(
            f"{subject} needs capacity 1, since a player saves its own cost only once, and {fault}. "
            f"Give {option('capacity', 1)}, or give what each pair saves as its weight."
        )


def refuse_negative(one: Index, other: Index, weights: Vector, locate: Locate) -> None:
    if len(negative := np.flatnonzero((weights.numerators < 0) & (one != other))):
        at = int(negative[0])
        raise InputError(f"{locate([at])}: the joint cost is {text(weights[at])}. Give what the pair pays, 0 or more.")
