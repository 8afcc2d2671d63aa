"""The shape of a core in words."""

from collections.abc import Iterator

from matchcore.market import game_size
from matchcore.report.text.layout import name, names, number, table
from matchcore.report.text.subsidy import subsidy_included
from matchcore.results import Polytope


def describe(result: Polytope) -> Iterator[str]:
    game, total = result.game, result.value + (result.subsidy or 0)
    yield f"{proved(result)}\nEach vertex is a split of {number(total)} ({game_size(game)})."
    rows = ([place, *vertex.vector] for place, vertex in enumerate(result.vertices, 1))
    yield table(["vertex", *map(name, game.parties.players)], rows, len(result.vertices))
    yield "A split is in the core just if all of these hold. None follows from the others."
    system = [
        [names(demand.players, game.graph.n), how, demand.earns]
        for how, demands in (("exactly", result.equations), ("at least", result.inequalities))
        for demand in demands
    ]
    yield table(["group", "gets", "amount"], system)


def proved(result: Polytope) -> str:
    return subsidy_included(result.value, result.subsidy) + _shape(result)


def _shape(result: Polytope) -> str:
    if not result.dimension:
        return "The core is a single point: its dimension is 0."
    return (
        f"The core has dimension {result.dimension}, "
        f"with {len(result.vertices):,} vertices and {len(result.inequalities):,} facets."
    )
