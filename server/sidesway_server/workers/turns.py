"""Who gets the next free worker."""

import asyncio
from collections import Counter, deque
from collections.abc import AsyncIterator, Callable, Hashable
from contextlib import asynccontextmanager

# Short calls go first, but no more than this many in a row past a waiting run: a flood of them must not stop an IDA.
MOST_OVERTAKES = 50

_Lane = dict[Hashable, deque[asyncio.Future[None]]]


class Turns:
    """Urgent jobs go before the others. Among either kind, the caller that holds the fewest workers goes next.

    Of equals, runs go by who has had the least time. Once an urgent job has waited `spare_after` seconds behind runs
    alone, one gets a place over the number.
    """

    def __init__(self, places: Callable[[], int], spare_after: float | None = None) -> None:
        self._places = places
        self._spare_after = spare_after
        self._urgent: _Lane = {}
        self._ordinary: _Lane = {}
        self._held: Counter[Hashable] = Counter()
        # The callers with runs that wait or execute: how many, and the seconds that they have had over their share.
        self._present: Counter[Hashable] = Counter()
        self._debts: dict[Hashable, float] = {}
        self._overdue: set[asyncio.Future[None]] = set()
        self._urgent_busy = 0
        self._overtakes = 0
        self.busy = 0
        self.waiting = {True: 0, False: 0}

    @property
    def callers(self) -> int:
        """How many have runs."""
        return len(self._present)

    @asynccontextmanager
    async def turn(self, caller: Hashable, *, urgent: bool) -> AsyncIterator[None]:
        loop = asyncio.get_running_loop()
        granted, timer = loop.create_future(), None
        (self._urgent if urgent else self._ordinary).setdefault(caller, deque()).append(granted)
        self.waiting[urgent] += 1
        if not urgent:
            self._present[caller] += 1
        self.grant()
        if urgent and self._spare_after is not None and not granted.done():
            timer = loop.call_later(self._spare_after, self._lose_patience, granted)
        try:
            try:
                await granted
            finally:
                self.waiting[urgent] -= 1
                if timer:
                    timer.cancel()
                    self._overdue.discard(granted)
            yield
        finally:
            if not urgent and not _count_down(self._present, caller):
                self._debts.pop(caller, None)
            # A waiter can be cancelled after its place was granted, and must then give it back too.
            if not granted.cancelled():
                self.busy -= 1
                self._urgent_busy -= urgent
                _count_down(self._held, caller)
                self.grant()

    def charge(self, caller: Hashable, seconds: float) -> None:
        """Notes, within a turn, how long its runs took. That pays off as much of the other callers' debts."""
        if others := len(self._present) - 1:
            debt = self._debts.get(caller, 0.0) + seconds
            self._debts = {other: max(owed - seconds / others, 0.0) for other, owed in self._debts.items()}
            self._debts[caller] = debt

    def grant(self) -> None:
        """Hand out the free places."""
        while self.busy < self._places() and (self._urgent or self._ordinary):
            self._grant_one(bool(self._urgent) and (not self._ordinary or self._overtakes < MOST_OVERTAKES))
        while self._overdue and self._urgent and not self._urgent_busy:
            self._grant_one(urgent=True)

    def _lose_patience(self, granted: asyncio.Future[None]) -> None:
        self._overdue.add(granted)
        self.grant()

    def _grant_one(self, urgent: bool) -> None:
        lane, debts = (self._urgent, {}) if urgent else (self._ordinary, self._debts)
        # Of equals, min takes the first; a caller goes to the back after each turn.
        caller = min(lane, key=lambda each: (self._held[each], debts.get(each, 0.0)))
        queue = lane.pop(caller)
        granted = queue.popleft()
        if queue:
            lane[caller] = queue
        if not granted.cancelled():
            granted.set_result(None)
            self.busy += 1
            self._urgent_busy += urgent
            self._held[caller] += 1
            self._overtakes = self._overtakes + 1 if urgent and self._ordinary else 0


def _count_down(counts: Counter[Hashable], key: Hashable) -> int:
    counts[key] -= 1
    return counts[key] or counts.pop(key)
