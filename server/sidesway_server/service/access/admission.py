"""The bound on work in progress. Past it, a caller is told when to come back."""

import asyncio
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from weakref import WeakValueDictionary

from sidesway_server.faults import InvalidInput
from sidesway_server.service.settings import MIB, Settings, flag

# Light calls have this much room beyond the queue's, so that heavy ones cannot shut them out.
_RESERVE_BYTES = 64 * MIB
# A call that is alone may weigh this much however small the queue, or it could never run.
_LONE_MIB = 512
# How many requests of unannounced size one caller may be sending at once.
_BLIND_UPLOADS = 4


class Busy(Exception):
    """The queue is full."""


class Admission:
    """Streams are counted apart from calls, so that hours of IDA cannot shut out a stiffness call."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.in_progress = {"call": 0, "stream": 0}
        self.streams: Counter[str] = Counter()
        self.request_bytes = 0
        self.idle = asyncio.Event()
        self.idle.set()
        self._uploads: WeakValueDictionary[str | None, asyncio.Semaphore] = WeakValueDictionary()

    @contextmanager
    def place(self, kind: str, caller: str | None) -> Iterator["Place"]:
        """Holds a place. On a server without authentication `caller` is None, and has no limit of its own."""
        name, own = f"max_{kind}s", Counter([caller] if caller and kind == "stream" else [])
        if self.in_progress[kind] >= getattr(self.settings, name):
            raise Busy(f"The server has {self.in_progress[kind]} {kind}s in progress, its limit ({flag(name)}).")
        if caller and own and self.streams[caller] >= self.settings.max_streams_per_caller:
            limit = flag("max_streams_per_caller")
            raise Busy(f"Caller {caller} has {self.streams[caller]} streams in progress, its limit ({limit}).")
        place = Place(self, self._uploads.setdefault(caller, asyncio.Semaphore(_BLIND_UPLOADS)))
        self.in_progress[kind] += 1
        self.streams = self.streams + own
        self.idle.clear()
        try:
            yield place
        finally:
            self.request_bytes -= place.weight
            self.in_progress[kind] -= 1
            self.streams = self.streams - own
            if not any(self.in_progress.values()):
                self.idle.set()


class Place:
    """One call's part of the queue."""

    def __init__(self, admission: Admission, blind_uploads: asyncio.Semaphore) -> None:
        self._admission = admission
        self.blind_uploads = blind_uploads
        self.weight = 0

    def weigh(self, weight: int) -> None:
        """Raises Busy if there is no room for the call at its new weight."""
        admission = self._admission
        if weight > (heaviest := max(admission.settings.max_queue_mib, _LONE_MIB)) * MIB:
            raise InvalidInput(
                "request",
                f"The call weighs {weight // MIB:,} MiB, and the limit is {heaviest:,} MiB ({flag('max_queue_mib')}): "
                "send fewer records, draw fewer models, or analyse a smaller frame.",
            )
        others = admission.request_bytes - self.weight
        most = admission.settings.max_queue_mib * MIB + (_RESERVE_BYTES if weight <= MIB else 0)
        if weight > self.weight and others and others + weight > most:
            raise Busy(f"The server holds as many records and frames as it may ({flag('max_queue_mib')}).")
        self.weight, admission.request_bytes = weight, others + weight
