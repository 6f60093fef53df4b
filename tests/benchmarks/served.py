"""What the benchmarks share: a frame, records, a warm IDA on the compiled engine, and what it costs each process."""

from dataclasses import dataclass
from pathlib import Path
from time import perf_counter

import psutil

import sidesway
from studies.command import spread
from tests.support.jobs import suite

FRAME = Path(__file__).parent.parent / "frames" / "seven-storey-hinges.yaml"
COMPILED = {"engine": "compiled", "check_runs": 0}


def records_spread_over_the_set(count):
    return spread(sidesway.load_records("p695"), count)


@dataclass(frozen=True)
class Timed:
    """`seconds` is for the whole call. The rest is from its start event to its last curve, when the runs are made."""

    result: sidesway.IdaResult
    seconds: float
    tracing_s: float
    # The time for which workers were inside a run, and the processor time of the server, then of any others asked for.
    run_s: float
    processor_s: list[float]


def timed_ida(server, frame, records, others=(), **options):
    """Once every worker has loaded the engine and done a run."""
    processes, marks = [psutil.Process(each.pid) for each in (server.process, *others)], []
    curves = iter(range(len(records), 0, -1))

    def mark(event):
        if event.HasField("start") or (event.HasField("curve") and next(curves) == 1):
            marks.append([perf_counter(), *(sum(process.cpu_times()[:2]) for process in processes)])

    with server.connect() as client:
        client.ida(frame, suite(8), levels_g=[0.01, 0.02], **COMPILED)
        run_s, began = server.metric("run_seconds_total"), perf_counter()
        result = client.ida(frame, records, on_event=mark, **COMPILED | options)
        seconds = perf_counter() - began
    tracing_s, *processor_s = (last - first for first, last in zip(*marks, strict=True))
    return Timed(result, seconds, tracing_s, server.metric("run_seconds_total") - run_s, processor_s)
