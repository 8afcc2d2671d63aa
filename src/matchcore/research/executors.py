"""Executors that matchcore opens itself: processes on this machine, or a client of a Dask cluster."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

import numpy as np

from matchcore.errors import InputError, LimitError, on_command_line, option
from matchcore.research.choices import whole
from matchcore.work import STOPPING

T = TypeVar("T")

MAX_LOCAL_WORKERS = 1024
_ROOM_FOR_THREADS = 24 << 20  # the pool starts two, and a stack usually takes 8 MB
_SECONDS_FOR_FEEDER = 0.5
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def worker_count(given: int | None) -> int:
    """The number asked for, or else one for each core that this process may use."""
    if given is not None:
        return whole(given, "The number of workers", 1)
    import loky

    return int(loky.cpu_count())


def local_processes(workers: int) -> Executor:
    """Processes that start with the first task. Leaving the executor's block kills them, whatever they are doing."""
    if workers > MAX_LOCAL_WORKERS:
        raise LimitError(f"{workers:,} processes are too many for one machine. Ask for about one a core.")
    return _LocalProcesses(workers)


def is_loss(error: BaseException) -> bool:
    """Whether a task failed because its worker died."""
    return isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker"  # Dask's, after its retries


def lost_workers(remark: str = "") -> LimitError:
    return LimitError(f"The workers were lost. {remark}Check for a crash or a lack of memory, and run again.")


@contextmanager
def dask_cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """An executor on the scheduler at this address, and how many tasks its workers now run at once."""
    try:
        from distributed import Client
    except ModuleNotFoundError:
        raise InputError(f"{option('scheduler')} needs Dask. Install it: pip install 'dask[distributed]'") from None
    if not address.strip():  # with no address, Dask would start a cluster of its own
        raise InputError("The scheduler's address is empty. Give it like tcp://HOST:8786.")
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Start one, and give its address like tcp://HOST:8786."
        ) from None
    with client:
        yield client.get_executor(pure=False), sum(client.nthreads().values())


class _LocalProcesses(Executor):
    """loky's pool, which unlike the standard one takes lambdas and a notebook's functions, and can stop begun work.

    One thread, which blocks the stopping signals, makes all calls to it. So no `KeyboardInterrupt` leaves the pool half
    started, and its processes are deaf to those signals from their first instruction.
    """

    def __init__(self, workers: int) -> None:
        self._new_pool = partial(_new_pool, workers, on_command_line.get())
        self._thread = ThreadPoolExecutor(1)
        self._pool: Any = None
        self._is_used = False

    def submit(self, function: Callable[..., T], /, *arguments: Any, **options: Any) -> Future[T]:
        # It counts as running at once: loky fails when it kills a pool that holds a cancelled future.
        future: Future[T] = Future()
        future.set_running_or_notify_cancel()
        self._is_used = True
        self._thread.submit(self._send, partial(function, *arguments, **options), future).result()
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if self._is_used:
            self._is_used = False
            self._thread.submit(self._kill)
        self._thread.shutdown(wait)

    def _send(self, task: Callable[[], T], future: Future[T]) -> None:
        def pass_on(done: Future[T]) -> None:
            if (error := done.exception()) is None:
                future.set_result(done.result())
            else:
                future.set_exception(error)

        if self._pool is None:
            self._pool = self._new_pool()
        self._pool.submit(task).add_done_callback(pass_on)

    def _kill(self) -> None:
        if self._pool is not None:
            queue = self._pool._call_queue
            self._pool.shutdown(kill_workers=True)
            # loky does not wait for the thread that feeds its workers. If Python exits while that thread frees a
            # semaphore, loky's tracker prints a warning of a leak.
            if queue._thread is not None:
                queue._thread.join(_SECONDS_FOR_FEEDER)


def _new_pool(workers: int, for_command: bool) -> Any:
    import loky

    np.empty(_ROOM_FOR_THREADS, dtype=np.uint8)  # raises MemoryError, where loky would hang or print a traceback
    # The pool has two helper processes, and starting either unblocks the signals again.
    _block_signals()
    pool = loky.ProcessPoolExecutor(workers, initializer=_serve, initargs=(os.getpid(), for_command), env=_ONE_THREAD)
    if sys.platform != "win32":
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()
    _block_signals()
    return pool


def _block_signals() -> None:
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_BLOCK, STOPPING)


def _serve(parent: int, for_command: bool) -> None:
    on_command_line.set(for_command)  # an error in a task is worded for the parent's user
    # These signals reach every process of a terminal or a job. The parent alone answers them, and stops its workers.
    # Unlike a blocked or ignored signal, a handler does not pass to the programs that a task starts.
    for number in STOPPING:
        signal.signal(number, lambda *_: None)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOPPING)
    with suppress(RuntimeError):  # no memory for a thread
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """A parent that is killed cannot stop its workers, and they would wait for work for ever."""
    if sys.platform == "win32":  # where an orphan keeps its parent's number
        import _winapi

        _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(0.25)
    os._exit(1)
