"""Chunks out to an executor, and their tallies back in order."""

import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack
from dataclasses import dataclass

from matchcore.errors import InputError
from matchcore.research.executors import is_loss, local_processes, lost_workers, worker_count
from matchcore.research.journal import Journal
from matchcore.research.outcomes import Tally
from matchcore.research.sources import Chunk, Games
from matchcore.work import progress, seconds_left

Task = Callable[[Chunk], Tally]

MAX_LOSSES = 3
_ASSUMED_WORKERS = 32  # an executor does not tell its size
_RUNNING_PER_WORKER = 4
_AHEAD_PER_WORKER = 64  # how far the others may run ahead of one slow chunk
_SECONDS_BETWEEN_REPORTS = 0.5


@dataclass
class _ChunkJob:
    number: int
    chunk: Chunk
    tally: Tally | None = None
    error: BaseException | None = None
    losses: int = 0


class Dispatch(ExitStack):
    """One run over the games. Leaving the block cancels what is left, and stops the processes that it started."""

    def __init__(
        self, task: Task, games: Games, executor: Executor | None, workers: int | None, journal: Journal | None
    ) -> None:
        super().__init__()
        self._task, self._games, self._journal, self._executor = task, games, journal, executor
        self._workers = _ASSUMED_WORKERS if executor is not None and workers is None else worker_count(workers)
        self._is_local = executor is None
        self._pool = self.enter_context(ExitStack())
        self._running: dict[Future[Tally], _ChunkJob] = {}
        self._games_done = 0
        self.callback(self._cancel)

    def tallies(self) -> Iterator[tuple[Chunk, Tally]]:
        """Each chunk with its tally, in the order of the games. An error, too, is raised only in its turn."""
        if self._is_local and self._workers > 1 and self._games.count > self._games.chunk_size:
            self._start_processes()
        queue: list[_ChunkJob] = []
        jobs = (_ChunkJob(number, chunk) for number, chunk in enumerate(self._games.chunks()))
        while True:
            while self._has_room(queue) and (job := next(jobs, None)):
                queue.append(job)
                self._begin(job)
            if not queue:
                return
            progress("going through the games", self._games_done, self._games.count)
            if queue[0].error is not None:
                raise queue[0].error
            if (tally := queue[0].tally) is not None:
                yield queue.pop(0).chunk, tally
            else:
                self._collect()

    def _has_room(self, queue: list[_ChunkJob]) -> bool:
        if self._executor is None:
            return not queue
        workers = self._workers
        return len(self._running) < _RUNNING_PER_WORKER * workers and len(queue) < _AHEAD_PER_WORKER * workers

    def _begin(self, job: _ChunkJob) -> None:
        if self._journal is not None and job.number in self._journal.finished:
            job.tally = self._journal.finished.pop(job.number)
            self._games_done += job.tally.total()
        elif self._executor is None:
            self._finish(job, self._task(job.chunk))
        else:
            try:
                future = self._executor.submit(self._task, job.chunk)
            except BrokenExecutor as error:
                future = Future()
                future.set_exception(error)
            self._running[future] = job

    def _finish(self, job: _ChunkJob, tally: Tally) -> None:
        job.tally = tally
        self._games_done += tally.total()
        if self._journal is not None:
            self._journal.record(job.number, tally)

    def _collect(self) -> None:
        lost = []
        for future in wait(self._running, min(_SECONDS_BETWEEN_REPORTS, seconds_left()), FIRST_COMPLETED).done:
            job = self._running.pop(future)
            error = BrokenExecutor("the work was cancelled") if future.cancelled() else future.exception()
            if error is None:
                self._finish(job, future.result())
            elif isinstance(error, BrokenExecutor) and self._is_local and job.losses < MAX_LOSSES:
                lost.append(job)
            else:
                job.error = self._explained(error)
        if lost:
            self._redo([*lost, *self._running.values()])

    def _redo(self, jobs: list[_ChunkJob]) -> None:
        """One dead process breaks a whole pool, so all unfinished work goes to a new one."""
        self._cancel()
        self._start_processes()
        for job in sorted(jobs, key=lambda job: job.number):
            job.losses += 1
            self._begin(job)

    def _explained(self, error: BaseException) -> BaseException:
        if isinstance(error, pickle.PicklingError):
            explained = InputError(f"The function cannot be sent to other processes ({error}). Run it with one worker.")
        elif is_loss(error):
            explained = lost_workers(f"The finished work is in {self._journal.path}. " if self._journal else "")
        else:
            return error
        explained.__cause__ = error
        return explained

    def _start_processes(self) -> None:
        self._pool.close()
        self._executor = self._pool.enter_context(local_processes(self._workers))

    def _cancel(self) -> None:
        for future in self._running:
            future.cancel()
        self._running.clear()
