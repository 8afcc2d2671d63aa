"""The reasons for a verdict, in words."""

from collections.abc import Iterator

from matchcore.advice import advice
from matchcore.market import game_size
from matchcore.report.text import solve
from matchcore.report.text.layout import name, number, table
from matchcore.report.text.parts import conflict_of
from matchcore.results import VerdictExplanation

_ROOM = "To take a new partner, a player with no room gives up its worst contract."


def describe(result: VerdictExplanation) -> Iterator[str]:
    earns = f"The best matching earns {number(result.value)} ({game_size(result.game)})."
    if result.certificate.search is not None:  # capacities above 2, where the solution says all that is known
        yield from solve.describe(result.certificate)
    elif result.verdict == "pairwise-stable":
        yield f"A stable split exists, and even a pairwise-stable one. {earns}"
        yield (
            f"{_ROOM} Under the midpoint contracts, no two players would earn more together than they give up. "
            "So no group gains by leaving either: each new pair in it costs its members at least what it earns."
        )
        yield from _close_calls(result, "The closest calls:")
    elif result.verdict == "stable" and result.fractional_value is not None:
        yield f"A stable split exists, though no pairwise-stable one. {earns}"
        yield (
            f"If pairs could work part-time, the market could earn {number(result.fractional_value)}. Contracts that "
            f"leave no two players tempted to swap partners would cost at least that, and there is only "
            f"{number(result.value)}."
        )
        yield from _close_calls(result, f"{_ROOM} Under the midpoint contracts, these are the most tempted:")
        yield (
            "The split is stable all the same. Such a swap counts on the two keeping their other contracts. A group "
            "that leaves has only its own members to work with, and no group earns more that way than it gets."
        )
    elif result.verdict == "empty-core" and result.conflict is not None:
        yield f"No split is stable: the core is empty. {earns}"
        yield conflict_of(result.conflict)
        least_core = advice("solve with rule='least-core'", "solve --rule least-core")
        yield (
            f"Over the whole market, the least subsidy that meets every claim is {number(result.subsidy)}. "
            f"Without one, {least_core} keeps the largest gain from leaving as small as it can be."
        )
    else:
        yield from solve.describe(result.certificate)


def _close_calls(result: VerdictExplanation, heading: str) -> Iterator[str]:
    if not result.close_calls:
        yield "Here every pair that could form is in the matching already."
        return
    rows = (
        [f"{name(call.source)}–{name(call.target)}", call.earns, call.gives_up, call.earns - call.gives_up]
        for call in result.close_calls
    )
    yield heading
    yield table(["pair", "would earn", "would give up", "gain"], rows)


def proved(result: VerdictExplanation) -> str:
    return solve.proved(result.certificate)
