"""One IDA on up to 1,000 workers: the real tracing and turns on a simulated clock, fed with measured times.

Measured: every run of an IDA of the seven-storey frame, and the CPU time that a run costs the server and Dask's
scheduler, each of which handles one run at a time. Larger sets repeat the measured records. A run made ahead of turn at
an intensity that was not measured takes the time and outcome of the nearest that was. The network is taken as free, and
the IDA's start and summary are left out.
"""

import asyncio
import selectors
from dataclasses import dataclass
from itertools import pairwise
from time import perf_counter, process_time

import psutil

import sidesway
from sidesway_server.formulas.hunt_and_fill import HuntAndFill
from sidesway_server.model.motion import resolve_motion
from sidesway_server.procedures.ida.intensity import MeasuredRecord
from sidesway_server.procedures.ida.tracing import Hunt, Trace, trace_records
from sidesway_server.workers.pace import Pace
from sidesway_server.workers.turns import Turns
from tests.benchmarks.hinge_frame import FRAME, records_spread_over_the_set
from tests.support.portals import portal
from tests.support.processes import Cluster, Server


@dataclass(frozen=True)
class Measurements:
    rule: HuntAndFill
    records: list[MeasuredRecord]
    # By record's name, then by intensity: the result and its seconds.
    runs: dict[str, dict[float, tuple[sidesway.RunResult, float]]]
    server_s: float
    scheduler_s: float


class NoGuesses(Hunt):
    def guesses(self, accepted, ahead):
        return {}


class Clock(selectors.DefaultSelector):
    """Skips the time for which an event loop would sleep. The time that it spends computing passes as it does."""

    skipped = 0.0

    def select(self, timeout=None):
        self.skipped += timeout
        return []

    def now(self):
        return self.skipped + process_time()


def handling_costs(records):
    """The CPU seconds that the server and the scheduler spend on a run, with runs so quick that they seldom idle."""
    with Cluster(2) as cluster, Server(f"--dask={cluster.address}", "--no-store") as server, server.connect() as client:
        server.wait_for("ready", workers=2)
        processes = [psutil.Process(process.pid) for process in (server.process, cluster.scheduler)]
        used = []

        def note(_):
            used.append([sum(process.cpu_times()[:2]) for process in processes])

        client.ida(portal(), records, levels_g=range(20, 50), on_run=note)
    return [(last - first) / (len(used) - 1) for first, last in zip(used[0], used[-1], strict=True)]


def measure(count):
    records, arrivals = records_spread_over_the_set(count), []

    def note(event):
        if event.WhichOneof("event") in ("start", "run"):
            arrivals.append((perf_counter(), event.run))

    # With one worker, the time between two runs' arrivals is that of the second.
    with sidesway.connect(workers=1, store=False) as client:
        ida = client.ida(sidesway.load_frame(FRAME), records, on_event=note)
    runs = {record.name: {} for record in records}
    for (before, _), (after, run) in pairwise(arrivals):
        runs[run.record][run.sa_g] = run.result, after - before
    used = ida.hunt_and_fill
    rule = HuntAndFill(used.first_sa_g, used.step_g, used.step_increase_g, used.resolution, used.max_runs, hurries=True)
    measured = [MeasuredRecord(record.name, resolve_motion(record, ""), 1.0) for record in records]
    return Measurements(rule, measured, runs, *handling_costs(records))


def simulate(measured, count, workers, plan=Hunt):
    """The IDA's seconds, and the seconds of the runs in its result."""
    clock, turns, pace, scheduler = Clock(), Turns(lambda: workers), Pace(), asyncio.Lock()
    records = [measured.records[index % len(measured.records)] for index in range(count)]
    traces = [Trace(index, record, plan(measured.rule)) for index, record in enumerate(records)]

    async def run(record, level):
        known = measured.runs[record.name]
        result, seconds = known[min(known, key=lambda other: abs(other - level))]
        clock.skipped += measured.server_s
        async with scheduler:
            await asyncio.sleep(measured.scheduler_s)
        async with turns.turn(None, urgent=False):
            await asyncio.sleep(seconds)
        pace.note(seconds)
        return result

    async def ida():
        began = clock.now()
        async for _ in trace_records(traces, run, lambda: min(workers, pace.workers())):
            pass
        return clock.now() - began

    loop = asyncio.SelectorEventLoop(clock)
    loop.time = clock.now
    try:
        duration = loop.run_until_complete(ida())
    finally:
        loop.close()
    assert all(trace.accepted.keys() == measured.runs[trace.record.name].keys() for trace in traces)
    return duration, sum(seconds for record in records for _, seconds in measured.runs[record.name].values())


def slowed(measured, factor):
    runs = {
        name: {level: (result, factor * seconds) for level, (result, seconds) in known.items()}
        for name, known in measured.runs.items()
    }
    return Measurements(measured.rule, measured.records, runs, measured.server_s, measured.scheduler_s)


def main(real=11, sets=(44, 440, 1000), workers=(10, 44, 100, 440, 1000)):
    measured = measure(real)
    times = [seconds for known in measured.runs.values() for _, seconds in known.values()]
    mean = sum(times) / len(times)
    print(
        f"{len(times)} runs of {real} records take {mean:.2f} s on average and {max(times):.2f} s at most. Each costs "
        f"the server {1e3 * measured.server_s:.1f} ms and the scheduler {1e3 * measured.scheduler_s:.1f} ms.\n"
    )
    print("Speed-up over one worker, and in brackets without running ahead.\n")
    print(f"| Mean run | Records | {' | '.join(f'{size:,} workers' for size in workers)} |")
    print("|---" * (2 + len(workers)) + "|")
    for factor in (1, 100):
        runs = slowed(measured, factor)
        for count in sets:
            cells = []
            for size in workers:
                duration, work = simulate(runs, count, size)
                plain = f" ({work / simulate(runs, count, size, NoGuesses)[0]:.0f})" if size > count else ""
                cells.append(f"{work / duration:.0f}{plain}")
            print(f"| {factor * mean:.2f} s | {count:,} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
