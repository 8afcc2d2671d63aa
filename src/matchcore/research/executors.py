"""Executors that matchcore opens itself: processes on this machine, or a client of a Dask cluster."""

import os
import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from matchcore.errors import InputError, LimitError
from matchcore.research.choices import whole

MAX_LOCAL_WORKERS = 1024
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def worker_count(given: int | None) -> int:
    """The number asked for, or else one for each core that this process may use."""
    if given is not None:
        return whole(given, "The number of workers", 1)
    import loky

    return int(loky.cpu_count())


@contextmanager
def local_processes(workers: int) -> Iterator[Executor]:
    """Unlike the standard pool, loky's takes lambdas and a notebook's functions, and can stop work that has begun."""
    import loky

    if workers > MAX_LOCAL_WORKERS:
        raise LimitError(f"{workers:,} processes are too many for one machine. Ask for about one a core.")
    pool = loky.ProcessPoolExecutor(workers, initializer=_serve, initargs=(os.getpid(),), env=_ONE_THREAD)
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


@contextmanager
def dask_cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """An executor on the scheduler at this address, and how many tasks its workers now run at once."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install it: pip install 'dask[distributed]'") from None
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


def _serve(parent: int) -> None:
    # Ctrl-C reaches every process of the terminal. The parent alone answers it, and stops the workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """A parent that is killed cannot stop its workers, and they would wait for work for ever."""
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)
