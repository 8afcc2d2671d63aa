"""The ways out of an empty core, side by side."""

from dataclasses import replace

import numpy as np

from matchcore.core.mending.breakers import last_round
from matchcore.core.mending.exclude import ExcludedPlayers
from matchcore.core.mending.fewest import fewest_to_exclude
from matchcore.core.mending.forbid import ForbiddenPairs
from matchcore.core.subsidy.least import fractional_subsidy
from matchcore.deal.terms import with_terms
from matchcore.deal.trials import TriedList
from matchcore.exact import Index, Vector
from matchcore.market import Game, PlayerTable, require_game
from matchcore.proof.claims.ceilings import MOST_LISTED
from matchcore.proof.claims.remedy import fee_and_levy, listed_top_ups
from matchcore.proof.remedies import ListedWay, needs_trials, without_pairs, without_parties
from matchcore.results import Pairs, Remedy, RemedyCertificate, TopUp, verified
from matchcore.work import (
    DEFAULT_SEARCH_SECONDS,
    limit_lifted,
    limited_to,
    progress,
    searches_taking,
    until_time_is_up,
)


def remedy(game: Game, *, owners: PlayerTable = None, time_limit: float | None = None) -> Remedy:
    """The ways out of an empty core, each with its price and a checked proof that it works.

    They are a subsidy to a few teams; a fee or a levy on leaving; pairs to forbid, of which none can be spared; and
    players to leave out: the fewest at capacity 1 (Koh and Sanità), and otherwise some of whom none can be spared.
    With owners, the game's own or `owners`, the teams, the fee and those left out are of owners.

    It mostly costs a few times `solve`. The lists are trimmed until `time_limit` seconds have passed, by default for
    60 s. They work even then, and `stopped` names those that might be shorter. The subsidy gets half of a
    `time_limit`, and `search` has its bounds if that is too little.

    >>> result = remedy(Game([("a", "b", 5), ("a", "c", 4), ("b", "c", 3)], capacity=1))
    >>> result.top_ups, result.forbid, result.exclude
    ((TopUp(players=('c',), amount=Fraction(1, 1)),), [('a', 'c')], ('c',))
    """
    require_game(game)
    game = game.layered(owners)
    with limited_to(time_limit), limit_lifted():
        result = _with_amounts(game, time_limit)
        if (subsidized := result.certificate.solution.subsidized_payoffs) is not None:
            with limited_to(DEFAULT_SEARCH_SECONDS if time_limit is None else None), limit_lifted():
                result = _with_exclude(_with_forbid(result), subsidized.vector)
        progress("checking the proof")
        return verified(result)


def _with_amounts(game: Game, time_limit: float | None) -> Remedy:
    """Its lists are still empty."""
    if time_limit is None:
        solution = with_terms(game, "midpoint")
    else:
        solution = with_terms(game, "midpoint", gap=0, time_limit=time_limit / 2)
        if (search := solution.search) is not None and search.low == search.proved_high:
            solution = replace(solution, caveats=replace(solution.caveats, search=None))
    value, subsidy, labels = solution.value, solution.subsidy, game.parties.labels
    paid = solution.subsidized_payoffs
    teams = () if paid is None else listed_top_ups(game, solution.matching.edges, paid.vector)
    top_ups = tuple(TopUp(labels(players), amount) for players, amount in teams)
    amounts = value, subsidy, top_ups, *fee_and_levy(game, value, subsidy)
    nothing = Pairs(game, solution.matching.edges[:0])
    return Remedy(
        game, solution.verdict, *amounts, nothing, (), value, (), RemedyCertificate(solution), solution.search
    )


def _with_forbid(result: Remedy) -> Remedy:
    game, proof = result.game, result.certificate
    pairs = ForbiddenPairs(game.graph, result.matching.edges)
    if needs_trials(game):
        tried = TriedList(game, without_pairs, "trimming the pairs to forbid")
        tried.offer(pairs.edges[np.argsort(pairs.unpaid[pairs.edges], kind="stable")])
        with searches_taking(1 / 2), until_time_is_up():
            tried.trim()
        edges, finished, proof = np.sort(tried.listed), tried.finished, replace(proof, forbid_trials=tried.trials())
    else:
        with searches_taking(1 / 2), until_time_is_up():
            pairs.trim()
        edges, finished, proof = pairs.edges, pairs.trimmed, replace(proof, forbid=pairs.proof())
    stopped = _stopped(result, "forbid", edges, finished)
    return replace(result, forbid=Pairs(game, edges) if len(edges) else None, stopped=stopped, certificate=proof)


def _with_exclude(result: Remedy, payoffs: Vector) -> Remedy:
    game, proof, finished = result.game, result.certificate, True
    if needs_trials(game):
        tried = _tried_parties(game, payoffs)
        parties, finished, value = np.sort(tried.listed), tried.finished, tried.mended.value if tried.mended else None
        proof = replace(proof, exclude_trials=tried.trials())
    else:
        if game.graph.capacity.max() == 1:
            parties, local = fewest_to_exclude(game, payoffs, result.value)
        else:
            players = ExcludedPlayers(game, payoffs)
            with until_time_is_up():
                players.trim()
            parties, local, finished = players.players, players.proof, players.trimmed
        value, proof = game.graph.weights.take(local.matching).total(), replace(proof, exclude=local)
    exclude = game.parties.labels(parties) or None
    stopped = _stopped(result, "exclude", parties, finished)
    return replace(result, exclude=exclude, value_without=value, stopped=stopped, certificate=proof)


def _tried_parties(game: Game, payoffs: Vector) -> TriedList:
    """Among a few parties, each is first tried alone. The least paid are the likeliest to take little with them."""
    tried = TriedList(game, without_parties, f"trimming the {game.parties.role}s to leave out")
    best_paid = payoffs.largest(len(payoffs))
    with searches_taking(1 / 2), until_time_is_up():
        for done, party in enumerate(best_paid[::-1] if len(payoffs) <= MOST_LISTED else ()):
            progress("finding whom to leave out", done, len(payoffs))
            if tried.mended is None:
                tried.offer(np.array([party]))
    if tried.mended is None:
        listed = best_paid[np.isin(best_paid, last_round(game, payoffs, fractional_subsidy).excluded)]
        tried.offer(listed[len(listed) == len(payoffs) :])  # one party alone has no conflict
    with until_time_is_up():
        tried.trim()
    return tried


def _stopped(result: Remedy, way: ListedWay, listed: Index, finished: bool) -> tuple[ListedWay, ...]:
    """Where the core is empty, a list of one needs no trimming."""
    is_done = len(listed) and (finished or (len(listed) == 1 and result.verdict == "empty-core"))
    return result.stopped if is_done else (*result.stopped, way)
