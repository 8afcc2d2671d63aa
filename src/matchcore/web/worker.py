"""The process that does the work: a question in and a reply out, each one line of JSON, with progress between."""

import gc
import json
import os
import queue
import shutil
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from matchcore.errors import on_command_line
from matchcore.web.choices import Choices
from matchcore.web.store import Store
from matchcore.web.views import reply_to, warm_up
from matchcore.work import listening

_PROGRESS_SECONDS = 0.1


def main(folder: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server decides when it ends
    with suppress(OSError):  # Linux then takes this process first, when the memory runs out
        Path("/proc/self/oom_score_adj").write_text("1000", encoding="ascii")
    gc.set_threshold(1_000_000)  # as on the command line
    on_command_line.set(True)
    incoming, outgoing = _own_pipes()
    questions: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, questions, folder), daemon=True).start()
    told = "", 0.0

    def send(message: dict[str, Any]) -> None:
        with suppress(OSError):  # the server is gone, and `_listen` is about to notice
            outgoing.write(json.dumps(message).encode() + b"\n")
            outgoing.flush()

    def tell(doing: str, done: int, total: int | None) -> None:
        nonlocal told
        if told[0][:12] != doing[:12] or time.monotonic() > told[1] + _PROGRESS_SECONDS:
            told = doing, time.monotonic()
            send({"progress": {"doing": doing, "done": int(done), "total": total and int(total)}})

    warm_up()
    with listening(tell):
        while True:
            question, told = json.loads(questions.get()), ("", 0.0)
            send(reply_to(question["view"], Choices(question["choices"], Store(folder))))


def _own_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Taken from the standard streams, so that no library reads a question, or prints into a reply."""
    pipes = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    return pipes


def _listen(incoming: IO[bytes], questions: "queue.SimpleQueue[bytes]", folder: Path) -> None:
    """The pipe ends only if the server was killed, and so could not tidy up."""
    for line in incoming:
        questions.put(line)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
