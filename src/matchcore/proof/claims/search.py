"""The number that a search looked for is between `low` and `proved_high`. All else that it says is taken on trust."""

from fractions import Fraction

from matchcore.proof.graph import NamedGraph
from matchcore.proof.refusals import require
from matchcore.proof.rows import SearchBounds


def require_search(game: NamedGraph, search: SearchBounds, low: Fraction, proved_high: Fraction) -> None:
    """`low` and `proved_high` are the bounds that the certificate proves."""
    # A search must never stand in where a proof always exists.
    hard = game.graph.capacity.max() > 2 if game.is_plain else search.high == search.proved_high
    require(hard, "a search takes the place of a proof only with capacities above 2")
    require_bounds(search, low, proved_high)


def require_bounds(search: SearchBounds, low: Fraction, proved_high: Fraction) -> None:
    require((search.low, search.proved_high) == (low, proved_high), "a search misstates the bounds that are proved")
    require(low <= search.high <= proved_high, "a search's bound is outside those that are proved")
    require(search.finished == (search.high == low), "a search is finished exactly when its bounds meet")
    require(
        search.resolution is None or (search.resolution > 0 and not search.finished), "a resolution is out of place"
    )
