"""Is this split in the core?"""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

from matchcore.core.check import finding_on
from matchcore.core.choice import model_of
from matchcore.errors import EmptyCoreError, InputError, LimitError
from matchcore.exact import Number, exact
from matchcore.market import Game, PlayerTable, require_game
from matchcore.results import Finding, verified
from matchcore.work import limited_to, searches_taking


def check(
    game: Game,
    payoffs: Mapping[Any, Number],
    *,
    tolerance: Number = 0,
    method: Literal["default", "paper"] = "default",
    repair: bool = False,
    subsidized: bool = False,
    owners: PlayerTable = None,
    time_limit: float | None = None,
) -> Finding:
    """Whether the payoffs total ν(N) and no coalition can earn more alone, each to within `tolerance`.

    Costs two matchings: one for ν(N), and one for the coalition that gains most. With owners or capacities above 2 that
    may need a search, which reports its bounds after `time_limit` seconds, by default 60. The `method` "paper" also
    decides by the paper's Theorem 1, which is slow. `repair` adds the nearest core point to a split that is not in the
    core; where there is none, or a limit rules it out, a warning says so. `subsidized` asks whether they are a
    stable split of ν(N) and the least subsidy.

    >>> finding = check(Game([("a", "b", 4), ("b", "c", 6)], capacity=1), {"a": 0, "b": 3, "c": 3}, repair=True)
    >>> finding.in_core, finding.excess, finding.coalition, finding.repair.payoffs
    (False, Fraction(1, 1), ('a', 'b'), {'a': 0, 'b': 4, 'c': 2})
    """
    require_game(game)
    game = game.layered(owners)
    if method not in ("default", "paper"):
        raise InputError(f"There is no method {method!r}. Choose default or paper.")
    if (allowed := exact(tolerance)) < 0:
        raise InputError(f"The tolerance is {tolerance}. Give 0 or more.")
    if method == "paper":
        from matchcore.paper.separation import cross_check
        from matchcore.paper.setting import graph_of

        graph_of(game)  # refuses capacities above 2 before the default method's long search
    with limited_to(time_limit):
        split, model = game.parties.vector(payoffs, "payoff"), model_of(game, "core" if subsidized else "values")
        subsidy = model.subsidy() if subsidized else None
        with searches_taking(1 / 2 if repair else 1):
            finding = finding_on(game, split, allowed, model, subsidy)
        if method == "paper":
            finding = cross_check(finding)
        if repair and not finding.in_core:
            finding = _repaired(finding)
    return verified(finding)


def _repaired(finding: Finding) -> Finding:
    from matchcore.core.questions.nearest import nearest

    try:
        program = model_of(finding.game, "core").core(subsidized=finding.subsidy is not None)
        return replace(finding, repair=nearest(finding.game, program, finding.payoffs.vector))
    except (EmptyCoreError, LimitError) as error:  # the finding is an answer all the same
        warnings.warn(f"No repair is given. {error}", stacklevel=3)
        return finding
