"""Standard output for answers; standard error for notes and, on a terminal, a progress bar."""

import errno
import io
import os
import re
import shutil
import sys
import textwrap
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, TextIO

from matchcore.report.plain import harmless
from matchcore.work import listening

if TYPE_CHECKING:
    from rich.progress import Progress

QUIET_SECONDS = 0.5  # work that ends sooner shows no bar


def prepare() -> None:
    """Make both streams safe to write to: present, and able to spell any name in their encoding."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


@contextmanager
def _to_stdout() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if sys.platform == "win32" and error.errno == errno.EINVAL:  # its word for a pipe that the reader has closed
            raise BrokenPipeError from None
        raise


def flush() -> None:
    with _to_stdout():
        sys.stdout.flush()


def say(text: str) -> None:
    """Print an answer for people. Control characters other than line ends are spelled out."""
    _bar.clear()
    with _to_stdout():
        sys.stdout.write(_harmless_lines(text))


def wrapped(text: str) -> str:
    """Sentences broken between words to fit the terminal, if there is one. Indented lines are tables, and stay."""
    if not sys.stdout.isatty():
        return text
    wrapper = textwrap.TextWrapper(shutil.get_terminal_size().columns, break_long_words=False, break_on_hyphens=False)
    return "\n".join(line if line.startswith(" ") else wrapper.fill(line) for line in text.split("\n"))


def send(pieces: Iterable[bytes]) -> None:
    """Write an answer for programs to standard output, byte for byte."""
    _bar.clear()
    flush()
    for piece in pieces:
        rest = memoryview(piece)
        while rest:  # an unbuffered stream may take only a part
            with _to_stdout():
                rest = rest[sys.stdout.buffer.write(rest) :]


def note(text: str) -> None:
    """Print a note or an error. If nobody can read it, the work goes on."""
    _bar.clear()
    try:
        sys.stderr.write(_harmless_lines(text))
        sys.stderr.flush()
    except OSError:
        discard(sys.stderr)


def show_cursor() -> None:
    """A bar hides the cursor, and leaves it so if its process dies."""
    if sys.stderr.isatty():
        with suppress(OSError):
            sys.stderr.write("\x1b[?25h\n")


def discard(stream: TextIO) -> None:
    """Drop what a broken stream still holds, or Python would try again at exit and complain."""
    with suppress(OSError):
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, stream.fileno())
        os.close(nowhere)


def _harmless_lines(text: str) -> str:
    return "".join(harmless(line) + "\n" for line in text.split("\n"))


@contextmanager
def showing_progress() -> Iterator[None]:
    try:
        with listening(_bar.update if sys.stderr.isatty() else None):
            yield
    finally:
        _bar.clear()


class _ProgressBar:
    """A bar that a timer brings up, so that it also appears during one long call of the kernel."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._timer: threading.Timer | None = None
        self._display: Progress | None = None
        self._step: tuple[str, int, int | None] = ("", 0, None)

    def update(self, doing: str, done: int, total: int | None) -> None:
        with self._lock:
            same_task = _task(self._step[0], self._step[2]) == _task(doing, total)
            self._step = doing, done, total
            if self._display is not None and same_task:
                self._display.update(self._display.task_ids[0], description=_title(doing), completed=done, total=total)
            elif self._display is not None:
                self._new_task(self._display)
            elif self._timer is None:
                self._timer = threading.Timer(QUIET_SECONDS, self._appear)
                self._timer.daemon = True
                with suppress(RuntimeError):  # no memory for a thread: the work goes on with no bar
                    self._timer.start()

    def clear(self) -> None:
        with self._lock:
            if self._timer is not None:
                self._timer.cancel()
            if self._display is not None:
                with suppress(OSError):  # the terminal may have been closed
                    self._display.stop()
            self._timer = self._display = None

    def _appear(self) -> None:
        with suppress(ImportError, MemoryError, OSError, RuntimeError):  # as above, or no terminal any more
            self._start_display()

    def _start_display(self) -> None:
        from rich import progress
        from rich.console import Console

        with self._lock:
            if self._timer is threading.current_thread():
                self._display = progress.Progress(
                    progress.TextColumn("{task.description}", markup=False),
                    progress.BarColumn(),
                    progress.TaskProgressColumn(),
                    progress.TimeElapsedColumn(),
                    console=Console(stderr=True),
                    transient=True,
                    redirect_stdout=False,
                    redirect_stderr=False,
                )
                self._new_task(self._display)
                self._display.start()

    def _new_task(self, display: "Progress") -> None:
        doing, done, total = self._step
        for task in display.task_ids:
            display.remove_task(task)
        display.add_task(_title(doing), completed=done, total=total)


def _task(doing: str, total: int | None) -> tuple[str, bool]:
    """What stays the same while a task runs. Its total, and its description from the first figure on, may change."""
    return re.split(r"[\d:]", doing, maxsplit=1)[0], total is None


def _title(doing: str) -> str:
    return harmless(doing[:1].upper() + doing[1:])


_bar = _ProgressBar()
