"""Keeping the library's answers, so that sorting a table or editing a payoff solves nothing again."""

import hashlib
import json
import pickle
import time
from collections import OrderedDict
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from matchcore.files import write_whole
from matchcore.web.choices import Choices

T = TypeVar("T")

_MOST_KEPT = 24
_SLOW_SECONDS = 1  # beyond this, an answer is dearer to find than to load

_kept: OrderedDict[str, Any] = OrderedDict()


def remembered(*names: str, shared: bool = False) -> Callable[[Callable[[Choices], T]], Callable[[Choices], T]]:
    """The function sees only the choices of these names, and runs once for each.

    A slow answer that is `shared` also goes to the store's folder, under a name that no upload can have. It then
    outlives its process, and all processes give the same answer for a search that stopped at its time limit.
    """

    def decorate(function: Callable[[Choices], T]) -> Callable[[Choices], T]:
        @wraps(function)
        def remembering(choices: Choices) -> T:
            seen = choices.only(names)
            question = json.dumps([function.__module__, function.__name__, seen.chosen], sort_keys=True)
            key = hashlib.sha256(question.encode()).hexdigest()
            if key not in _kept:
                _kept[key] = _through_file(function, seen, key) if shared else function(seen)
            _kept.move_to_end(key)
            answer: T = _kept[key]
            while len(_kept) > _MOST_KEPT:
                _kept.popitem(last=False)
            return answer

        return remembering

    return decorate


def forget() -> None:
    _kept.clear()


def _through_file(function: Callable[[Choices], Any], choices: Choices, key: str) -> Any:
    path = choices.store.folder / f"answer-{key}"
    if path.exists():
        return pickle.loads(path.read_bytes())
    start = time.monotonic()
    answer = function(choices)
    if time.monotonic() - start > _SLOW_SECONDS:
        write_whole(path, [pickle.dumps(answer, pickle.HIGHEST_PROTOCOL)])
    return answer
