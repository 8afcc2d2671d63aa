"""Independent jobs on an executor."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, wait
from typing import TypeVar

T = TypeVar("T")
_AHEAD = 512  # jobs that wait at an executor


def results_from(executor: Executor, jobs: Sequence[Callable[[], T]], report: Callable[[int], None]) -> Iterator[T]:
    """What each job returns, in order. `report` is told again and again how many are done, and may raise."""
    waiting = deque(executor.submit(job) for job in jobs[:_AHEAD])
    try:
        for done in range(len(jobs)):
            report(done)
            while not wait([waiting[0]], timeout=0.2).done:
                report(done)
            yield waiting.popleft().result()
            waiting.extend(executor.submit(job) for job in jobs[done + _AHEAD : done + _AHEAD + 1])
    finally:
        for future in waiting:
            future.cancel()


def unheard(done: int) -> None:
    """The listener of a worker, which has nobody to tell."""
