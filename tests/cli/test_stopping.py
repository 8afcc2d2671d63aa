"""Time limits and signals end a command with one line, and leave no file and no process behind."""

import os
import resource
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

import matchcore as mc
from matchcore.cli import main
from matchcore.cli.signals import STOPPING
from matchcore.research import generate, small_games, sweep

ENDLESS_CLAIM = """import os, time
def claim(game):
    os.write(1, b"working\\n")
    while True:
        try:
            time.sleep(100)
        except Exception:
            pass
"""
# The program, but with a result whose second piece never comes.
ENDLESS_WRITE = """import os, sys, time
from matchcore.cli import main
from matchcore.io import result_json
def pieces(result):
    yield b"{"
    os.write(1, b"working\\n")
    time.sleep(100)
result_json.result_bytes = pieces
"""
PROGRAM = ["-m", "matchcore"]
SEARCH = [*PROGRAM, "search", "claim.py", "--workers", "2"]


@pytest.fixture(autouse=True)
def _with_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mc.write(generate("cycle", 30), "game.csv")
    Path("claim.py").write_text(ENDLESS_CLAIM)


@contextmanager
def started(arguments, *, limited=False, ignoring=()):
    def prepare():
        for number in STOPPING:
            signal.signal(number, signal.SIG_IGN if number in ignoring else signal.SIG_DFL)
        if limited:
            resource.setrlimit(resource.RLIMIT_AS, (4 << 30,) * 2)

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, *arguments], start_new_session=True, preexec_fn=prepare, **pipes) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def ending(process):
    """The status, and the lines after the opening note. The pipes close only once every worker has ended too."""
    complaints = process.communicate(timeout=60)[1].decode()
    return process.returncode, complaints.splitlines()[1:]


@pytest.mark.parametrize(
    ("number", "send", "limited"),
    [
        (signal.SIGINT, os.killpg, True),
        (signal.SIGHUP, os.killpg, False),
        (signal.SIGTERM, os.kill, True),
    ],
)
def test_a_signal_stops_the_workers_and_gives_the_status_that_a_shell_expects(number, send, limited):
    with started(SEARCH, limited=limited) as process:
        assert process.stdout.readline() == b"working\n"
        send(process.pid, number)
        assert ending(process) == (128 + number, ["Interrupted."])


def test_ctrl_c_is_quiet_in_workers_that_are_still_starting(tmp_path, monkeypatch):
    signal_itself = "import os, signal, sys\nif 'LokyProcess-1' in sys.orig_argv: os.killpg(0, signal.SIGINT)"
    (tmp_path / "sitecustomize.py").write_text(signal_itself)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    with started(SEARCH) as process:
        status, lines = ending(process)
    assert status in (130, -signal.SIGINT) and lines == ["Interrupted."]


def test_no_worker_outlives_a_program_that_is_killed():
    with started(SEARCH, limited=True) as process:
        assert process.stdout.readline() == b"working\n"
        process.kill()
        assert ending(process)[0] == -signal.SIGKILL


def test_workers_end_where_there_is_no_pgrep_to_find_them(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with started(["-m", "matchcore", "ranges", "game.csv", "--workers", "2"]) as process:
        assert ending(process) == (0, [])


@pytest.mark.parametrize(
    "line", ["solve game.csv --rule shapley --samples 1000000 --workers 2", "search claim.py --workers 1"]
)
def test_a_time_limit_ends_workers_and_endless_claims_with_one_line(line):
    with started([*PROGRAM, *line.split(), "--time-limit", "1"]) as process:
        status, lines = ending(process)
    assert status == 2 and [line[:21] for line in lines] == ["The time limit passed"]


@pytest.mark.parametrize(
    ("number", "status", "setting"), [(signal.SIGTERM, 143, "del os.O_TMPFILE"), (signal.SIGKILL, -9, "")]
)
def test_a_write_that_is_cut_short_keeps_the_old_file_and_leaves_no_other(number, status, setting):
    Path("old.json").write_text("old")
    script = f"{ENDLESS_WRITE}{setting}\nsys.exit(main())"
    with started(["-c", script, "solve", "game.csv", "-o", "old.json"], ignoring=[signal.SIGHUP]) as process:
        assert process.stdout.readline() == b"working\n"
        process.send_signal(signal.SIGHUP)  # as under nohup
        process.send_signal(number)
        assert ending(process)[0] == status
    assert sorted(os.listdir()) == ["claim.py", "game.csv", "old.json"] and Path("old.json").read_text() == "old"


def test_a_callers_signals_stay_as_they_were():
    def state():
        return list(map(signal.getsignal, (*STOPPING, signal.SIGALRM))), signal.pthread_sigmask(signal.SIG_BLOCK, [])

    Path("claim.py").write_text("def claim(game): return True")
    before, line = state(), ["search", "claim.py", "--players", "2", "--time-limit", "100"]
    assert sweep(lambda game: 1, small_games(4), workers=2).total() == len(small_games(4))
    with ThreadPoolExecutor() as thread:
        assert main(line) == thread.submit(main, line).result() == 0
    assert state() == before and signal.getitimer(signal.ITIMER_REAL) == (0, 0)
