"""The parts that proofs are made of. Players, edges and edge ends are numbered as in `Graph`."""

from dataclasses import dataclass

from matchcore.errors import ProofError
from matchcore.exact import Index, Vector


def require(holds: object, otherwise: str) -> None:
    """Raise `ProofError` unless `holds`. Unlike `assert`, this survives `python -O`."""
    if not holds:
        raise ProofError(f"The proof fails: {otherwise}.")


@dataclass(frozen=True, eq=False)
class Nest:
    """Weighted blossoms whose handles are nested or disjoint, stored as a forest.

    A blossom's handle is the players whose home is that blossom or one under it. An edge end listed in `teeth`
    makes its edge a tooth of every blossom whose handle holds that end and not the other.
    """

    parents: Index  # for each blossom, an earlier blossom or −1
    weights: Vector  # u_B ≥ 0
    members: Index  # increasing players
    homes: Index  # for each member, the smallest blossom that holds it
    teeth: Index  # increasing edge ends


@dataclass(frozen=True, eq=False)
class Cover:
    """Prices, shares and blossoms that pay for every edge. A cover bounds ν(S) − p(S) for all coalitions S at once."""

    prices: Vector  # y_v ≥ 0, for each player
    ends: Index  # increasing edge ends
    shares: Vector  # z ≥ 0, for each of those ends
    nests: tuple[Nest, ...] = ()


@dataclass(frozen=True, eq=False)
class Usage:
    """A fractional matching x: how much each edge is used. Edges that are not listed have 0."""

    edges: Index  # increasing
    amounts: Vector
