"""The requests that the page makes."""

import asyncio
import json
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import Mount, Route

from matchcore.errors import InputError
from matchcore.io.limits import MAX_BYTES, at_most
from matchcore.report.templates import asset
from matchcore.web.jobs import Jobs
from matchcore.web.shell import VIEWS, shell
from matchcore.web.store import Store, plain_name

_LONGEST_QUESTION = 4_000_000  # bytes. A browser's address holds half as many
_RELOAD_SECONDS = 5  # for which a job waits for its page to come back


class _Reply(JSONResponse):
    def render(self, content: Any) -> bytes:
        return json.dumps(content).encode()  # in ASCII, as a name may hold what UTF-8 cannot


def application(token: str, store: Store, jobs: Jobs, start: Mapping[str, str]) -> Starlette:
    own = files("matchcore.web") / "pages"
    style = asset("page/report.css") + asset("page/timeline.css") + (own / "app.css").read_text(encoding="utf-8")
    fixed = {
        "/": HTMLResponse(shell(start)),
        "/app.css": Response(style, media_type="text/css"),
        "/app.js": Response((own / "app.js").read_bytes(), media_type="text/javascript"),
        "/icon.svg": Response((own / "icon.svg").read_bytes(), media_type="image/svg+xml"),
    }

    async def work(request: Request) -> Response:
        asked, view = await _object_in(request), request.path_params["view"]
        choices, watcher = asked.get("choices"), asked.get("watcher")
        if view not in VIEWS:
            raise HTTPException(404)
        if not isinstance(choices, dict) or not all(isinstance(each, str) for each in (watcher, *choices.values())):
            raise HTTPException(400)
        return _Reply(await jobs.ask({"view": view, "choices": choices}, str(watcher)))

    async def leave(request: Request) -> Response:
        asked = await _object_in(request)
        jobs.leave(str(asked.get("watcher")), _RELOAD_SECONDS if asked.get("reloading") else 0)
        return _Reply({})

    async def upload(request: Request) -> Response:
        name = plain_name(request.query_params.get("name", ""))
        try:
            at_most(int(request.headers.get("content-length", 0)), MAX_BYTES, "bytes", name)
            with store.draft() as draft:
                with draft.open("wb") as stream:
                    async for piece in request.stream():
                        at_most(stream.tell() + len(piece), MAX_BYTES, "bytes or more", name)
                        stream.write(piece)
                return _Reply({"file": await asyncio.to_thread(store.keep, draft, name)})
        except InputError as error:
            return _Reply({"failure": str(error)}, 413)
        except OSError as error:
            return _Reply({"failure": f"{name} cannot be kept: {error.strerror}. Make room on the disk."}, 507)

    async def download(request: Request) -> Response:
        try:
            file = store.find(request.query_params.get("file", ""))
        except InputError:
            raise HTTPException(404) from None
        return FileResponse(file.path, media_type="application/octet-stream", filename=file.name)

    routes = [
        *(Route(path, response, methods=["GET"]) for path, response in fixed.items()),
        Route("/work/{view}", work, methods=["POST"]),
        Route("/leave", leave, methods=["POST"]),
        Route("/upload", upload, methods=["POST"]),
        Route("/download", download),
    ]
    gone = {ClientDisconnect: lambda _request, _error: Response(status_code=400)}
    return Starlette(routes=[Mount(f"/{token}", routes=routes)], exception_handlers=gone)


async def _object_in(request: Request) -> dict[str, Any]:
    body = b""
    async for piece in request.stream():
        if len(body := body + piece) > _LONGEST_QUESTION:
            raise HTTPException(413)
    try:
        asked = json.loads(body)
    except (ValueError, RecursionError):
        raise HTTPException(400) from None
    if not isinstance(asked, dict):
        raise HTTPException(400)
    return asked
