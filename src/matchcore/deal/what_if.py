"""What a change to the market would do to the total, the verdict and the payoffs."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from matchcore.core.empty import taking_no_subsidy
from matchcore.deal.edits import EditedGame
from matchcore.deal.terms import require_no_target, with_terms
from matchcore.errors import InputError, option
from matchcore.exact import Number
from matchcore.market import Game, Player, PlayerTable, require_game
from matchcore.proof.claims.comparison import departure_of, differences
from matchcore.results import Comparison, Departures, RuleName, Solution, saved_form
from matchcore.work import limited_to, listening, progress, searches_taking

# Each departure's proof is about as large as the game. They are kept while departures × (players + edges) is this.
MOST_PROOF_ENTRIES = 500_000


def what_if(
    game: Game,
    *,
    drop: Iterable[Player] = (),
    capacity: Mapping[Any, int] | None = None,
    add: Iterable[Sequence[Any]] = (),
    remove: Iterable[Sequence[Any]] = (),
    reweight: Iterable[Sequence[Any]] = (),
    rule: RuleName | str = "midpoint",
    unit: Number | None = None,
    owners: PlayerTable = None,
    costs: PlayerTable = None,
    time_limit: float | None = None,
) -> Comparison:
    """The game's solution before and after all these changes together. Costs two calls of `solve`.

    `add` and `reweight` hold (player, player, weight), and `remove` holds (player, player). An added edge may bring
    a new player, whose capacity is given in `capacity` unless all the others have the same.

    >>> found = what_if(Game([("a", "b", 4), ("b", "c", 6)], capacity=1), drop=["c"])
    >>> print(found.value_change, [(each.player, int(each.change)) for each in found.payoff_changes])
    -2 [('b', -3), ('a', 2), ('c', -1)]
    """
    require_game(game)
    game = game.layered(owners, costs)
    require_no_target(rule)
    edited = EditedGame(game, drop)
    for change, edges in ((edited.add, add), (edited.remove, remove), (edited.reweight, reweight)):
        for edge in edges:
            change(edge)
    edited.set_capacities({} if capacity is None else capacity)
    if edited.stays.all() and not (edited.weights or edited.capacities):
        ways = option("drop"), option("capacity", flag="--set-capacity"), option("add"), option("remove")
        raise InputError(f"No change is named. Give {', '.join(ways)} or {option('reweight')}.")
    changed = edited.game()
    with limited_to(time_limit), taking_no_subsidy("solve"):
        with searches_taking(1 / 2):
            before = with_terms(game, rule, unit)
        after = _solved(changed, rule, unit, "After the change")
    # Both are verified, and the comparison is computed from them by the checker's own code.
    return Comparison(game, before=before, after=after, **differences(saved_form(before), saved_form(after)))


def departures(
    game: Game,
    players: Iterable[Player] | None = None,
    *,
    rule: RuleName | str = "midpoint",
    unit: Number | None = None,
    owners: PlayerTable = None,
    costs: PlayerTable = None,
    time_limit: float | None = None,
) -> Departures:
    """The effect of each of `players`, by default all, leaving alone. Costs one call of `solve` for each.

    >>> found = departures(Game([("a", "b", 4), ("b", "c", 6)], capacity=1))
    >>> [(each.player, int(each.marginal_contribution)) for each in found.departures]
    [('b', 6), ('c', 2), ('a', 0)]
    """
    require_game(game)
    game = game.layered(owners, costs)
    require_no_target(rule)
    graph, parties = game.graph, game.parties
    leaving = parties.players if players is None else parties.labels(np.unique(parties.locate(players)))
    if not leaving:
        raise InputError("No player is named. Name at least one, or leave the list out for all.")
    keeps_proofs = len(leaving) == 1 or len(leaving) * (graph.n + graph.m) <= MOST_PROOF_ENTRIES
    rows, proofs = [], []
    with limited_to(time_limit), taking_no_subsidy("solve"):
        with searches_taking(1 / 2):
            before = with_terms(game, rule, unit)
        saved_before = saved_form(before)
        for done, player in enumerate(leaving):
            progress("solving without each player", done, len(leaving))
            with listening(None), searches_taking(1 / 2):
                after = _solved(EditedGame(game, [player]).game(), rule, unit, f"Without {player!r}")
            rows.append(departure_of(player, saved_before, saved_form(after)))
            proofs += [after] * keeps_proofs
    order = sorted(range(len(rows)), key=lambda place: -rows[place].marginal_contribution)
    certificate = tuple(proofs[place] for place in order) if keeps_proofs else None
    return Departures(game, tuple(rows[place] for place in order), before, certificate)


def _solved(changed: Game, rule: RuleName | str, unit: Number | None, when: str) -> Solution:
    """A refusal says that it is not about the game as given."""
    try:
        return with_terms(changed, rule, unit)
    except InputError as error:
        raise type(error)(f"{when}: {error}") from None
