"""Max-balancing: the potentials that make the least slack of an arc as large as can be, then the next, and so on."""

from functools import partial
from typing import NamedTuple

from matchcore.errors import LimitError
from matchcore.exact import Index, Vector, magnitude
from matchcore.kernel import _balancing
from matchcore.kernel.words import indices, pack, unpack, width_for
from matchcore.work import progress


class Balanced(NamedTuple):
    potentials: Vector  # node 0 has 0
    arcs: Index  # cycle after cycle, in order of their slack. Each joins parts that those before it left apart.
    sizes: Index


def balanced(nodes: int, tail: Index, head: Index, costs: Vector, hubs: int = 0, spokes: int = 0) -> Balanced:
    """An arc's slack is its cost ≥ 0, plus its tail's potential, less its head's. All nodes reach each other.

    The last nodes may be `hubs`, and the last arcs their `spokes`, which all lead into a hub or all out of it. A way
    through hubs then counts as one arc. Its spokes cost what makes the least of their slacks 0.
    """
    costs = costs.reduced()
    words = pack(costs.numerators, width_for(magnitude(costs.numerators)))
    found = _balancing.balance(nodes, indices(tail), indices(head), words, hubs, spokes, partial(progress, "balancing"))
    if found is None:
        raise LimitError("The exact payoffs need more than 1,800 digits. Choose another rule.")
    amounts = unpack(found[0])
    return Balanced(Vector(amounts[:-1] - amounts[0], int(amounts[-1]) * costs.denominator), *found[1:])
