"""The effect of each player leaving, in words."""

from collections.abc import Iterator
from fractions import Fraction

from matchcore.market import Player, counted, game_size
from matchcore.report.text.deal import unproved_in
from matchcore.report.text.layout import name, number, table
from matchcore.report.text.what_if import split_of
from matchcore.results import Departures


def describe(result: Departures) -> Iterator[str]:
    before = result.before
    yield (
        f"With everyone, the market earns {number(before.value)} and its verdict is {before.verdict} "
        f"({game_size(result.game)}).\n"
        f"If one player leaves: what the total falls by, the verdict, and who feels it most in {split_of(before)}."
    )
    rows = (
        [
            name(each.player),
            each.marginal_contribution,
            each.verdict + " *" * (not each.proved),
            _affected(each.loses_most, each.loss),
            _affected(each.gains_most, each.gain),
        ]
        for each in result.departures
    )
    yield table(["leaves", "fall", "verdict", "loses most", "gains most"], rows, len(result.departures), "player")
    yield _unproved(result)
    if result.certificate is None:
        yield "Each row was proved as it was found. The proofs are too large to keep, so verify cannot repeat that."


def _unproved(result: Departures) -> str:
    if all(each.proved for each in result.departures):
        return unproved_in(result.before)
    marked = "A verdict marked * (not `proved` in files) rests on a MIP search, and is NOT proved by the certificate."
    return f"{marked} {unproved_in(result.before)}".strip()


def _affected(player: Player | None, amount: Fraction) -> str:
    return "–" if player is None else f"{name(player)} {number(amount)}"


def proved(result: Departures) -> str:
    each = counted(len(result.departures), "departure")
    return f"The solution holds for the whole game, and after each of {each}. {_unproved(result)}".strip()
