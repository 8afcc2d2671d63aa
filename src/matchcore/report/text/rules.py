"""Sentences on what a rule's split is, and on what in an answer is estimated or rests on a MIP solver."""

from matchcore.errors import option
from matchcore.market import counted
from matchcore.report.text.layout import bare, number
from matchcore.results import Estimate, SearchBounds, Solution

PROVED_OF_RULE = {
    "nucleolus": " They are the nucleolus.",
    "balanced": " In each contract, both sides get the same amount above their outside options.",
    "egalitarian": " No core point is lexicographically more equal.",
    "leximax": " No core point has a lower greatest payoff, or with that one a lower next, and so on.",
    "equal-profit": " No core point has a smaller spread, or with that spread more equal shares.",
    "shapley": " That they are the Shapley value, or near it, is NOT proved: that has no short certificate.",
}


def has_proved_subsidy(result: Solution) -> bool:
    return result.search is None or result.search.low == result.search.proved_high


def has_open_subsidy(result: Solution) -> bool:
    """Whether `subsidy` is only an amount that suffices."""
    return result.search is not None and not result.search.finished


def has_proved_subsidized_split(result: Solution) -> bool:
    """Whether its stability rests on no search in floating point, be the subsidy the least or not."""
    return has_proved_subsidy(result) or has_open_subsidy(result)


def search_of(search: SearchBounds, what: str, *, by_gap: bool = False) -> str:
    """`what` is the number that was searched for, such as "the least subsidy". `by_gap`: a gap may have stopped it."""
    proved = f"It is proved exactly that {what} is between {number(search.low)} and {number(search.proved_high)}."
    trust = "rests on the MIP solver's floating-point search, and is NOT proved by the certificate."
    if search.finished:
        return f"{proved} That it is {number(search.low)} {trust}"
    closer = f" That it is at most {number(search.high)} {trust}" * (search.high < search.proved_high)
    if search.resolution is not None:
        return (
            f"The amounts have too many digits for the MIP solver, which may overlook {number(search.resolution)}. "
            f"{proved}{closer} Round them to fewer digits; more time does not help."
        )
    if by_gap:
        gap, limit = option("gap"), option("time_limit")
        return f"{proved} The search stopped at its gap or its time limit. To go on, leave out {gap} and raise {limit}."
    return f"The time limit stopped the search. {proved}{closer} Allow more seconds with {option('time_limit')}."


def estimate_of(result: Solution, estimate: Estimate) -> str:
    others, role = len(result.payoffs) - len(estimate.intervals), result.game.parties.role
    return (
        f"These payoffs are an ESTIMATE of the Shapley value, from {counted(estimate.samples, 'random order')} "
        f"and their reverses (seed {estimate.seed}). More {option('samples')} narrow it. "
        f"Each {role}'s true value is between low and high "
        f"with at least {bare(100 * estimate.confidence)}% confidence."
        + f" Those of the other {counted(others, role)} are exact." * (others > 0)
        + " What is said here about stability is true of the estimate, and need not be of the true value."
    )
