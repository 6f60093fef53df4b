"""Workers whose time histories follow a formula, for outcomes and timings that a real frame cannot give at will."""

import asyncio
import random
from contextlib import aclosing

from sidesway.v1 import history_pb2
from sidesway.v1.history_pb2 import RunResult
from sidesway_server.engine.choice import Engine


def completed(drift, **fields):
    return RunResult(outcome=history_pb2.OUTCOME_COMPLETED, peak_drift_ratio=drift, peak_drift_ratios=[drift], **fields)


def collapsed():
    return RunResult(outcome=history_pb2.OUTCOME_COLLAPSED, peak_drift_ratio=0.1, peak_drift_ratios=[0.1])


def stalled(drift):
    return RunResult(outcome=history_pb2.OUTCOME_NOT_CONVERGED, peak_drift_ratio=drift, peak_drift_ratios=[drift])


def failed():
    return RunResult(outcome=history_pb2.OUTCOME_FAILED, reason="The worker died.")


class ScriptedWorkers:
    """`respond` takes the model, the motion and the scale. Runs end in an order that depends on `seed`."""

    engine = Engine.OPENSEES

    def __init__(self, respond, size=1, seed=0):
        self.size, self.started, self.running = size, 0, 0
        self._respond, self._random = respond, random.Random(seed)

    @property
    def room(self):
        return 2 * self.size

    async def opensees_trouble(self):
        return None

    async def is_compiling(self):
        return False

    async def call(self, function, /, *args, **kwargs):
        return function(*args, **kwargs)

    async def run(self, model, motion, scale, settings, engine=None):
        self.started += 1
        self.running += 1
        try:
            for _ in range(self._random.randrange(1, 30)):
                await asyncio.sleep(0)
            return self._respond(model, motion, scale)
        finally:
            self.running -= 1


def events_of(stream):
    async def collect():
        async with aclosing(stream):
            return [event async for event in stream]

    return asyncio.run(collect())
