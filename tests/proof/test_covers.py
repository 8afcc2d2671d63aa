"""The check of a cover against its definition, edge by edge and blossom by blossom."""

import numpy as np
import pytest

from matchcore.errors import ProofError
from matchcore.exact import Vector
from matchcore.proof.certificates import Cover, Nest
from matchcore.proof.claims import cover as claim
from matchcore.proof.graph import Graph


@pytest.mark.parametrize("seed", range(12))
def test_a_cover_passes_just_when_each_edge_weighs_at_most_what_it_is_paid(monkeypatch, seed):
    monkeypatch.setattr(claim, "BLOCK", 7)
    rng, n, count = np.random.default_rng(seed), 9, 14
    tail, head = np.triu_indices(n, 1)
    parents = np.array([rng.integers(max(-1, i - 4), i) for i in range(count)])  # not depth first
    parents[1:] = np.maximum(parents[1:], seed % 2 - 1)  # under one blossom, or several
    homes, duals = rng.integers(0, count, n), rng.integers(0, 3, count)
    duals[0] = 20
    homes[: seed % 3] = -1  # some players may be in none
    members = np.flatnonzero(homes >= 0)
    prices, teeth = rng.integers(1, 4, n), np.flatnonzero(rng.random(2 * len(tail)) < 0.2)

    def around(blossom):
        return set() if blossom < 0 else {blossom} | around(parents[blossom])

    paid = prices[tail] + prices[head]
    for edge, ends in enumerate(zip(tail, head, strict=True)):
        one, other = (around(homes[end]) for end in ends)
        covering = one & other | (one if 2 * edge in teeth else set()) | (other if 2 * edge + 1 in teeth else set())
        paid[edge] += duals[list(covering)].sum()
    nest = Nest(parents, Vector(duals), members, homes[members], teeth)
    cover = Cover(Vector(prices), np.zeros(0, dtype=int), Vector.zeros(0), (nest,))
    claim.loads_of(Graph(np.full(n, 2), tail, head, Vector(paid)), cover)
    for extra in np.eye(len(tail), dtype=int):
        with pytest.raises(ProofError, match="every edge"):
            claim.loads_of(Graph(np.full(n, 2), tail, head, Vector(3 * paid + extra, 3)), cover)
