"""The program as a process: its streams, signals and limits."""

import errno
import io
import os
import select
import signal
import subprocess
import sys
import time

import pytest

from matchcore.cli import status, terminal

pty = pytest.importorskip("pty")
resource = pytest.importorskip("resource")

PROGRAM = [sys.executable, "-m", "matchcore"]


@pytest.fixture(autouse=True)
def _with_a_game(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = "".join(f"Köln {i},Zürich {i},{i + 1}\n" for i in range(300))
    (tmp_path / "game.csv").write_text("source,target,weight\n" + rows, encoding="utf-8")


def finish(line, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    done = subprocess.run([*PROGRAM, *line.split()], timeout=120, check=False, **options)
    assert b"Traceback" not in (done.stderr or b"") and b"Exception ignored" not in (done.stderr or b"")
    return done


@pytest.mark.parametrize("line", ["solve game.csv", "solve game.csv --json"])
def test_a_closed_pipe_ends_quietly_and_is_not_mistaken_for_a_verdict(line):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as closed:
        done = finish(line, stdout=closed)
    assert done.returncode == 141 and b"pipe" not in done.stderr


@pytest.mark.parametrize(("platform", "expected"), [("win32", 141), ("linux", 2)])
@pytest.mark.parametrize("write", [lambda: terminal.say("x" * 10**5), lambda: terminal.send([b"x"])])
def test_an_invalid_argument_means_a_closed_pipe_on_windows_only(monkeypatch, platform, expected, write):
    class Closed(io.FileIO):
        def write(self, content):
            if is_closed:
                raise OSError(errno.EINVAL, "Invalid argument")
            return len(content)

    with io.TextIOWrapper(io.BufferedWriter(Closed(os.devnull, "w"))) as stream, monkeypatch.context() as patch:
        is_closed = True
        patch.setattr(sys, "stdout", stream)
        patch.setattr(sys, "platform", platform)
        found = status.of(write)
        is_closed = False
    assert found == expected


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_under_standard_output_is_reported_and_under_standard_error_is_survived():
    with open("/dev/full", "wb") as full:
        done = finish("solve game.csv", stdout=full)
        assert done.returncode == 2 and b"No space left" in done.stderr
        assert finish("solve game.csv", stderr=full).returncode == 0


@pytest.mark.parametrize("name", ["old.json", "old.csv", "old.xlsx"])
def test_a_write_that_runs_out_of_room_keeps_the_old_file_and_leaves_no_other(tmp_path, name):
    (tmp_path / name).write_text("old")
    done = finish(
        f"solve game.csv -o {name}",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert done.returncode == 2 and name.encode() in done.stderr
    assert (tmp_path / name).read_text() == "old"
    assert sorted(os.listdir()) == ["game.csv", name]


def read_until(screen, wanted):
    shown, deadline = b"", time.monotonic() + 60  # a failure must not hang the suite
    while wanted not in shown:
        assert time.monotonic() < deadline, shown[:2000]
        if select.select([screen], [], [], 1)[0]:
            shown += os.read(screen, 4096)
    return shown


def test_a_terminal_shows_progress_and_ctrl_c_stops_cleanly():
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [*PROGRAM, "solve", "-", "-o", "result.json"],
        stdin=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job would ignore it
    ) as process:
        os.close(terminal)
        try:
            shown = read_until(screen, b"Reading the game")
            process.stdin.write(b"a,b,1\n" * 200_000)  # more than a pipe holds, so the program is now reading
            process.stdin.flush()
            process.send_signal(signal.SIGINT)
            process.stdin.close()  # a signal that comes between two reads does not wake it
            shown += read_until(screen, b"Interrupted.")
            assert process.wait(60) == 130
        finally:
            process.kill()
    os.close(screen)
    assert b"Traceback" not in shown
    assert shown.rindex(b"\x1b[?25h") > shown.rindex(b"\x1b[?25l"), "the cursor is left hidden"
    assert os.listdir() == ["game.csv"]


def test_an_ascii_stream_gets_escaped_text_but_json_in_utf_8():
    narrow = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert rb"K\xf6ln" in finish("solve game.csv", env=narrow).stdout
    assert "Köln".encode() in finish("solve game.csv --json", env=narrow).stdout


@pytest.mark.parametrize(("line", "also"), [("--help", {"numpy"}), ("solve game.csv", set())])
def test_a_short_command_loads_no_heavy_library(line, also):
    log = finish(line, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}).stderr.decode()
    loaded = {entry.rpartition("|")[2].strip() for entry in log.splitlines()}
    heavy = {
        "rich.console",
        "networkx",
        "highspy",
        "flint",
        "jinja2",
        "xlsxwriter",
        "pandas",
        "scipy",
        "matplotlib",
        "pydantic",
    }
    assert "typer" in loaded and not loaded & (heavy | also)
