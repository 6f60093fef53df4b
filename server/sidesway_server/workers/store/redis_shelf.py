"""The store in Redis, for replicas to share."""

from collections.abc import Sequence
from typing import Any

from redis.asyncio import BlockingConnectionPool, Redis
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff

_PREFIX = b"sidesway:run:"
# The keys in the order in which they were written, and the bytes that they take in all.
_ORDER = b"sidesway:runs:order"
_TOTAL = b"sidesway:runs:bytes"
_KEEP_S = 30 * 24 * 3600
# What Redis spends on an entry beside its value, roughly.
_OVERHEAD_BYTES = 200
_TIMEOUT_S = 2.0
# One script, so that replicas which write at once keep the total right.
_PUT = """
local order, total, overhead, keep, most = KEYS[1], KEYS[2], ARGV[1], ARGV[2], tonumber(ARGV[3])
if redis.call('EXISTS', order) == 0 then redis.call('DEL', total) end
for i = 3, #KEYS do
  local value = ARGV[i + 1]
  if not redis.call('SET', KEYS[i], value, 'EX', keep, 'GET') then
    local size = #value + overhead
    redis.call('RPUSH', order, size .. ' ' .. KEYS[i])
    local used = redis.call('INCRBY', total, size)
    while used > most do
      local oldest = redis.call('LPOP', order)
      if not oldest then break end
      local bytes, key = string.match(oldest, '(%d+) (.*)')
      redis.call('DEL', key)
      used = redis.call('DECRBY', total, bytes)
    end
  end
end
redis.call('EXPIRE', order, keep)
redis.call('EXPIRE', total, keep)
"""


class RedisShelf:
    """Drops the oldest runs when it is full, and any run after 30 days."""

    def __init__(self, url: str, most_bytes: int) -> None:
        self._most_bytes = most_bytes
        connections = BlockingConnectionPool.from_url(
            url,
            max_connections=8,
            socket_timeout=_TIMEOUT_S,
            socket_connect_timeout=_TIMEOUT_S,
            # Once more, for a connection that went stale while idle.
            retry=Retry(NoBackoff(), 1),
        )
        self._redis: Any = Redis.from_pool(connections)
        self._put = self._redis.register_script(_PUT)

    async def get(self, keys: Sequence[bytes]) -> list[bytes | None]:
        values: list[bytes | None] = await self._redis.mget([_name(key) for key in keys])
        return values

    async def put(self, entries: Sequence[tuple[bytes, bytes]]) -> None:
        names, values = [_name(key) for key, _ in entries], [value for _, value in entries]
        await self._put([_ORDER, _TOTAL, *names], [_OVERHEAD_BYTES, _KEEP_S, self._most_bytes, *values])

    async def close(self) -> None:
        await self._redis.aclose()


def _name(key: bytes) -> bytes:
    return _PREFIX + key.hex().encode()
