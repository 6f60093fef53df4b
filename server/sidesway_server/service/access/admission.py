"""The bound on work in progress. Past it, a caller is told when to come back."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sidesway_server.service.settings import MIB, Settings, flag


class Busy(Exception):
    """The queue is full."""


class Admission:
    """Streams are counted apart from calls, so that hours of IDA cannot shut out a stiffness call."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.in_progress = {"call": 0, "stream": 0}
        self.request_bytes = 0
        self.idle = asyncio.Event()
        self.idle.set()

    @contextmanager
    def place(self, kind: str) -> Iterator[Callable[[int], None]]:
        """Holds a place. Yields the function to be told the request's size, as soon as that is known."""
        name = f"max_{kind}s"
        if self.in_progress[kind] >= getattr(self._settings, name):
            raise Busy(f"The server has {self.in_progress[kind]} {kind}s in progress, its limit ({flag(name)}).")
        held = 0

        def weigh(size: int) -> None:
            nonlocal held
            others, most = self.request_bytes - held, self._settings.max_queue_mib * MIB
            # Small requests always fit, since their number is bounded; so does one alone, or it could never run.
            if size > max(held, MIB) and others and others + size > most:
                raise Busy(f"The server holds as many records as it may ({flag('max_queue_mib')}).")
            held, self.request_bytes = size, others + size

        self.in_progress[kind] += 1
        self.idle.clear()
        try:
            yield weigh
        finally:
            self.request_bytes -= held
            self.in_progress[kind] -= 1
            if not any(self.in_progress.values()):
                self.idle.set()
