"""Timing a contender in a process of its own, under a time limit."""

import math
import multiprocessing
import os
import resource
import signal
import statistics
import time
from dataclasses import dataclass

import matchcore as mc

ROUNDS = 3
ENOUGH_SECONDS = 2  # a contender that has run this long in all is not run again


@dataclass
class Run:
    answer: object
    seconds: float
    peak: int = 0  # bytes of the whole process


def timed(work, *arguments):
    start = time.perf_counter()
    answer = work(*arguments)
    return Run(answer, time.perf_counter() - start)


def apart(contender, limit):
    """The `Run` that `contender` returns in a forked process, or None if it is not done in `limit` seconds."""
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def child():
        signal.alarm(0 if limit is None else math.ceil(limit) + 5)  # in case the benchmark itself is stopped
        mc.solve(mc.Game([(0, 1), (1, 2), (0, 2)], 1))  # the first call after a fork pays for copying the interpreter
        run = contender()
        run.peak = run.peak or resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
        sender.send(run)

    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    os.setpgid(process.pid, process.pid)
    sender.close()
    try:
        return receiver.recv() if receiver.poll(limit) else None
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.join()


def race(contenders, limit, rounds=ROUNDS):
    """Each contender's median of several runs in turn, or None if it did not finish in `limit(name)` seconds."""
    runs = {name: [] for name in contenders}
    for _ in range(rounds):
        for name, contender in contenders.items():
            if None not in runs[name] and sum(run.seconds for run in runs[name]) < ENOUGH_SECONDS:
                runs[name].append(apart(contender, limit(name)))
    return {name: _median([run for run in found if run]) for name, found in runs.items()}


def _median(runs):
    if not runs:
        return None
    return Run(runs[0].answer, statistics.median(run.seconds for run in runs), max(run.peak for run in runs))
