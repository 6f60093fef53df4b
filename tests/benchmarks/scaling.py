"""One IDA on up to 1,000 workers: the real tracing, batches and turns on a simulated clock, fed with measured times.

Measured: every run of an IDA of the seven-storey frame on the compiled engine; the processor time that a run costs the
server; and what a batch costs the server and Dask's scheduler, each of which does one thing at a time. A batch that
needs a record which its worker lacks is handled twice. Larger sets repeat the measured records. A run made ahead of
turn at an intensity that was not measured takes the time and outcome of the nearest that was. The network is taken as
free, and the IDA's start and summary are left out.
"""

import asyncio
import selectors
import tempfile
from dataclasses import dataclass, replace
from time import process_time

import sidesway
from sidesway.v1.history_pb2 import RunSettings
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.history import run_history
from sidesway_server.formulas.hunt_and_fill import HuntAndFill
from sidesway_server.model.motion import resolve_motion
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.procedures.ida.intensity import MeasuredRecord
from sidesway_server.procedures.ida.tracing import Hunt, Trace, trace_records
from sidesway_server.workers.batches import RunQueue
from sidesway_server.workers.jobs import LONGEST_BATCH_S, Answer, Job
from sidesway_server.workers.pool import Pool
from sidesway_server.workers.tally import Tally
from studies.command import spread
from tests.benchmarks.served import FRAME, timed_ida
from tests.benchmarks.timing import timed
from tests.support.jobs import small_frame, suite
from tests.support.processes import Cluster, Server


@dataclass(frozen=True)
class Measurements:
    rule: HuntAndFill
    records: list[MeasuredRecord]
    # By record's name, then by intensity: the result and its seconds.
    runs: dict[str, dict[float, tuple[sidesway.RunResult, float]]]
    server_run_s: float
    server_batch_s: float
    scheduler_batch_s: float
    slowing: float = 1.0


class Clock(selectors.DefaultSelector):
    """Skips the time for which an event loop would sleep. It stands still while the loop computes."""

    now = 0.0

    def select(self, timeout=None):
        self.now += timeout
        return []


class SimulatedCluster:
    """A Backend whose jobs are a record's index and a number of seconds."""

    def __init__(self, size, measured, clock):
        self.size, self._measured, self._clock = size, measured, clock
        self._scheduler, self._free = asyncio.Lock(), asyncio.Queue()
        for _ in range(size):
            self._free.put_nowait(set())

    async def warm_up(self, *, everywhere):
        return True

    async def _handle(self):
        self._clock.now += self._measured.server_batch_s
        async with self._scheduler:
            await asyncio.sleep(self._measured.scheduler_batch_s)

    async def execute(self, batch, *, urgent):
        await self._handle()
        kept, needed, answers = await self._free.get(), {job.call[0] for job in batch.jobs}, []
        if not needed <= kept:
            await self._handle()
            kept |= needed
        for job in batch.jobs:
            if sum(answer.seconds for answer in answers) <= LONGEST_BATCH_S:
                answers.append(Answer(b"", job.call[1]))
        await asyncio.sleep(sum(answer.seconds for answer in answers))
        self._free.put_nowait(kept)
        return answers


def batch_costs():
    """One record is traced a run at a time, so each is a batch. The server's share includes that run's own cost."""
    with Cluster(1) as cluster, Server(f"--dask={cluster.address}", "--no-store") as server:
        ida = timed_ida(server, small_frame(), suite(1), [cluster.scheduler], hunt_and_fill={"max_runs": 100})
    return [seconds / ida.result.runs for seconds in ida.processor_s]


def measure(count):
    frame, records = sidesway.load_frame(FRAME), sidesway.load_records("p695")
    with tempfile.TemporaryDirectory() as folder, Server("--workers=2", f"--store={folder}") as server:
        ida = timed_ida(server, frame, records)
    model, settings = resolve_frame(frame, Notes(), nonlinear=True), RunSettings(floor_accelerations=False)
    measured = [MeasuredRecord(each.name, resolve_motion(each, ""), 1.0) for each in spread(records, count)]
    curves = {curve.record: curve for curve in ida.result.curves}
    run_history(model, measured[0].motion, 0.1, settings, Engine.COMPILED)
    runs = {
        record.name: {
            run.sa_g: timed(run_history, model, record.motion, run.scale, settings, Engine.COMPILED, clock=process_time)
            for run in curves[record.name].runs
        }
        for record in measured
    }
    used, run_s = ida.result.hunt_and_fill, ida.processor_s[0] / ida.result.runs
    rule = HuntAndFill(used.first_sa_g, used.step_g, used.step_increase_g, used.resolution, used.max_runs, hurries=True)
    return Measurements(rule, measured, runs, run_s, *batch_costs())


def simulate(measured, count, size):
    """The seconds of the runs in the IDA's result, over the IDA's."""
    clock = Clock()
    pool = Pool(SimulatedCluster(size, measured, clock), None, Tally(), remote=True)
    workers = pool.for_caller()
    queue = workers._queues[Engine.COMPILED] = RunQueue(pool, None, Engine.COMPILED)
    records = [replace(measured.records[index % len(measured.records)]) for index in range(count)]
    traces = [Trace(index, record, Hunt(measured.rule)) for index, record in enumerate(records)]

    async def run(record, level):
        known = measured.runs[record.name]
        result, seconds = known[min(known, key=lambda other: abs(other - level))]
        await queue.execute(Job((id(record), measured.slowing * seconds)))
        clock.now += measured.server_run_s
        return result

    async def ida():
        async for _ in trace_records(traces, run, workers):
            pass
        return clock.now

    with asyncio.Runner(loop_factory=lambda: asyncio.SelectorEventLoop(clock)) as runner:
        runner.get_loop().time = lambda: clock.now
        duration = runner.run(ida())
    assert all(trace.accepted.keys() == measured.runs[trace.record.name].keys() for trace in traces)
    work = sum(seconds for record in records for _, seconds in measured.runs[record.name].values())
    return measured.slowing * work / duration


def main(real=11, sets=(44, 440), workers=(4, 10, 32, 100, 1000)):
    measured = measure(real)
    times = [seconds for known in measured.runs.values() for _, seconds in known.values()]
    mean = sum(times) / len(times)
    print(
        f"{len(times)} runs of {real} records take {1e3 * mean:.1f} ms on average. Each costs the server "
        f"{1e3 * measured.server_run_s:.2f} ms, so it can keep {mean / measured.server_run_s:.0f} local workers "
        f"busy. On Dask a batch costs it {1e3 * measured.server_batch_s:.1f} ms more, and the scheduler "
        f"{1e3 * measured.scheduler_batch_s:.1f} ms.\n\nThe workers that one IDA keeps busy on Dask, on average:\n"
    )
    print(f"| Mean run | Records | {' | '.join(f'of {size:,}' for size in workers)} |")
    print("|---" * (2 + len(workers)) + "|")
    for slowing in (1, 40):
        for count in sets:
            cells = (f"{simulate(replace(measured, slowing=slowing), count, size):.0f}" for size in workers)
            print(f"| {slowing * mean:.3g} s | {count:,} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
