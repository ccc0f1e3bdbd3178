"""The finished runs of a batch, kept on disk until it ends, so that an interrupted one can resume."""

import sqlite3
import time
from contextlib import suppress

from engine.saved.store import data_folder

KEPT_DAYS = 30
LOCK_SECONDS = 2
_SCHEMA = """
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
CREATE TABLE IF NOT EXISTS runs (batch TEXT, run TEXT, result TEXT, saved REAL, PRIMARY KEY (batch, run));
"""


class Journal:
    """Only a shortcut: if the file can't be used, the batch runs all the same."""

    def __init__(self, batch: str) -> None:
        self._batch = batch
        self._db: sqlite3.Connection | None = None
        with suppress(sqlite3.Error, OSError, RuntimeError):
            data_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
            self._db = sqlite3.connect(data_folder() / "runs.sqlite", LOCK_SECONDS, isolation_level=None)
            self._db.executescript(_SCHEMA)
        self._execute("DELETE FROM runs WHERE saved < ?", time.time() - KEPT_DAYS * 86_400)

    def _execute(self, statement: str, *values: object) -> list[tuple[str]]:
        """After one failure it gives up, or a locked file would hold up every run."""
        try:
            return self._db.execute(statement, values).fetchall() if self._db else []
        except sqlite3.Error:
            self.close(finished=False)
            return []

    def get(self, run: str) -> str | None:
        rows = self._execute("SELECT result FROM runs WHERE batch = ? AND run = ?", self._batch, run)
        return rows[0][0] if rows else None

    def put(self, run: str, result: str) -> None:
        self._execute("REPLACE INTO runs VALUES (?, ?, ?, ?)", self._batch, run, result, time.time())

    def close(self, finished: bool) -> None:
        if finished:
            self._execute("DELETE FROM runs WHERE batch = ?", self._batch)
        if self._db:
            self._db.close()
        self._db = None
