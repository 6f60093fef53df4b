"""What the seismologists' formats share: a file is a list of traces, and a gap in the data starts a new one."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from sidesway.files.problems import OtherContent, Problem, quoted
from sidesway.files.records.channel import Channel

T = TypeVar("T")


def whole_traces(traces: Sequence[T], name: Callable[[T], str], read: Callable[[T], Channel]) -> list[Channel]:
    """The traces of acceleration, with a warning that names the others."""
    channels, others = [], {}
    pieces = Counter(map(name, traces))
    for trace in traces:
        try:
            channels.append(read(trace))
        except OtherContent as other:
            others[name(trace)] = other
            continue
        if (count := pieces[name(trace)]) > 1:
            cure = "Merge them, as with ObsPy's merge(), or keep the one with the shaking."
            raise Problem(f"the channel {quoted(name(trace))} is in {count} pieces, with gaps or overlaps. {cure}")
    if not channels:
        raise next(iter(others.values()), OtherContent("it holds no trace."))
    warnings = tuple(f"left out the trace {trace}: {other}" for trace, other in others.items())
    return [replace(channel, warnings=channel.warnings + warnings) for channel in channels]
