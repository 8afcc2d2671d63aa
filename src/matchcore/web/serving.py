"""Starting the server on the loopback address, and tidying up when it stops."""

import asyncio
import secrets
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import uvicorn

from matchcore.errors import InputError, option
from matchcore.web.choices import choices_for
from matchcore.web.guard import guarded
from matchcore.web.jobs import Jobs
from matchcore.web.routes import application
from matchcore.web.store import Store

LOOPBACK = "127.0.0.1"


def serve(reading: Mapping[str, Any], port: int, opens_browser: bool, announce: Callable[[str], None]) -> None:
    """Until a signal stops it. `reading` has the command line's options for a game to open, unless its path is ""."""
    scratch = tempfile.TemporaryDirectory(prefix="matchcore-", ignore_cleanup_errors=True)
    with scratch as folder, _listener(port) as listener:
        store, token, port = Store(Path(folder)), secrets.token_urlsafe(24), listener.getsockname()[1]
        start = choices_for(reading, store) if reading["path"] else {}
        jobs, address = Jobs(store.folder), f"http://{LOOPBACK}:{port}/{token}/"
        config = uvicorn.Config(
            guarded(application(token, store, jobs, start), token, port),
            http="h11",
            ws="none",
            lifespan="off",
            proxy_headers=False,
            server_header=False,
            access_log=False,
            log_level="critical",
            timeout_graceful_shutdown=1,
        )

        async def run() -> None:
            try:
                await jobs.warm_up()
                announce(address)
                if opens_browser:  # a browser in the terminal would hold up the server
                    threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
                await uvicorn.Server(config).serve([listener])
            finally:
                await jobs.stop()

        asyncio.run(run())


def _listener(port: int) -> socket.socket:
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        why = str(error.strerror or error).partition(" (")[0]
        raise InputError(f"Port {port} cannot be used: {why}. Choose another, or leave {option('port')} out.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each reply would wait 40 ms for its body
    return listener
