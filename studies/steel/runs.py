"""One frame of the steel study, from sizing to annual rates."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import sidesway
from sidesway import Client, Frame, IdaResult, Record
from sidesway.v1.damage_pb2 import DAMAGE_PRESET_BANAZADEH_JALALI, MehannyDeierlein
from sidesway.v1.ida_pb2 import HuntAndFill
from sidesway.v1.psda_pb2 import RunPsdaResponse
from sidesway.v1.pushover_pb2 import RunPushoverResponse
from sidesway.v1.sizing_pb2 import SizeFrameResponse
from studies.saving import saved
from studies.steel.frames import Published, unsized

STUDY_DAMAGE = MehannyDeierlein(preset=DAMAGE_PRESET_BANAZADEH_JALALI)
_TRACING = HuntAndFill(resolution=0.02, max_runs=20)


@dataclass(frozen=True)
class Outcome:
    published: Published
    sizing: SizeFrameResponse
    pushover: RunPushoverResponse
    ida: IdaResult
    psda: RunPsdaResponse


def with_damage(sized: Frame, damage: MehannyDeierlein) -> Frame:
    frame = Frame()
    frame.CopyFrom(sized)
    for rule in frame.beams:
        if rule.connection.HasField("side_plate"):
            rule.connection.side_plate.damage.CopyFrom(damage)
    return frame


def trace(
    client: Client, published: Published, label: str, frame: Frame, records: Sequence[Record], folder: Path
) -> IdaResult:
    """The hazard is published for one period, so the records are scaled at that one and not at ours.

    Only the compiled engine has the Mehanny-Deierlein spring, so OpenSees could not check these runs.
    """
    return saved(
        folder,
        f"{published.name}-{label}",
        (frame, _TRACING, *records),
        IdaResult,
        lambda: client.ida(
            frame, records, period_s=published.period, hunt_and_fill=_TRACING, engine="compiled", check_runs=0
        ),
    )


def run_frame(client: Client, published: Published, records: Sequence[Record], folder: Path) -> Outcome:
    sizing = client.size(unsized(published), engine="compiled")
    frame = with_damage(sizing.frame, STUDY_DAMAGE)
    ida = trace(client, published, "main", frame, records, folder)
    hazard = sidesway.power_law(published.hazard_k, published.hazard_t, period_s=published.period)
    return Outcome(published, sizing, client.pushover(frame, engine="compiled"), ida, client.psda(ida, hazard))
