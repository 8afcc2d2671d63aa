"""Each way out of an empty core works, at the price that is stated.

Let q be the subsidized split of the solution, σ its subsidy and n the number of parties. Against a fee of σ/n a head,
q − σ/n is stable. Against a levy of σ/(ν(N) + σ), q less that share is. A split that is stable against a smaller fee
or levy would give a stable split of a smaller total, so they are the least if σ is.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import cast

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.proof import saved
from matchcore.proof.buckets import Buckets
from matchcore.proof.claims.exclude import require_exclude
from matchcore.proof.claims.forbid import require_forbid
from matchcore.proof.claims.solution import require_solution
from matchcore.proof.graph import NamedGraph
from matchcore.proof.refusals import require, require_increasing, watcher
from matchcore.proof.remedies import Remedy, TopUp, Trials, needs_trials, without_pairs, without_parties
from matchcore.proof.teams import top_ups

# The fields that rest on a field of the solution. No other field of the solution matters here.
_RESTING = {
    "verdict": ("verdict",),
    "subsidy": ("subsidy", "fee", "levy"),
    "subsidized_payoffs": ("top_ups",),
    "search": ("search",),
}


def require_remedy(result: Remedy) -> list[str]:
    game, proof, solution = result.game, result.certificate, result.certificate.solution
    stated = result.verdict, result.value, result.subsidy, result.search
    same = solution.game == game and stated == (solution.verdict, solution.value, solution.subsidy, solution.search)
    require(same, "the remedies are not those of their solution")
    # Rounded, the subsidized split may total more than the least. The top-ups and the fewest players rest on it.
    require(solution.rounding is None, "the remedies rest on a rounded split")
    trusted = [name for field in require_solution(solution) for name in _RESTING.get(field, ())]
    require((result.fee, result.levy) == fee_and_levy(game, result.value, result.subsidy), "the fee or levy is wrong")
    paid = solution.subsidized_payoffs
    teams = () if paid is None else listed_top_ups(game, solution.matching, paid)
    require(saved.same(result.top_ups, teams), "the top-ups are not those of the subsidized split")
    if not result.subsidy:
        empty = all(listed is not None and not len(listed) for listed in (result.forbid, result.exclude))
        idle = result.value_without == result.value and not result.stopped and not any(proof[1:])
        require(empty and idle, "a core that is not empty needs no remedy")
        return trusted
    least = None if "subsidy" in trusted else paid
    short = {"forbid": _forbid_is_short(result), "exclude": _exclude_is_short(result, least)}
    require(not any(short[way] for way in result.stopped), "a list that is proved to be trimmed is said not to be")
    return trusted + [way for way, is_short in short.items() if is_short is False]


def fee_and_levy(game: NamedGraph, value: Fraction, subsidy: Fraction) -> tuple[Fraction, Fraction]:
    return subsidy / game.parties.graph.n, subsidy and subsidy / (value + subsidy)


def listed_top_ups(game: NamedGraph, matching: Index, subsidized: Vector) -> tuple[TopUp, ...]:
    """The largest first, and equal ones in the order of their first parties."""
    team, amounts = top_ups(game, matching, subsidized)
    paid = np.flatnonzero(amounts.numerators)
    paid, members = paid[amounts.take(paid).largest(len(paid))], Buckets(team, len(team))
    teams = np.split(members.places(paid), np.cumsum(members.sizes[paid])[:-1])
    return tuple(map(TopUp, map(np.sort, teams), amounts.take(paid)))


def _forbid_is_short(result: Remedy) -> bool | None:
    """Whether it is proved that no pair can be spared. None if there is no list."""
    game, forbid, proof = result.game, result.forbid, result.certificate
    local, trials = proof.forbid, proof.forbid_trials
    _require_fitting(game, forbid, local, trials)
    if forbid is not None and local is not None:
        return require_forbid(game, proof.solution.matching, forbid, local) or _is_only_one(result, forbid)
    if forbid is not None and trials is not None:
        require(trials.mended.value == result.value, "forbidding the pairs loses value")
        return _require_trials(game, forbid, trials, without_pairs) or _is_only_one(result, forbid)
    return None


def _exclude_is_short(result: Remedy, least: Vector | None) -> bool | None:
    game, exclude, proof = result.game, result.exclude, result.certificate
    local, trials = proof.exclude, cast(Trials, proof.exclude_trials)
    _require_fitting(game, exclude, local, trials)
    if exclude is None:
        require(result.value_without is None, "a value without some players needs their list")
        return None
    require_increasing(exclude, game.parties.graph.n, "those to leave out")
    require(len(exclude) < game.parties.graph.n, "everyone is left out")
    if local is not None:
        return require_exclude(game, exclude, result.value_without, local, least) or _is_only_one(result, exclude)
    require(trials.mended.value == result.value_without, "the value of the game without them is another")
    return _require_trials(game, exclude, trials, without_parties) or _is_only_one(result, exclude)


def _require_fitting(game: NamedGraph, listed: Index | None, local: object, trials: object) -> None:
    needed, other = (trials, local) if needs_trials(game) else (local, trials)
    require(other is None and (needed is None) == (listed is None), "a list needs the proof that fits its game")


def _is_only_one(result: Remedy, listed: Index) -> bool:
    """Then the verdict itself shows that it cannot be spared."""
    return len(listed) == 1 and result.verdict == "empty-core"


def _require_trials(
    game: NamedGraph, listed: Index, trials: Trials, without: Callable[[NamedGraph, Index], NamedGraph]
) -> bool:
    """Returns whether each of the list is shown to be needed."""
    require(len(listed) and len(trials.spared) in (0, len(listed)), "each of a list needs one trial")
    require(trials.mended.game == without(game, listed), "the mended game is another")
    stable = "verdict" not in require_solution(trials.mended) and not trials.mended.subsidy
    require(stable, "the mended game is not shown to have a stable split")
    for place, trial in enumerate(trials.spared):
        watcher.get()("checking the trials")
        require(trial.game == without(game, np.delete(listed, place)), "a trial is of another game")
        require_solution(trial)
        require(trial.verdict == "empty-core", "a trial does not show the core to be empty")
    return bool(trials.spared)
