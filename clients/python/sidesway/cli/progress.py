"""The progress of long work, on standard error: a bar in a terminal, and an occasional line in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sidesway.cli import terminal
from sidesway.v1.behaviour_factor_pb2 import ComputeBehaviourFactorResponse
from sidesway.v1.ida_pb2 import RunIdaResponse
from sidesway.v1.uncertainty_pb2 import EstimateUncertaintyResponse

Advance = Callable[[float, float], None]
Event = RunIdaResponse | ComputeBehaviourFactorResponse | EstimateUncertaintyResponse

_SECONDS_BETWEEN_LINES = 10.0


@contextmanager
def progress(title: str) -> Iterator[Advance]:
    """Gives a function to call with the runs done and the runs expected."""
    # The pace counts from the first run's end: the wait before it, to compile or in a queue, does not come again.
    first_end, first_done = 0.0, 0.0

    def status(done: float, total: float) -> str:
        if not total:
            return "starting"
        text = f"{done:.0f} of about {total:.0f} runs"
        spent = time.monotonic() - first_end
        if not first_done < done < total or spent <= 2:
            return text
        return f"{text}, {_duration(spent * (total - done) / (done - first_done))} left"

    with (_bar if sys.stderr.isatty() else _lines)(title, status) as show:

        def advance(done: float, total: float) -> None:
            nonlocal first_end, first_done
            if not first_done:
                first_end, first_done = time.monotonic(), done
            show(done, total)

        yield advance


@contextmanager
def following(title: str) -> Iterator[Callable[[Event], None]]:
    """Gives the `on_event` of a stream of runs. Warnings that are known at its start are shown at once."""
    done = expected = budget = 0
    with progress(title) as advance:

        def on_event(event: Event) -> None:
            nonlocal done, expected, budget
            if event.HasField("start") and not expected:
                terminal.warn(event.start.warnings)
                expected, budget = event.start.runs, event.start.runs // max(event.start.records, 1)
            elif event.HasField("run"):
                done += 1
            elif isinstance(event, RunIdaResponse) and event.HasField("curve"):
                expected -= budget - len(event.curve.runs)
            advance(done, max(done, expected))

        yield on_event


@contextmanager
def _bar(title: str, status: Callable[[float, float], str]) -> Iterator[Advance]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn(title, markup=False), BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total, description=status(done, total))


@contextmanager
def _lines(title: str, status: Callable[[float, float], str]) -> Iterator[Advance]:
    last = time.monotonic()

    def advance(done: float, total: float) -> None:
        nonlocal last
        if time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            terminal.say(f"{title}: {status(done, total)}")

    yield advance


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
