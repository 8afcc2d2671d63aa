"""An optimum over the core in words."""

from collections.abc import Iterator, Sequence

from matchcore.errors import call_of
from matchcore.market import counted, game_size
from matchcore.report.plain import harmless
from matchcore.report.text.layout import bare, number, player_table, table
from matchcore.report.text.subsidy import subsidy_included
from matchcore.results import Condition, Optimization

_LONGEST = 100


def describe(result: Optimization) -> Iterator[str]:
    if result.payoffs is not None:
        total = result.value + (result.subsidy or 0)
        yield f"{proved(result)}\nThis split of {number(total)} attains it ({game_size(result.game)})."
        yield player_table(
            {"payoff": result.payoffs, "coefficient": result.coefficients}, result.matching, unsigned=["coefficient"]
        )
        if result.conditions:
            yield _listed(result.conditions)
        return
    yield subsidy_included(result.value, result.subsidy).strip()
    many = len(result.conflict)
    yield "No split in the core meets " + (f"these {many:,} conditions together." if many > 1 else "this condition.")
    yield _listed(result.conflict)
    if many > 1 and result.irreducible:
        yield "Without any one of them, the others in this list can be met. Loosen or drop at least one."
    else:
        yield f"Loosen or drop {'at least one' if many > 1 else 'it'}. `{call_of('ranges')}` shows what each can get."


def _listed(conditions: Sequence[Condition]) -> str:
    return table(["condition"], ([_shown(condition)] for condition in conditions), len(conditions), "condition")


def _shown(condition: Condition) -> str:
    written = str(condition)
    return harmless(written if len(written) <= _LONGEST else f"{written[: _LONGEST - 31]}…{written[-30:]}")


def proved(result: Optimization) -> str:
    return subsidy_included(result.value, result.subsidy) + _optimum(result)


def _optimum(result: Optimization) -> str:
    if result.objective is None:
        return f"No split in the core meets the {counted(len(result.conflict), 'condition')} of the conflict."
    under = f" under {counted(len(result.conditions), 'condition')}" if result.conditions else ""
    best = "greatest" if result.maximize else "least"
    return f"The {best} value of the objective in the core{under} is {bare(result.objective)}."
