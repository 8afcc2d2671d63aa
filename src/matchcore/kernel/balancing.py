"""Max-balancing: the potentials that make the least slack of an arc as large as can be, then the next, and so on."""

from functools import partial
from typing import NamedTuple

from matchcore.errors import LimitError, option
from matchcore.exact import Index, Vector, magnitude
from matchcore.exact.arrays import MAX_DENOMINATOR_DIGITS
from matchcore.kernel import _balancing
from matchcore.kernel.words import indices, pack, unpack, width_for
from matchcore.work import progress


class Balanced(NamedTuple):
    potentials: Vector  # of the nodes that are no hubs; node 0 has 0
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
    if found is not None:
        amounts, (scale,) = unpack(found[0][: nodes - hubs]), unpack(found[0][-1:]).tolist()
        potentials = Vector(amounts - amounts[0], scale * costs.denominator).reduced()
        if potentials.denominator <= 10**MAX_DENOMINATOR_DIGITS:
            return Balanced(potentials, *found[1:])
    raise LimitError(
        f"The exact payoffs need a denominator of over {MAX_DENOMINATOR_DIGITS} digits, which a result cannot hold. "
        f"Choose {option('rule', 'midpoint', 'least-core')}."
    )
