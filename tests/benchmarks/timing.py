"""The one clock of the benchmarks."""

from statistics import median
from time import perf_counter

import psutil

# For figures that a busy host moves by more than their margin.
REPEATS = 5


def processor_time():
    """Of this process, its servers and their workers together."""
    family = [psutil.Process(), *psutil.Process().children(recursive=True)]
    return sum(sum(process.cpu_times()[:2]) for process in family)


def timed(function, *args, clock=perf_counter, **kwargs):
    """What a call returns, and how far `clock` moved meanwhile."""
    start = clock()
    return function(*args, **kwargs), clock() - start


def spread_of(values):
    ordered = sorted(values)
    return f"{median(ordered):.2f} ({ordered[0]:.2f} to {ordered[-1]:.2f})"
