"""The store in Redis, for replicas to share."""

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
local size = #ARGV[1] + ARGV[2]
if redis.call('EXISTS', KEYS[2]) == 0 then redis.call('DEL', KEYS[3]) end
if not redis.call('SET', KEYS[1], ARGV[1], 'EX', ARGV[3], 'GET') then
  redis.call('RPUSH', KEYS[2], size .. ' ' .. KEYS[1])
  local total = redis.call('INCRBY', KEYS[3], size)
  while total > tonumber(ARGV[4]) do
    local oldest = redis.call('LPOP', KEYS[2])
    if not oldest then break end
    local bytes, key = string.match(oldest, '(%d+) (.*)')
    redis.call('DEL', key)
    total = redis.call('DECRBY', KEYS[3], bytes)
  end
end
redis.call('EXPIRE', KEYS[2], ARGV[3])
redis.call('EXPIRE', KEYS[3], ARGV[3])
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

    async def get(self, key: bytes) -> bytes | None:
        value: bytes | None = await self._redis.get(_name(key))
        return value

    async def put(self, key: bytes, value: bytes) -> None:
        await self._put([_name(key), _ORDER, _TOTAL], [value, _OVERHEAD_BYTES, _KEEP_S, self._most_bytes])

    async def close(self) -> None:
        await self._redis.aclose()


def _name(key: bytes) -> bytes:
    return _PREFIX + key.hex().encode()
