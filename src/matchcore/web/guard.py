"""Who gets an answer: only a request with the token, from the page itself."""

import hmac

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def guarded(app: ASGIApp, token: str, port: int) -> ASGIApp:
    """The token is the first part of every path. A cookie would also go to every other server on this computer."""
    hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    def is_admitted(scope: Scope) -> bool:
        headers, given = Headers(scope=scope), scope["raw_path"].removeprefix(b"/").partition(b"/")[0]
        named = headers.getlist("host")  # a foreign name here means that someone made it point at this computer
        if len(named) != 1 or named[0] not in hosts:
            return False
        is_own = all(origin == f"http://{named[0]}" for origin in headers.getlist("origin"))
        return is_own and hmac.compare_digest(given, token.encode())

    async def application(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        await (app if is_admitted(scope) else PlainTextResponse("", 403))(scope, receive, send_with_headers)

    return application
