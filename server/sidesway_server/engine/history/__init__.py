"""The response of a frame to a ground motion: its step, its early stop, what is kept of it, and its outcome."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import ceil, pi

import numpy as np

from sidesway.v1 import history_pb2
from sidesway.v1.forces_pb2 import MemberForces
from sidesway.v1.history_pb2 import RunResult, RunSettings
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.history.early_stop import has_died_down, is_harmless
from sidesway_server.engine.history.excitation import is_on, prepare, time_step
from sidesway_server.engine.history.timeline import Timeline
from sidesway_server.engine.history.trace import Trace
from sidesway_server.engine.history.tracking import Tracker
from sidesway_server.engine.interface import Array, Shaking, force_tolerance
from sidesway_server.engine.member_forces import Envelope
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.mesh.probes import BuiltHinge, Channel, Site
from sidesway_server.engine.modes import stand
from sidesway_server.formulas.constants import GRAVITY
from sidesway_server.model.motion import Motion
from sidesway_server.model.structure import Material, Model

COLLAPSE_DRIFT = 0.10
# The frame swings freely for this many first periods after the record, and for longer while its drift still grows.
FREE_PERIODS = 3
MOST_FREE_SPELLS = 5
_TOLERANCE = 2e-5


@dataclass(frozen=True)
class Response:
    """A run with its histories, a row per step. `hinges` holds each hinge's rotations, then its moments."""

    result: RunResult
    sways: Array
    base_shears: Array
    accelerations: Array
    hinges: list[tuple[BuiltHinge, Array, Array]]
    forces: list[MemberForces]
    events: list[tuple[int, Site, int]]


def _rayleigh(model: Model, periods: Sequence[float]) -> tuple[float, float]:
    """The factors on the mass and on the stiffness."""
    low, high = (2 * pi / periods[:mode][-1] for mode in model.damping_modes)
    on_stiffness = 2 * model.damping_ratio / (low + high)
    return on_stiffness * low * high, on_stiffness


def _shake(
    model: Model,
    motion: Motion,
    scale: float,
    settings: RunSettings,
    engine: Engine,
    channels_of: Callable[[Mesh], tuple[Channel, ...]] = lambda mesh: (),
    *,
    whole: bool = False,
    forces: bool = False,
    events: list[tuple[int, Site, int]] | None = None,
) -> tuple[RunResult, Trace, Mesh, list[MemberForces]]:
    """The trace has the extremes of the channels. If `whole`, the run goes to the end, and it has every step.

    With `forces`, a list given as `events` receives those of a `Timeline`.
    """
    with stand(model, max(3, *model.damping_modes), engine) as (structure, modes):
        periods, step = modes.periods, time_step(motion.dt, modes.periods, settings)
        window, limit = ceil(FREE_PERIODS * periods[0] / step), settings.collapse_drift_ratio or COLLAPSE_DRIFT
        may_stop = is_on(settings, "early_stop") and not whole
        cracks = bool(model.infills) or model.material is Material.CONCRETE
        record = prepare(motion, step, periods if may_stop else (), window, cracks=cracks)
        tracker = Tracker(structure, max(int(periods[0] / 40 / step), 1)) if settings.track_members else None
        channels, envelope = channels_of(structure.mesh), Envelope(structure.mesh) if forces else None
        if envelope:
            envelope.take(structure.read(envelope.channels))
        timeline = Timeline(structure) if envelope and events is not None else None
        shaking = Shaking(
            scale * record.ground[record.start :],
            step,
            *_rayleigh(model, periods),
            force_tolerance(model, _TOLERANCE),
            limit,
            settings.floor_accelerations,
            channels + (timeline.channels if timeline else ()) + (envelope.channels if envelope else ()),
            tracker.gauges.channels if tracker else (),
        )
        shaker = structure.start_shaking(shaking)
        trace = Trace(model.storeys, shaking, structure.read(channels), record.start, window, whole=whole)
        result = RunResult(outcome=history_pb2.OUTCOME_COMPLETED, time_step_s=step)
        end, force = len(record.ground) + window, abs(scale) * GRAVITY * sum(model.floor_masses)
        while trace.steps < end and result.outcome == history_pb2.OUTCOME_COMPLETED:
            count = min(shaker.stride, end - trace.steps)
            gauged = range(-trace.steps % tracker.interval, count, tracker.interval) if tracker else range(0)
            steps = shaker.advance(count, gauged)
            if tracker:
                tracker.take(steps, trace.steps)
            if envelope:
                # The forces are the last columns, and only their extremes are kept.
                before, passing = trace.steps, envelope.size + (timeline.size if timeline else 0)
                trace.take(replace(steps, table=steps.table[:, :-passing].copy()))
                if timeline:
                    timeline.take(steps.table[: trace.steps - before, -passing : -envelope.size], before)
                envelope.take(steps.table[: trace.steps - before, -envelope.size :])
            else:
                trace.take(steps)
            time = (trace.steps - 1) * step
            if trace.has_collapsed:
                result.outcome, storey = history_pb2.OUTCOME_COLLAPSED, int(trace.peak_drifts.argmax()) + 1
                result.reason = f"Storey {storey} reached a drift of {100 * limit:g} % at {time:.2f} s."
            elif not steps.converged:
                result.outcome = history_pb2.OUTCOME_NOT_CONVERGED
                result.reason = f"No equilibrium was found after {time:.2f} s."
            elif trace.steps == end < len(record.ground) + MOST_FREE_SPELLS * window and trace.is_still_growing():
                end += window
            elif (
                window < trace.steps < len(record.to_come)
                and is_harmless(force * record.to_come[trace.steps], trace.peaks[0])
                and trace.peak_drifts.max() < limit / 2
                and has_died_down(trace.recent_drifts(), trace.peak_drifts)
            ):
                break
    result.fallback_steps = shaker.fallback_steps
    _conclude(result, trace, window)
    if tracker:
        tracker.report(result)
    if timeline and events is not None:
        events += timeline.events()
    return result, trace, structure.mesh, envelope.messages() if envelope else []


def _conclude(result: RunResult, trace: Trace, window: int) -> None:
    result.peak_drift_ratios.extend(trace.peak_drifts.tolist())
    result.peak_drift_ratio = trace.peak_drifts.max()
    result.peak_roof_displacement_m = trace.peaks[trace.sways][-1]
    result.peak_base_shear_n = trace.peaks[0]
    result.peak_floor_accelerations_g.extend(trace.peaks[trace.accelerations].tolist())
    result.end_time_s = (trace.steps - 1) * result.time_step_s
    if result.outcome == history_pb2.OUTCOME_COMPLETED:
        # A tapered mean over whole periods takes out the swing that is left.
        residual = np.average(trace.recent_drifts(), axis=0, weights=np.hanning(window + 2)[1:-1])
        result.residual_drift_ratios.extend(residual.tolist())


def run_history(
    model: Model, motion: Motion, scale: float, settings: RunSettings, engine: Engine = Engine.OPENSEES
) -> RunResult:
    """The outcome and peaks of one run: a pure function of its arguments."""
    return _shake(model, motion, scale, settings, engine)[0]


def run_with_forces(
    model: Model, motion: Motion, scale: float, settings: RunSettings, engine: Engine = Engine.OPENSEES
) -> tuple[RunResult, list[MemberForces]]:
    """The same, with the envelope of the members' forces."""
    result, _, _, forces = _shake(model, motion, scale, settings, engine, forces=True)
    return result, forces


def trace_history(
    model: Model,
    motion: Motion,
    scale: float,
    settings: RunSettings,
    engine: Engine = Engine.OPENSEES,
    *,
    hinges: bool,
    timeline: bool = False,
) -> Response:
    """One run to the end of the record, with every step."""

    def channels_of(mesh: Mesh) -> tuple[Channel, ...]:
        return tuple(dict.fromkeys(hinge.channel for hinge in mesh.hinges)) if hinges else ()

    events: list[tuple[int, Site, int]] = []
    result, trace, mesh, forces = _shake(
        model,
        motion,
        scale,
        settings,
        engine,
        channels_of,
        whole=True,
        forces=True,
        events=events if timeline else None,
    )
    table = trace.table()
    starts = {channel: trace.channels.start + 4 * number for number, channel in enumerate(channels_of(mesh))}
    columns = [(hinge, starts[hinge.channel] + hinge.index) for hinge in mesh.hinges if hinges]
    loops = [(hinge, table[:, at], table[:, at + 1]) for hinge, at in columns]
    return Response(result, table[:, trace.sways], table[:, 0], table[:, trace.accelerations], loops, forces, events)
