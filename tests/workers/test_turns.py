import asyncio
from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from sidesway_server.workers.turns import MOST_OVERTAKES, Turns


async def settle():
    for _ in range(5):
        await asyncio.sleep(0)


class Jobs:
    """Jobs that hold their place until they are told to end."""

    def __init__(self, places):
        self.places = places
        self.turns = Turns(lambda: self.places)
        self.order, self.running, self.tasks = [], [], []

    async def add(self, caller, count=1, urgent=False):
        async def job():
            async with self.turns.turn(caller, urgent=urgent):
                entry = caller, asyncio.Event()
                self.order.append(caller)
                self.running.append(entry)
                try:
                    await entry[1].wait()
                finally:
                    self.running.remove(entry)

        self.tasks += [asyncio.create_task(job()) for _ in range(count)]
        await settle()

    async def end_oldest(self, count=1):
        for _ in range(count):
            self.running[0][1].set()
            await settle()


def test_a_short_call_goes_before_waiting_runs():
    async def scenario():
        jobs = Jobs(1)
        await jobs.add("ida", 5)
        await jobs.add("stiffness", urgent=True)
        await jobs.end_oldest(2)
        return jobs.order

    assert asyncio.run(scenario()) == ["ida", "stiffness", "ida"]


def test_a_late_ida_gets_half_of_the_workers_however_long_the_first_one_s_queue():
    async def scenario():
        jobs = Jobs(4)
        await jobs.add("first", 100)
        await jobs.add("second", 10)
        await jobs.end_oldest(4)
        return Counter(caller for caller, _ in jobs.running)

    assert asyncio.run(scenario()) == {"first": 2, "second": 2}


def test_callers_take_turns_at_one_worker():
    async def scenario():
        jobs = Jobs(1)
        for caller in "abc":
            await jobs.add(caller, 4)
        await jobs.end_oldest(6)
        return "".join(jobs.order)

    assert asyncio.run(scenario()) == "aabcabc"


def test_a_flood_of_short_calls_does_not_stop_an_ida():
    async def scenario():
        jobs = Jobs(1)
        await jobs.add("ida", 2)
        await jobs.add("short", 2 * MOST_OVERTAKES, urgent=True)
        await jobs.end_oldest(MOST_OVERTAKES + 2)
        return jobs.order

    assert asyncio.run(scenario()) == ["ida", *["short"] * MOST_OVERTAKES, "ida", "short"]


def test_new_workers_are_used_at_once():
    async def scenario():
        jobs = Jobs(1)
        await jobs.add("ida", 5)
        jobs.places = 3
        jobs.turns.grant()
        await settle()
        return len(jobs.running)

    assert asyncio.run(scenario()) == 3


@given(st.lists(st.tuples(st.sampled_from(["run", "call", "end", "cancel", "both"]), st.integers(0, 20)), max_size=60))
def test_no_place_is_lost_or_given_twice_whatever_is_cancelled(steps):
    async def scenario():
        jobs = Jobs(2)
        for action, number in steps:
            if action in ("run", "call"):
                await jobs.add(number % 3, urgent=action == "call")
            if action in ("end", "both") and jobs.running:
                jobs.running[0][1].set()
                # Just long enough for the place to be granted, but not taken up.
                await asyncio.sleep(0)
            if action in ("cancel", "both") and (alive := [task for task in jobs.tasks if not task.done()]):
                alive[number % len(alive)].cancel()
            await settle()
            alive = sum(not task.done() for task in jobs.tasks)
            assert len(jobs.running) == jobs.turns.busy == min(2, alive)
            assert sum(jobs.turns.waiting.values()) == alive - jobs.turns.busy

    asyncio.run(scenario())


def test_callers_share_one_worker_by_time_whatever_their_streams_and_batches():
    async def scenario():
        turns, had = Turns(lambda: 1), Counter()

        async def stream(caller, seconds):
            while had.total() < 100:
                async with turns.turn(caller, urgent=False):
                    await asyncio.sleep(0)
                    turns.charge(caller, seconds)
                    had[caller] += seconds

        await asyncio.gather(*(stream("many", 0.3) for _ in range(10)), *(stream("one", 0.05) for _ in range(2)))
        assert turns.callers == 0
        return had["many"] / had["one"]

    assert 0.9 < asyncio.run(scenario()) < 1.1


def test_only_one_call_at_a_time_gets_the_spare_place_and_only_behind_runs():
    async def scenario():
        jobs = Jobs(1)
        jobs.turns = Turns(lambda: 1, spare_after=0.0)
        await jobs.add("ida", 2)
        await jobs.add("short", 3, urgent=True)
        states = [[caller for caller, _ in jobs.running]]
        await jobs.end_oldest()
        return [*states, [caller for caller, _ in jobs.running]]

    assert asyncio.run(scenario()) == [["ida", "short"], ["short"]]
