"""One frame of the concrete study, from sizing to its behaviour factors: bare and infilled, in both readings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from sidesway import Client, Frame, Record
from sidesway.v1.behaviour_factor_pb2 import FAILURE_CAUSE_DRIFT, ROUTE_IDA, BehaviourFactorResult, FailureCriteria
from sidesway.v1.history_pb2 import RunSettings
from sidesway.v1.sizing_pb2 import SizeFrameResponse
from studies.concrete.frames import Layout, infilled, unsized
from studies.saving import saved

DEFAULTS, NEAREST = READINGS = ("Defaults", "Nearest")
STATES = {False: "bare", True: "infilled"}
# The drift is the default one for concrete.
DRIFT_ALONE = FailureCriteria(member_ultimate=False, strength_loss=1, drift_ratio=0.04)
# Each record is run at the longest step that the engine leaves undivided, whatever its own.
_STEPS_PER_PERIOD = 50
_LONGEST_STEP = 0.02
# Failure is interpolated within its bracket, so it is known better than this.
_RESOLUTION = 0.1


@dataclass(frozen=True)
class Outcome:
    layout: Layout
    is_infilled: bool
    reading: str
    sizing: SizeFrameResponse
    result: BehaviourFactorResult

    def factor(self, *, first: bool = False) -> float | None:
        """R of the median record, or at the first failure under any. None if no record's failure was found."""
        if first:
            return next((each.behaviour_factor for each in self.result.factors if each.route == ROUTE_IDA), None)
        return self.result.spread.median or None


def select(outcomes: Sequence[Outcome], reading: str, is_infilled: bool) -> list[Outcome]:
    return [outcome for outcome in outcomes if (outcome.reading, outcome.is_infilled) == (reading, is_infilled)]


def with_loops(bare: Frame) -> Frame:
    """The infilled frame of the nearest reading. Its loops are the default ones."""
    frame = infilled(bare)
    frame.masonry["brick"].loops.SetInParent()
    return frame


@dataclass(frozen=True)
class Tracer:
    client: Client
    records: Sequence[Record]
    folder: Path

    def trace(self, label: str, frame: Frame, failure: FailureCriteria, step_share: float = 1) -> BehaviourFactorResult:
        def compute() -> BehaviourFactorResult:
            return self.client.behaviour_factor(
                frame, self.records, failure=failure, settings=settings, resolution=_RESOLUTION, engine="compiled"
            )

        period = self.client.modes(frame, engine="compiled").modes[0].period_s
        settings = RunSettings(time_step_s=step_share * round(min(period / _STEPS_PER_PERIOD, _LONGEST_STEP), 4))
        inputs = (frame, failure, settings, *self.records)
        return saved(self.folder, f"{frame.name}-{label}", inputs, BehaviourFactorResult, compute)


def run_frame(tracer: Tracer, layout: Layout) -> Iterator[Outcome]:
    sizing = tracer.client.size(unsized(layout), engine="compiled")
    bare = tracer.trace("bare", sizing.frame, FailureCriteria())
    yield Outcome(layout, False, DEFAULTS, sizing, bare)
    # Where drift comes first under every record, the two readings of a bare frame are one.
    if any(record.cause != FAILURE_CAUSE_DRIFT for record in bare.records):
        bare = tracer.trace("bare-drift", sizing.frame, DRIFT_ALONE)
    yield Outcome(layout, False, NEAREST, sizing, bare)
    yield Outcome(layout, True, DEFAULTS, sizing, tracer.trace("infilled", infilled(sizing.frame), FailureCriteria()))
    yield Outcome(layout, True, NEAREST, sizing, tracer.trace("loops", with_loops(sizing.frame), DRIFT_ALONE))
