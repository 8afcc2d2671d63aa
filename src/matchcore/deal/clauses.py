"""Two-satisfiability by unit propagation (Even, Itai and Shamir), which carries on where clauses conflict."""

from collections.abc import Iterable

_FIRST_BUDGET = 64


def satisfying(count: int, clauses: Iterable[tuple[int, int]]) -> list[bool]:
    """Values for `count` variables that satisfy all clauses if any do, and otherwise most. False is preferred.

    Literal 2v says that variable v is false, and 2v + 1 that it is true.

    >>> satisfying(3, [(1, 3), (2, 5), (0, 0)])
    [False, True, True]
    """
    implied: dict[int, list[int]] = {}
    for one, other in clauses:
        implied.setdefault(one ^ 1, []).append(other)
        implied.setdefault(other ^ 1, []).append(one)
    holds = [False] * (2 * count)
    for variable in sorted({literal >> 1 for literal in implied}):
        if not (holds[2 * variable] or holds[2 * variable + 1]):
            for literal in _settled(variable, implied, holds):
                holds[literal] = True
    return holds[1::2]


def _settled(variable: int, implied: dict[int, list[int]], holds: list[bool]) -> set[int]:
    """A value of the variable with all that follows. Budgets grow, so that the work is in proportion to the result."""
    options, budget = [2 * variable, 2 * variable + 1], _FIRST_BUDGET
    while options:
        for option in options.copy():
            found, clashed = _consequences(option, implied, holds, budget)
            if clashed:
                options.remove(option)
            elif len(found) <= budget:
                return found
        budget *= 4
    return _consequences(2 * variable, implied, holds, len(holds))[0]


def _consequences(start: int, implied: dict[int, list[int]], holds: list[bool], budget: int) -> tuple[set[int], bool]:
    """The open literals that follow from this one, up to about `budget` of them, and whether any two clash."""
    found, queue, clashed = {start}, [start], False
    for literal in queue:
        for following in implied.get(literal, ()):
            if following ^ 1 in found:
                clashed = True
            elif not (following in found or holds[following] or holds[following ^ 1]):
                found.add(following)
                queue.append(following)
        if len(found) > budget:
            break
    return found, clashed
