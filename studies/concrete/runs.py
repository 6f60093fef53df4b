"""One frame of the concrete study, bare and infilled, from sizing to its behaviour factors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from sidesway import Client, Frame, Record
from sidesway.v1.behaviour_factor_pb2 import BehaviourFactorResult
from sidesway.v1.frame_pb2 import PLASTICITY_FIBRES, PLASTICITY_HINGES
from sidesway.v1.history_pb2 import RunSettings
from sidesway.v1.sizing_pb2 import SizeFrameResponse
from studies.command import spread
from studies.concrete.frames import Layout, infilled, unsized
from studies.saving import saved

MEMBERS = {"fibres": PLASTICITY_FIBRES, "hinges": PLASTICITY_HINGES}
# Each record is run at the longest step that the engine leaves undivided, whatever its own.
_STEPS_PER_PERIOD = 50
_LONGEST_STEP = 0.02
# Failure is interpolated within its bracket, so it is known better than this.
_RESOLUTION = 0.1


@dataclass(frozen=True)
class Outcome:
    """`pushovers` has a result for each kind of member. `ida` is None if the frame was only pushed.

    `cross_check` is an IDA with the other kind of member, under some of the records.
    """

    layout: Layout
    is_infilled: bool
    sizing: SizeFrameResponse
    pushovers: dict[str, BehaviourFactorResult]
    ida: BehaviourFactorResult | None
    cross_check: BehaviourFactorResult | None


def run_frame(
    client: Client, layout: Layout, records: Sequence[Record], ida_members: str, checked: int, folder: Path
) -> Iterator[Outcome]:
    """The cross-check of a regular frame takes `checked` of the records."""
    sizing = client.size(unsized(layout))

    def factor(
        is_infilled: bool, members: str, motions: Sequence[Record] = (), step: float | None = None
    ) -> BehaviourFactorResult:
        frame, settings = Frame(), RunSettings(time_step_s=step)
        frame.CopyFrom(infilled(sizing.frame) if is_infilled else sizing.frame)
        frame.modelling.concrete_members = frame.modelling.boundary_columns = MEMBERS[members]
        label = f"{layout.name}-{'infilled' if is_infilled else 'bare'}-{members}-{'ida' if motions else 'pushover'}"
        return saved(
            folder,
            label,
            (frame, settings, *motions),
            BehaviourFactorResult,
            lambda: client.behaviour_factor(frame, motions, settings=settings, resolution=_RESOLUTION),
        )

    [other] = MEMBERS.keys() - {ida_members}
    some = [] if layout.setback_type else spread(records, checked)
    for is_infilled in (False, True):
        pushovers = {members: factor(is_infilled, members) for members in MEMBERS}
        step = round(min(pushovers["hinges"].period_s / _STEPS_PER_PERIOD, _LONGEST_STEP), 4)
        ida = factor(is_infilled, ida_members, records, step) if records else None
        cross_check = factor(is_infilled, other, some, step) if some else None
        yield Outcome(layout, is_infilled, sizing, pushovers, ida, cross_check)
