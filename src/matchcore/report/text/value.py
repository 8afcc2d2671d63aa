"""A coalition's value in words."""

from collections.abc import Iterator

from matchcore.market import counted, game_size
from matchcore.report.text.layout import cut_table, names, number
from matchcore.report.text.trade import trade_of, volume
from matchcore.results import Valuation, pairs_table


def describe(result: Valuation) -> Iterator[str]:
    if result.flows is not None:
        how = f", by trading {volume(result.flows)}" * bool(result.flows)
        yield f"{_earning(result)}{how} ({game_size(result.game)})."
        yield from trade_of(result.flows)
        return
    yield f"{_earning(result)}, in {counted(len(result.matching), 'pair')} ({game_size(result.game)})."
    if result.matching:
        yield cut_table(pairs_table("matching", result.matching))


def proved(result: Valuation) -> str:
    return f"{_earning(result)}, and no more."


def _earning(result: Valuation) -> str:
    if result.coalition is None:
        return f"All {result.game.parties.role}s together can earn {number(result.value)}"
    alone = "alone" if len(result.coalition) == 1 else "on their own"
    return f"{names(result.coalition)} can earn {number(result.value)} {alone}"
