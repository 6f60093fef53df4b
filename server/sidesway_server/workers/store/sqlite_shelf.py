"""The store in an SQLite file, which several servers on one machine may share."""

import asyncio
import logging
import sqlite3
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
_log = logging.getLogger(__name__)
FILE_NAME = "runs.sqlite"
# Reading a run marks it as used no more often than this, so that most reads write nothing.
_FRESH_S = 3600.0
_SCHEMA = """
    PRAGMA synchronous = OFF;
    PRAGMA journal_mode = TRUNCATE;
    CREATE TABLE IF NOT EXISTS runs (key BLOB PRIMARY KEY, value BLOB NOT NULL, used REAL NOT NULL);
    CREATE INDEX IF NOT EXISTS runs_by_use ON runs (used);
"""


class SqliteShelf:
    """Drops the runs least recently used when it is full, and starts afresh when the file is damaged.

    It keeps no write-ahead log: that needs shared memory, which network home folders lack, and which kills the process
    by SIGBUS when its file is cut short.
    """

    def __init__(self, folder: Path, most_bytes: int) -> None:
        self._path = folder / FILE_NAME
        self._most_bytes = most_bytes
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="store")
        self._database: sqlite3.Connection | None = None

    async def get(self, keys: Sequence[bytes]) -> list[bytes | None]:
        def read(database: sqlite3.Connection) -> list[bytes | None]:
            now, query = time.time(), f"SELECT key, value, used FROM runs WHERE key IN ({','.join('?' * len(keys))})"
            rows = database.execute(query, keys).fetchall()
            if stale := [(now, key) for key, _, used in rows if used < now - _FRESH_S]:
                database.executemany("UPDATE runs SET used = ? WHERE key = ?", stale)
            found = {key: value for key, value, _ in rows if isinstance(value, bytes)}
            return [found.get(key) for key in keys]

        return await asyncio.wrap_future(self._thread.submit(self._attempt, read))

    async def put(self, entries: Sequence[tuple[bytes, bytes]]) -> None:
        def write(database: sqlite3.Connection) -> None:
            rows = [(key, value, time.time()) for key, value in entries]
            database.executemany("INSERT OR REPLACE INTO runs VALUES (?, ?, ?)", rows)
            while _bytes_in_use(database) > self._most_bytes:
                oldest = "SELECT rowid FROM runs ORDER BY used LIMIT 32"
                if not database.execute(f"DELETE FROM runs WHERE rowid IN ({oldest})").rowcount:
                    break

        await asyncio.wrap_future(self._thread.submit(self._attempt, write))

    async def close(self) -> None:
        await asyncio.wrap_future(self._thread.submit(self._disconnect))
        self._thread.shutdown(wait=False)

    def _attempt(self, action: Callable[[sqlite3.Connection], T]) -> T:
        try:
            return self._transact(action)
        except sqlite3.DatabaseError as error:
            self._disconnect()
            if error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                raise
        # A new connection is enough if another server has replaced the file, or the user has emptied the cache.
        try:
            return self._transact(action)
        except sqlite3.DatabaseError as error:
            self._disconnect()
            if error.sqlite_errorcode & 0xFF not in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                raise
        _log.warning("store damaged; starting a new one", extra={"path": str(self._path)})
        self._path.unlink(missing_ok=True)
        self._path.with_name(f"{FILE_NAME}-journal").unlink(missing_ok=True)
        return self._transact(action)

    def _transact(self, action: Callable[[sqlite3.Connection], T]) -> T:
        if self._database is None:
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._database = sqlite3.connect(self._path, timeout=2)
            self._database.executescript(_SCHEMA)
        with self._database:
            return action(self._database)

    def _disconnect(self) -> None:
        if self._database is not None:
            self._database.close()
            self._database = None


def _bytes_in_use(database: sqlite3.Connection) -> int:
    pages, free, size = (
        int(database.execute(f"PRAGMA {name}").fetchone()[0]) for name in ("page_count", "freelist_count", "page_size")
    )
    return (pages - free) * size
