"""IDA results as another program would give them: records, intensities and drifts, and nothing else."""

from sidesway.v1.history_pb2 import RunResult
from sidesway.v1.ida_pb2 import IdaCurve, IdaResult, IdaRun


def table(curves, **fields):
    """Each curve maps intensities to peak drifts, or to whole results."""

    def run(level, value):
        return IdaRun(sa_g=level, result=value if isinstance(value, RunResult) else RunResult(peak_drift_ratio=value))

    listed = [IdaCurve(record=f"r{n}", runs=[run(*each) for each in curve.items()]) for n, curve in enumerate(curves)]
    return IdaResult(curves=listed, **fields)


def straight(capacity, stop=None):
    """Straight up to 8 % drift at the capacity, so that `io` comes at a quarter of it. It may stop short of that."""
    if stop is not None and stop < capacity:
        return {capacity / 100: 0.0008, stop: 0.08 * stop / capacity}
    return {capacity / 100: 0.0008, capacity: 0.08, 1.01 * capacity: 0.1}


def stripes(levels, collapses, records):
    counts = dict(zip(levels, collapses, strict=True))
    return table([{level: 0.1 if n < counts[level] else 0.01 * level for level in levels} for n in range(records)])
