"""Finished runs, kept by content. A store that is damaged or out of reach costs time, never a result."""

import asyncio
import hashlib
import logging
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

from sidesway.v1.history_pb2 import OUTCOME_FAILED, RunResult
from sidesway_server.workers.store.gathering import Gathering
from sidesway_server.workers.tally import Tally

_log = logging.getLogger(__name__)
_SEAL_BYTES = 16
# A store that has failed is left alone for a while, so that its timeouts are not paid on every run.
_REST_S = 5.0
_PATIENCE_S = 10.0
REDIS_SCHEMES = ("redis://", "rediss://", "unix://")


class Shelf(Protocol):
    """Bytes by key, bounded in size. Any method may fail."""

    async def get(self, keys: Sequence[bytes]) -> Sequence[bytes | None]: ...

    async def put(self, entries: Sequence[tuple[bytes, bytes]]) -> None: ...

    async def close(self) -> None: ...


def open_shelf(place: str, most_bytes: int) -> Shelf:
    """`place` is a Redis URL, a folder for SQLite, or empty for the user's cache."""
    if place.startswith(REDIS_SCHEMES):
        from sidesway_server.workers.store.redis_shelf import RedisShelf

        return RedisShelf(place, most_bytes)
    from platformdirs import user_cache_path

    from sidesway_server.workers.store.sqlite_shelf import SqliteShelf

    return SqliteShelf(Path(place).expanduser() if place else user_cache_path("sidesway"), most_bytes)


class Store:
    """Runs are read and written one by one, and those that come together share one journey to the shelf."""

    def __init__(self, shelf: Shelf, tally: Tally) -> None:
        self._shelf = shelf
        self._tally = tally
        self._resting_until = 0.0
        self._reads = Gathering(self._read)
        self._writes = Gathering(self._write)

    async def get(self, key: bytes) -> RunResult | None:
        value = await self._reads.ask(key)
        if value is not None and value[:_SEAL_BYTES] != _seal(key, value[_SEAL_BYTES:]):
            self._tally.store_errors += 1
            value = None
        self._tally.store_lookups["miss" if value is None else "hit"] += 1
        return None if value is None else RunResult.FromString(value[_SEAL_BYTES:])

    async def put(self, key: bytes, result: RunResult) -> None:
        """A run that has finished is kept even if its caller has just gone."""
        if result.outcome != OUTCOME_FAILED:
            content = result.SerializeToString()
            await self._writes.ask((key, _seal(key, content) + content))

    async def close(self) -> None:
        try:
            async with asyncio.timeout(_PATIENCE_S):
                await self._reads.finish()
                await self._writes.finish()
                await self._shelf.close()
        except Exception as error:
            self._rest(error)

    async def _read(self, keys: Sequence[bytes]) -> Sequence[bytes | None]:
        if time.monotonic() >= self._resting_until:
            try:
                async with asyncio.timeout(_PATIENCE_S):
                    return await self._shelf.get(keys)
            except Exception as error:
                self._rest(error)
        return [None] * len(keys)

    async def _write(self, entries: Sequence[tuple[bytes, bytes]]) -> list[None]:
        if time.monotonic() >= self._resting_until:
            try:
                async with asyncio.timeout(_PATIENCE_S):
                    await self._shelf.put(entries)
            except Exception as error:
                self._rest(error)
        return [None] * len(entries)

    def _rest(self, error: Exception) -> None:
        self._tally.store_errors += 1
        if time.monotonic() >= self._resting_until:
            _log.warning("store failed; going on without it", extra={"error": f"{type(error).__name__}: {error}"})
        self._resting_until = time.monotonic() + _REST_S


def _seal(key: bytes, content: bytes) -> bytes:
    """Neither SQLite nor protobuf notices a changed digit, or a value under the wrong key. This does."""
    return hashlib.sha256(key + content).digest()[:_SEAL_BYTES]
