"""Two games, and their proved solutions by one rule, differ as is stated; or so it is for each player that leaves."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any, cast

import numpy as np

from matchcore.errors import LimitError, advice
from matchcore.exact import Index, Vector, aligned
from matchcore.proof import saved
from matchcore.proof.claims.solution import require_solution
from matchcore.proof.graph import Graph, NamedGraph
from matchcore.proof.quantities import Quantities
from matchcore.proof.refusals import require
from matchcore.proof.rows import Departure, Edit, PayoffChange, Player, Verdict
from matchcore.proof.terms import Terms, renumbered


def require_comparison(result: saved.Comparison) -> list[str]:
    _require_alike(result.game, result.before, result.after)
    trusted = [f"{when}.{name}" for when in ("before", "after") for name in require_solution(getattr(result, when))]
    for name, figure in differences(result.before, result.after).items():
        require(getattr(result, name) == figure, f"the two solutions show other {name}")
    return trusted


def require_departures(result: saved.Departures) -> list[str]:
    game, rows, before = result.game, result.departures, result.before
    if result.certificate is None:
        raise LimitError(
            "This table of departures holds no proof, as that would be too large. "
            f"For one that does, name fewer players{advice('', ' with --drop')}."
        )
    trusted = [f"before.{name}" for name in require_solution(before)]
    require(len(result.certificate) == len(rows) > 0, "each departure needs one solution")
    require(len({row.player for row in rows}) == len(rows), "a player leaves twice")
    contributions = [row.marginal_contribution for row in rows]
    require(contributions == sorted(contributions, reverse=True), "the largest contribution is not first")
    for number, (row, after) in enumerate(zip(rows, result.certificate, strict=True)):
        _require_alike(game, before, after)
        left = _leaving(game, game.parties.positions[str(row.player)])
        require(tuple(edits_between(game, after.game)) == (left,), "a solution is not of the game less its player")
        trusted += [f"certificate[{number}].{name}" for name in require_solution(after)]
        require(row == departure_of(row.player, before, after), "a figure differs from its proof")
    return trusted


def _require_alike(game: NamedGraph, before: saved.Solution, after: saved.Solution) -> None:
    require(before.game == game, "the first solution is of another game")
    units = {each.rounding and each.rounding.unit for each in (before, after)}
    require(before.rule == after.rule and len(units) == 1, "the solutions are by different rules or units")
    require(layers_differ(game, after.game) is None, "a player has another owner, cost or quantity after the change")


def layers_differ(one: NamedGraph, other: NamedGraph) -> str | None:
    """The first difference in the owners, costs or quantities of the players that both games have, if there is any."""
    for what, field in (("owners", "ownership"), ("costs", "player_costs"), ("quantities", "supply")):
        if (getattr(one, field) is None) != (getattr(other, field) is None):
            return f"only one has {what}"
    if one.supply is not None and not _keeps_quantities(one, other):
        return "the quantities, periods or limits differ"
    if one.ownership is None and one.player_costs is None:
        return None
    onward = _places_in(other, one)
    shared, there = np.flatnonzero(onward >= 0), onward[onward >= 0]
    changed = {"owner": _places_in(other.parties, one.parties)[one.party_of[shared]] != other.party_of[there]}
    if one.player_costs is not None and other.player_costs is not None:
        changed["cost"] = (one.player_costs.take(shared) - other.player_costs.take(there)).numerators != 0
    found = (f"the {what} of {one.names[shared[at.argmax()]]} differs" for what, at in changed.items() if at.any())
    return next(found, None)


def carried_over(game: NamedGraph, other: NamedGraph) -> Quantities:
    """The game's quantities and limits, for another that has some of its players and any edges."""
    back = _places_in(game, other)
    return renumbered(cast(Quantities, game.supply), game.graph.m, back, _edges_in(game.graph, other.graph, back))


def _keeps_quantities(game: NamedGraph, other: NamedGraph) -> bool:
    bare = NamedGraph((), (), None, other.graph, supply=other.supply)
    return _places_in(game, other).min() >= 0 and bare == replace(bare, supply=carried_over(game, other))


def _sizes(game: NamedGraph) -> Vector:
    """Each player's capacity, or its quantity over all periods."""
    if game.supply is None:
        return Vector(game.graph.capacity.astype(np.int64))
    terms = Terms(game)
    return terms.by_player(Vector(terms.quantities, terms.parts))


def _leaving(game: NamedGraph, party: int) -> Edit:
    if game.ownership is None:
        return Edit("player", (game.players[party],), _sizes(game)[party], None)
    return Edit("owner", (game.parties.players[party],), Fraction(int((game.party_of == party).sum())), None)


def differences(before: saved.Solution, after: saved.Solution) -> dict[str, Any]:
    return {
        "edits": tuple(edits_between(before.game, after.game)),
        "value_change": after.value - before.value,
        "payoff_changes": _payoff_changes(before, after),
        "formed": _only_in(after, before),
        "ended": _only_in(before, after),
    }


def departure_of(player: Player, before: saved.Solution, after: saved.Solution) -> Departure:
    onward, players = _places_in(after.game.parties, before.game.parties), before.game.parties.players
    changes = _changes(before, after, onward)
    changes.numerators[onward < 0] = 0
    loser, winner = int(changes.numerators.argmin()), int(changes.numerators.argmax())
    loss, gain = -changes[loser], changes[winner]
    outcome = after.value, before.value - after.value, cast(Verdict, after.verdict), after.subsidy
    affected = players[loser] if loss else None, loss, players[winner] if gain else None, gain
    return Departure(player, *outcome, *affected, after.search is None)


def edits_between(before: NamedGraph, after: NamedGraph) -> Iterator[Edit]:
    """Every difference between two graphs: first owners that leave, then of players, then of edges."""
    old, new, onward, back = before.graph, after.graph, _places_in(after, before), _places_in(before, after)
    gone = np.zeros(before.parties.graph.n, dtype=np.bool_)
    if before.ownership is not None:
        gone = np.bincount(before.party_of[onward >= 0], minlength=len(gone)) == 0
    yield from (_leaving(before, owner) for owner in np.flatnonzero(gone).tolist())
    had, has = _sizes(before), _sizes(after)
    changed = (onward < 0) | ((had - has.take(onward)).numerators != 0)
    for place in np.flatnonzero(changed & ~gone[before.party_of]).tolist():
        yield Edit("player", (before.players[place],), had[place], None if onward[place] < 0 else has[onward[place]])
    for place in np.flatnonzero(back < 0).tolist():
        yield Edit("player", (after.players[place],), None, has[place])
    later = _edges_in(new, old, onward)
    kept, differs = later >= 0, later == -1
    differs[kept] = (old.weights.take(kept) - new.weights.take(later[kept])).numerators != 0
    for edge in np.flatnonzero(differs).tolist():
        yield Edit("edge", _ends(before, edge), old.weights[edge], new.weights[later[edge]] if kept[edge] else None)
    for edge in np.flatnonzero(_edges_in(old, new, back) < 0).tolist():
        yield Edit("edge", _ends(after, edge), None, new.weights[edge])


def _places_in(other: NamedGraph, game: NamedGraph) -> Index:
    """Where each of the game's players is among the other's, or −1."""
    return np.array([other.positions.get(name, -1) for name in game.names], dtype=np.int64)


def _edges_in(other: Graph, graph: Graph, places: Index) -> Index:
    """Each of the graph's edges in the other: −1 if it is not there, and −2 if one of its players is not either."""
    tail, head = places[graph.tail], places[graph.head]
    present = (tail >= 0) & (head >= 0)
    return np.where(present, other.edges_between(tail * present, head * present), -2)


def _ends(game: NamedGraph, edge: int) -> tuple[Player, Player]:
    return game.players[game.graph.tail[edge]], game.players[game.graph.head[edge]]


def _only_in(one: saved.Solution, other: saved.Solution) -> tuple[tuple[Player, Player], ...]:
    there = _edges_in(other.game.graph, one.game.graph, _places_in(other.game, one.game))[one.matching]
    return tuple(_ends(one.game, edge) for edge in one.matching[~np.isin(there, other.matching)].tolist())


def _changes(before: saved.Solution, after: saved.Solution, onward: Index) -> Vector:
    """The change in the payoff of each player of the first game, given their places in the second."""
    old, new, common = aligned(before.payoffs, after.payoffs)
    return Vector(np.where(onward >= 0, new[onward], 0) - old, common)


def _payoff_changes(before: saved.Solution, after: saved.Solution) -> tuple[PayoffChange, ...]:
    old, new, earlier, parties = before.payoffs, after.payoffs, before.game.parties, after.game.parties
    onward = _places_in(parties, earlier)
    changes = _changes(before, after, onward)
    moved = np.flatnonzero(changes.numerators)
    moved = moved[np.argsort(-np.abs(changes.numerators[moved]), kind="stable")]
    found = [
        PayoffChange(earlier.players[place], old[place], None if later < 0 else new[later], changes[place])
        for place, later in zip(moved.tolist(), onward[moved].tolist(), strict=True)
    ]
    if joined := np.flatnonzero((_places_in(earlier, parties) < 0) & (new.numerators != 0)).tolist():
        found += [PayoffChange(parties.players[place], None, new[place], new[place]) for place in joined]
        found.sort(key=lambda each: -abs(each.change))
    return tuple(found)
