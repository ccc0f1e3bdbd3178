"""Saved work: studies in one SQLite file, each with its history for undo and redo."""

import hashlib
import json
import os
import secrets
import sqlite3
import time
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from os import PathLike
from pathlib import Path

from platformdirs import user_data_path

from engine.pack.pack import Pack, given_tables, notes_of
from engine.pack.problems import Problem
from engine.pack.table import Table

FORMAT = 1
UNDO_STEPS = 200

# A step is one state of a study. Its tables are stored once by content, so an edit writes only what it changed.
_SCHEMA = """
CREATE TABLE studies (id TEXT PRIMARY KEY, name TEXT, step INTEGER, revision INTEGER, saved REAL);
CREATE TABLE steps (study TEXT REFERENCES studies ON DELETE CASCADE, step INTEGER, label TEXT, notes TEXT,
                    PRIMARY KEY (study, step));
CREATE TABLE parts (study TEXT, step INTEGER, position INTEGER, digest TEXT, PRIMARY KEY (study, step, position),
                    FOREIGN KEY (study, step) REFERENCES steps ON DELETE CASCADE);
CREATE INDEX parts_by_digest ON parts (digest);
CREATE TABLE contents (digest TEXT PRIMARY KEY, json BLOB)
"""


class StoreError(RuntimeError):
    """Saved work can't be read or written. `conflict` is true if the study has changed since it was opened."""

    def __init__(self, message: str, conflict: bool = False) -> None:
        super().__init__(message)
        self.conflict = conflict


@dataclass(frozen=True)
class Study:
    """A saved pack at one revision. The id can't be guessed, so a link that holds it is the key to the study."""

    id: str
    pack: Pack
    revision: int
    undo: str | None
    """The label of the edit that undo would take back."""
    redo: str | None


def data_folder() -> Path:
    return Path(os.environ.get("FIBREPLAN_DATA") or user_data_path("Fibreplan", appauthor=False))


class Store:
    """Every call is one transaction, so a process killed midway leaves the last whole state."""

    def __init__(self, folder: str | PathLike[str] | None = None) -> None:
        self._path = Path(folder or data_folder()) / "studies.sqlite"

    def __str__(self) -> str:
        """The folder where the file really is. Microsoft Store Python redirects what is written to AppData."""
        return os.path.dirname(os.path.realpath(self._path))

    def create(self, pack: Pack) -> Study:
        with self._transaction(write=True) as db:
            study = secrets.token_urlsafe(18)
            db.execute("INSERT INTO studies VALUES (?, '', 0, 0, 0)", (study,))
            _write(db, study, 0, pack, "")
            return _move(db, study, 0, pack)

    def open(self, id: str) -> Study:
        with self._transaction() as db:
            return _read(db, id)

    def revision(self, id: str) -> int | None:
        """A cheap way to see whether a study has changed; None if it has gone."""
        with self._transaction() as db:
            return next((row[0] for row in db.execute("SELECT revision FROM studies WHERE id = ?", (id,))), None)

    def save(self, study: Study, pack: Pack, label: str = "edit") -> Study:
        with self._transaction(write=True) as db:
            step = _current_step(db, study) + 1
            db.execute(
                "DELETE FROM steps WHERE study = ? AND (step >= ? OR step < ?)", (study.id, step, step - UNDO_STEPS)
            )
            _write(db, study.id, step, pack, label)
            _sweep(db)
            return _move(db, study.id, step, pack)

    def undo(self, study: Study) -> Study:
        with self._transaction(write=True) as db:
            step = _current_step(db, study)
            return study if study.undo is None else _move(db, study.id, step - 1)

    def redo(self, study: Study) -> Study:
        with self._transaction(write=True) as db:
            step = _current_step(db, study)
            return study if study.redo is None else _move(db, study.id, step + 1)

    def delete(self, id: str) -> None:
        with self._transaction(write=True) as db:
            db.execute("DELETE FROM studies WHERE id = ?", (id,))
            _sweep(db)

    def studies(self) -> list[tuple[str, str, float]]:
        """The id, name and time of last saving of each study, latest first."""
        with self._transaction() as db:
            return db.execute("SELECT id, name, saved FROM studies ORDER BY saved DESC").fetchall()

    @contextmanager
    def _transaction(self, write: bool = False) -> Iterator[sqlite3.Connection]:
        try:
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with closing(sqlite3.connect(self._path, timeout=30, isolation_level=None)) as db:
                db.execute("PRAGMA foreign_keys = ON")
                db.execute("BEGIN IMMEDIATE" if write or not _format(db) else "BEGIN")
                if _format(db) > FORMAT:
                    raise StoreError("the saved work is from a newer Fibreplan; upgrade to open it")
                if not _format(db):
                    for statement in (*_SCHEMA.split(";"), f"PRAGMA user_version = {FORMAT}"):
                        db.execute(statement)
                yield db
                db.execute("COMMIT")
        except (sqlite3.Error, OSError) as error:
            raise StoreError(f"the file of saved work, {self._path.name}, can't be used: {error}") from error


def _format(db: sqlite3.Connection) -> int:
    return int(db.execute("PRAGMA user_version").fetchone()[0])


def _current_step(db: sqlite3.Connection, study: Study) -> int:
    row = db.execute("SELECT step FROM studies WHERE id = ? AND revision = ?", (study.id, study.revision)).fetchone()
    if row is None:
        raise StoreError("this study was changed elsewhere since it was opened", conflict=True)
    return int(row[0])


def _move(db: sqlite3.Connection, id: str, step: int, pack: Pack | None = None) -> Study:
    db.execute("UPDATE studies SET step = ?, revision = revision + 1, saved = ? WHERE id = ?", (step, time.time(), id))
    study = _read(db, id, pack)
    db.execute("UPDATE studies SET name = ? WHERE id = ?", (study.pack.setting("name"), id))
    return study


def _write(db: sqlite3.Connection, id: str, step: int, pack: Pack, label: str) -> None:
    notes = json.dumps([asdict(note) for note in notes_of(pack)])
    db.execute("INSERT INTO steps VALUES (?, ?, ?, ?)", (id, step, label, notes))
    for position, table in enumerate(given_tables(pack).values()):
        digest = hashlib.sha256(repr((table.digest, table.file, table.lines, table.columns)).encode()).hexdigest()
        db.execute("INSERT INTO parts VALUES (?, ?, ?, ?)", (id, step, position, digest))
        if not db.execute("SELECT 1 FROM contents WHERE digest = ?", (digest,)).fetchone():
            db.execute(
                "INSERT INTO contents VALUES (?, ?)", (digest, zlib.compress(json.dumps(table.__getstate__()).encode()))
            )


def _sweep(db: sqlite3.Connection) -> None:
    db.execute("DELETE FROM contents WHERE NOT EXISTS (SELECT 1 FROM parts WHERE parts.digest = contents.digest)")


def _read(db: sqlite3.Connection, id: str, pack: Pack | None = None) -> Study:
    row = db.execute("SELECT step, revision FROM studies WHERE id = ?", (id,)).fetchone()
    if row is None:
        raise StoreError("there is no study at this link; it may have been deleted")
    step, revision = row
    labels = dict(db.execute("SELECT step, label FROM steps WHERE study = ?", (id,)))
    if pack is None:
        here = "WHERE study = ? AND step = ?"
        parts = f"SELECT json FROM parts LEFT JOIN contents USING (digest) {here} ORDER BY position"
        try:
            tables = [_table(content) for (content,) in db.execute(parts, (id, step)).fetchall()]
            notes = json.loads(db.execute(f"SELECT notes FROM steps {here}", (id, step)).fetchone()[0])
            pack = Pack(
                {table.name: table for table in tables}, tuple(Problem(**note | {"changes": ()}) for note in notes)
            )
        except (zlib.error, ValueError, TypeError, KeyError) as error:
            raise StoreError("this study is damaged and can't be opened") from error
    return Study(id, pack, revision, labels[step] if step - 1 in labels else None, labels.get(step + 1))


@lru_cache(maxsize=64)
def _table(content: bytes) -> Table:
    """Goes by column name, so that work saved before the schema gained a column still opens."""
    saved = json.loads(zlib.decompress(content))
    records = (dict(zip(saved["columns"], row)) for row in saved["cells"])
    table = Table.of(saved["name"], records, saved["columns"], saved.get("format", 1))
    return replace(table, file=saved["file"], lines=tuple(saved["lines"]))
