"""Work in other processes. A job runs for as long as some page waits for it, and is killed when none does."""

import asyncio
import json
import os
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from subprocess import PIPE
from typing import Any

Reply = dict[str, Any]

MOST_JOBS = 8
_IDLE_WORKERS = 2  # one has the latest answers in memory, and one is ready for when that is busy
_POLL_SECONDS = 0.3  # a request waits this long for the answer, and then gives the progress
_PATIENCE_SECONDS = 600  # with a page that has stopped asking, as a browser may put a tab to sleep
_LONGEST_LINE = 1 << 30


@dataclass
class _Job:
    task: "asyncio.Task[Reply]" = field(init=False)
    start: float = field(default_factory=time.monotonic)
    progress: Reply = field(default_factory=lambda: {"doing": "working", "done": 0, "total": None})
    watchers: dict[str, asyncio.TimerHandle] = field(default_factory=dict)


class Jobs:
    """Pages that ask the same question share a job, so a reloaded page finds its own still running."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._jobs: dict[str, _Job] = {}
        self._idle: list[asyncio.subprocess.Process] = []  # the latest used is last
        self._workers: set[asyncio.subprocess.Process] = set()

    async def warm_up(self) -> None:
        for _ in range(_IDLE_WORKERS):
            self._idle.append(await self._new_worker())

    async def ask(self, question: Reply, watcher: str) -> Reply:
        """The reply, or after a moment the progress. The watcher then asks again, or leaves."""
        key = json.dumps(question, sort_keys=True)
        if (job := self._jobs.get(key)) is None:
            if sum(not each.task.done() for each in self._jobs.values()) >= MOST_JOBS:
                return {"failure": f"{MOST_JOBS} jobs are running already. Cancel one in another tab, or wait."}
            job = self._jobs[key] = _Job()
            job.task = asyncio.create_task(self._run(key, job))
        self._wait(job, watcher, _PATIENCE_SECONDS)
        await asyncio.wait([job.task], timeout=_POLL_SECONDS)
        if job.task.done() and not job.task.cancelled():
            self.leave(watcher)
            return job.task.result()
        return {"progress": job.progress | {"seconds": int(time.monotonic() - job.start)}}

    def leave(self, watcher: str, after_seconds: float = 0) -> None:
        for key, job in list(self._jobs.items()):
            if watcher in job.watchers and after_seconds:
                self._wait(job, watcher, after_seconds)
            elif watcher in job.watchers:
                job.watchers.pop(watcher).cancel()
                if not job.watchers:
                    self._jobs.pop(key).task.cancel()

    async def stop(self) -> None:
        for job in self._jobs.values():
            job.task.cancel()
        await asyncio.gather(*(job.task for job in self._jobs.values()), return_exceptions=True)
        await asyncio.gather(*map(self._end, list(self._workers)))

    def _wait(self, job: _Job, watcher: str, seconds: float) -> None:
        if watcher in job.watchers:
            job.watchers[watcher].cancel()
        job.watchers[watcher] = asyncio.get_running_loop().call_later(seconds, self.leave, watcher)

    async def _run(self, question: str, job: _Job) -> Reply:
        worker = None
        try:
            worker = await self._idle_worker()
            reply = await self._reply_of(worker, question, job)
            if reply is None:
                return {"failure": _broke_off(await worker.wait())}
            self._idle.append(worker)
            worker = self._idle.pop(0) if len(self._idle) > _IDLE_WORKERS else None
            return reply
        except OSError as error:
            return {"failure": f"The work could not start: {error.strerror or error}. Try again."}
        finally:
            if worker is not None:
                await self._end(worker)

    async def _idle_worker(self) -> asyncio.subprocess.Process:
        self._workers = {worker for worker in self._workers if worker.returncode is None}
        self._idle = [worker for worker in self._idle if worker in self._workers]
        return self._idle.pop() if self._idle else await self._new_worker()

    async def _reply_of(self, worker: asyncio.subprocess.Process, question: str, job: _Job) -> Reply | None:
        """None if the worker dies."""
        if worker.stdin is None or worker.stdout is None:
            return None
        worker.stdin.write(question.encode() + b"\n")
        if not self._idle:
            self._idle.append(await self._new_worker())
        while (line := await worker.stdout.readline()).endswith(b"\n"):
            message: Reply = json.loads(line)
            if "progress" not in message:
                return message
            job.progress = message["progress"]
        return None

    async def _new_worker(self) -> asyncio.subprocess.Process:
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        environment |= dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(self._folder))  # a killed one leaves no file
        command = sys.executable, "-P", "-m", "matchcore.web.worker", str(self._folder)
        worker = await asyncio.create_subprocess_exec(
            *command, stdin=PIPE, stdout=PIPE, env=environment, limit=_LONGEST_LINE, start_new_session=True
        )
        self._workers.add(worker)
        return worker

    async def _end(self, worker: asyncio.subprocess.Process) -> None:
        with suppress(ProcessLookupError):
            worker.kill()
        await worker.wait()


def _broke_off(status: int) -> str:
    return (
        f"The work broke off (status {status}), most likely because the memory ran out. "
        "Try again, or with a smaller game or a quicker rule."
    )
