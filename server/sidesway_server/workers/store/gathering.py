"""Requests that are made one by one, and served together."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable, Sequence
from typing import Generic, TypeVar

T = TypeVar("T")
R = TypeVar("R")

_MOST_AT_ONCE = 256


class Gathering(Generic[T, R]):
    """Nothing waits for company: a group is what was asked in one turn of the loop, or while the last was served."""

    def __init__(self, serve: Callable[[Sequence[T]], Awaitable[Sequence[R]]]) -> None:
        self._serve = serve
        self._waiting: deque[tuple[T, asyncio.Future[R]]] = deque()
        self._serving: asyncio.Task[None] | None = None

    def ask(self, request: T) -> asyncio.Future[R]:
        """It is served even if the answer is cancelled."""
        answer = asyncio.get_running_loop().create_future()
        self._waiting.append((request, answer))
        if not self._serving or self._serving.done():
            self._serving = asyncio.create_task(self._serve_all())
        return answer

    async def finish(self) -> None:
        if self._serving:
            await asyncio.wait([self._serving])

    async def _serve_all(self) -> None:
        while self._waiting:
            group = [self._waiting.popleft() for _ in range(min(len(self._waiting), _MOST_AT_ONCE))]
            results = await self._serve([request for request, _ in group])
            for (_, answer), result in zip(group, results, strict=True):
                if not answer.done():
                    answer.set_result(result)
