"""How near a split is to the core, in words: by its ε, or by the changes that would take it there."""

from fractions import Fraction

from matchcore.market import PerPlayer
from matchcore.report.text.layout import name, number, table
from matchcore.results import Nearness


def epsilon_of(epsilon: Fraction) -> str:
    if epsilon > 0:
        return f"No group gains more than ε = {number(epsilon)} by leaving, and no split has a smaller ε."
    if epsilon < 0:
        return (
            f"Any group that left would lose at least {number(-epsilon)}: ε = {number(epsilon)}. No split does better."
        )
    return "Here ε = 0: no group gains by leaving, but no split makes every group lose by it."


def changes(largest: Fraction | int, total: Fraction | int) -> str:
    if not largest:
        return "The proposal is in the core as it stands."
    return (
        f"The nearest split in the core changes no payoff by more than {number(largest)}, "
        f"and all together by {number(total)}."
    )


def change_table(target: PerPlayer, payoffs: PerPlayer) -> str:
    """The players whose payoffs change, those who change most first."""
    change = payoffs.vector - target.vector
    sizes = abs(change.numerators)
    moved = (-sizes).argsort(kind="stable")[: int((sizes > 0).sum())].tolist()
    rows = ([name(target.game.players[i]), target.vector[i], payoffs.vector[i], change[i]] for i in moved)
    return table([target.game.role, "proposed", "nearest", "change"], rows, len(moved), target.game.role)


def repair_of(repair: Nearness) -> str:
    return f"{changes(repair.largest_change, repair.total_change)}\n\n{change_table(repair.target, repair.payoffs)}"
