"""What a user's function says of each game of a chunk, in values that survive a file and a network unchanged."""

import math
import traceback
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from matchcore.errors import InputError, ProofError
from matchcore.market import Game
from matchcore.research.source_text import as_python
from matchcore.research.sources import Chunk
from matchcore.work import heed_limit, listening, seconds_left

Tally = Counter[Any]
ClaimFunction = Callable[[Game], bool | None]

_MAX_EDGES_SHOWN = 200
_PACKAGE = Path(__file__).parents[1]


def measured(measure: Callable[[Game], Hashable], chunk: Chunk) -> Tally:
    with listening(None):
        return Tally(_plain(_called(measure, game)) for game in in_time(chunk()))


def judged(claim: ClaimFunction, chunk: Chunk) -> Tally:
    """The claim's answers, up to and including the first False."""
    tally = Tally()
    with listening(None):
        for game in in_time(chunk()):
            answer = answer_of(claim, game)
            tally[answer] += 1
            if answer is False:
                break
    return tally


def in_time(games: Iterator[Game]) -> Iterator[Game]:
    """The games, until the time limit. A user's function may never look at it."""
    for game in games:
        heed_limit("going through the games")
        yield game


def answer_of(claim: ClaimFunction, game: Game) -> bool | None:
    answer = _called(claim, game)
    if not isinstance(answer, bool | np.bool_ | None):  # most objects are true, and would confirm any claim
        raise InputError(
            f"The claim returned a {type(answer).__name__}. Return True or False, or None where it does not apply."
        )
    return None if answer is None else bool(answer)


def to_json(outcome: object) -> object:
    if isinstance(outcome, tuple):
        return list(map(to_json, outcome))
    return {"fraction": [outcome.numerator, outcome.denominator]} if isinstance(outcome, Fraction) else outcome


def from_json(saved: object) -> Hashable:
    if isinstance(saved, list):
        return tuple(map(from_json, saved))
    return Fraction(*saved["fraction"]) if isinstance(saved, dict) else saved


def _plain(outcome: object) -> Hashable:
    if isinstance(outcome, tuple):
        return tuple(map(_plain, outcome))
    if isinstance(outcome, np.generic):
        outcome = outcome.item()
    if not isinstance(outcome, int | float | str | Fraction | None) or (type(outcome) is float and math.isnan(outcome)):
        raise InputError(f"A sweep cannot count {outcome!r:.60}. Return a number, a text, None, or a tuple of these.")
    return outcome


def _called(function: Callable[[Game], object], game: Game) -> object:
    try:
        return function(game)
    except (Exception, SystemExit) as error:
        if not seconds_left() or isinstance(error, MemoryError):
            raise
        shown = as_python(game) if game.graph.m <= _MAX_EDGES_SHOWN else repr(game)
        if isinstance(error, ProofError):
            raise ProofError(f"{error}\nThe game is {shown}") from error
        frames = traceback.extract_tb(error.__traceback__)[1:]
        place = f"{frames[0].filename}, line {frames[0].lineno}: " if frames else ""
        advice = "Correct the function, or have it return None for such games."
        if frames and not isinstance(error, InputError) and Path(frames[-1].filename).is_relative_to(_PACKAGE):
            advice = "This arose inside matchcore. If the call's arguments are right, please report it with this game."
        raise InputError(f"{place}{type(error).__name__}: {error}\nThe game is {shown}\n{advice}") from error
