"""Oscillators under many records: in a thread when that is quick, and otherwise spread over the workers."""

import asyncio
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from sidesway_server.model.motion import Motion
from sidesway_server.workers.interface import Workers

R = TypeVar("R")

# Samples times periods that take about a tenth of a second. Less is not worth the journey to a worker.
_BATCH = 2_000_000
# What an oscillator costs before its first sample, in samples.
_OVERHEAD = 2000


def _batches(motions: Sequence[Motion], periods: int) -> Iterator[Sequence[Motion]]:
    first = cost = 0
    for index, motion in enumerate(motions):
        own = (len(motion.accelerations) + _OVERHEAD) * periods
        if index > first and cost + own > _BATCH:
            yield motions[first:index]
            first, cost = index, 0
        cost += own
    yield motions[first:]


def _apply(function: Callable[..., R], motions: Sequence[Motion], *args: Any) -> list[R]:
    return [function(motion, *args) for motion in motions]


async def for_each_motion(
    function: Callable[..., R], motions: Sequence[Motion], periods: Sequence[float], workers: Workers, *args: Any
) -> list[R]:
    """`function(motion, periods, *args)` of each motion. It must be a module-level function."""
    if sum(len(motion.accelerations) + _OVERHEAD for motion in motions) * len(periods) <= _BATCH:
        return await asyncio.to_thread(_apply, function, motions, periods, *args)
    waiting, done = enumerate(_batches(motions, len(periods))), dict[int, list[R]]()

    async def work() -> None:
        for index, batch in waiting:
            done[index] = await workers.call(_apply, function, batch, periods, *args)

    try:
        async with asyncio.TaskGroup() as group:
            for _ in range(min(workers.size, len(motions))):
                group.create_task(work())
    except ExceptionGroup as failures:
        raise failures.exceptions[0] from None
    return [result for index in sorted(done) for result in done[index]]
