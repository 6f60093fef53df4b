"""What follows from a capacity curve: its ultimate point, FEMA P695's overstrength and ductility, and the N2 target."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sidesway.v1 import pushover_pb2 as pb
from sidesway.v1.pushover_pb2 import RunPushoverRequest, RunPushoverResponse
from sidesway_server.engine.gauges import ULTIMATE
from sidesway_server.engine.history import COLLAPSE_DRIFT
from sidesway_server.engine.modes import Modes
from sidesway_server.engine.pushover import Push
from sidesway_server.faults import InvalidInput, UnstableFrame
from sidesway_server.formulas.bilinear import cut_at, equal_energy_fit, first_strength_loss, strength_loss_displacement
from sidesway_server.formulas.constants import GRAVITY
from sidesway_server.formulas.displacement import effective_yield_displacement, n2_target, roof_participation
from sidesway_server.model.notes import Notes
from sidesway_server.model.structure import Model
from sidesway_server.procedures.design_forces import design_coefficient, design_period, note_other_system
from sidesway_server.procedures.member_failure import KEEPS_STRENGTH, lingering_members
from sidesway_server.procedures.pushover.mechanism import find_mechanism

# A peak that comes after a member's failure gets a warning if it is this many times the strength before.
_IDLE_GAIN = 1.05


@dataclass(frozen=True, eq=False)
class _Curve:
    """Up to the ultimate displacement, or to the end of the push. `step` is the first that gets there."""

    roof: NDArray[np.float64]
    shears: NDArray[np.float64]
    step: int

    @property
    def end(self) -> float:
        return float(self.roof[-1])


def _roof_drift(sway: float, model: Model) -> str:
    return f"a roof drift of {100 * sway / model.floor_heights[-1]:.3g} %"


def _add_ultimate(response: RunPushoverResponse, model: Model, push: Push, notes: Notes) -> _Curve:
    # Where the roof springs back, a pushed frame would drop straight down the curve.
    roof, shears = np.maximum.accumulate([sways[-1] for sways in push.sways]), np.array(push.shears)
    response.peak_base_shear_n = peak = float(shears.max())
    ultimate = strength_loss_displacement(roof, shears)
    step = min(int(np.flatnonzero(shears >= 0.8 * peak)[-1]) + 1, len(shears) - 1)
    lasting = lingering_members(model)
    failures = (n for n, event in enumerate(push.events) if event.milestone == ULTIMATE and event.site.place in lasting)
    if (index := next(failures, None)) is not None:
        failure = push.events[index]
        if not failure.moment:
            raise UnstableFrame(f"Gravity alone fails {failure.site.place}: check the loads, or strengthen it.")
        sway = float(np.interp(failure.moment, np.arange(len(roof)), roof))
        if ultimate is None or sway < ultimate:
            ultimate, step = sway, int(np.ceil(failure.moment))
            response.limiting_failure.CopyFrom(response.events[index])
    # What the rest of the frame regains after its braces have buckled does not make it ductile.
    loses_braces = any(event.site.buckles for event in push.events)
    if (
        loses_braces
        and (lost := first_strength_loss(roof[: step + 1], shears[: step + 1])) is not None
        and (ultimate is None or lost < ultimate)
    ):
        ultimate, step = lost, int(np.searchsorted(roof, lost))
        response.ClearField("limiting_failure")
    if response.HasField("limiting_failure"):
        notes.assume(
            f"The ductility ends where {failure.site.place} fails, at {_roof_drift(sway, model)}. The curve goes "
            f"on, but in the model {KEEPS_STRENGTH}."
        )
    if ultimate is not None:
        response.ultimate_displacement_m = ultimate
    curve = _Curve(*cut_at(roof, shears, roof[-1] if ultimate is None else ultimate), step)
    response.usable_base_shear_n = usable = float(curve.shears.max()) if index is not None else peak
    if peak > _IDLE_GAIN * usable:
        notes.warn(
            f"The peak base shear comes after {failure.site.place} fails. The frame reaches {usable / 1e3:.0f} kN "
            "before that, which is the strength to rely on."
        )
    return curve


def _add_ductility(
    response: RunPushoverResponse, request: RunPushoverRequest, model: Model, modes: Modes, end: float, notes: Notes
) -> None:
    first_period = modes.periods[0]
    if not (code_period := request.code_period_s or design_period(request.frame.design, model, first_period)):
        notes.assume("The ductility uses the first period, since no code period is given. A longer one would lower it.")
    response.ductility_period_s = period = max(code_period or 0.0, first_period)
    participation = roof_participation(model.floor_masses, modes.shapes[0])
    strength = response.usable_base_shear_n / (sum(model.floor_masses) * GRAVITY)
    response.effective_yield_displacement_m = effective_yield_displacement(participation, strength, period)
    response.ductility = end / response.effective_yield_displacement_m
    response.ductility_is_lower_bound = not response.HasField("ultimate_displacement_m")


def _note_dip(response: RunPushoverResponse, model: Model, curve: _Curve, notes: Notes) -> None:
    """Braces that buckle, or infills that crush, can take away strength that the bare frame later makes up."""
    kept = curve.shears[1:] / np.maximum.accumulate(curve.shears)[1:]
    if (dips := np.flatnonzero(kept < 0.8)).size and (regained := np.flatnonzero(kept > 0.8)[-1]) > dips[0]:
        sway = float(np.interp(0.8, kept[[dips[0], dips[0] - 1]], curve.roof[[dips[0] + 1, dips[0]]]))
        notes.warn(
            f"The ductility reaches past a dip: the frame loses {100 * (1 - kept[:regained].min()):.0f} % of its "
            f"strength, and regains some later. A fifth is first lost at {_roof_drift(sway, model)}, where the "
            f"ductility is {sway / response.effective_yield_displacement_m:.3g}."
        )


def _note_ductility(response: RunPushoverResponse, model: Model, push: Push, curve: _Curve, notes: Notes) -> None:
    if response.ductility_is_lower_bound:
        notes.warn("The push ended with over four fifths of the peak strength, so the ductility is a lower bound.")
        if push.shears[-1] >= response.peak_base_shear_n:
            notes.warn("The base shear was still rising when the push ended, so the peak is a lower bound.")
    if (drift := max(response.points[curve.step].drift_ratios)) > 1.5 * COLLAPSE_DRIFT:
        notes.warn(f"The ductility rests on a storey drift of {100 * drift:.0f} %, which the model cannot vouch for.")
    first = next((event for event in push.events if event.milestone == ULTIMATE and event.site.can_fail), None)
    if first and (sway := response.first_ultimate.roof_displacement_m) < curve.end * (1 - 1e-6):
        notes.warn(
            f"The ductility reaches past a member's failure: {first.site.place} fails at {_roof_drift(sway, model)}, "
            f"where the ductility is {sway / response.effective_yield_displacement_m:.3g}. Beyond that, the model has "
            "it go on carrying its gravity load."
        )


def _add_overstrength(response: RunPushoverResponse, request: RunPushoverRequest, model: Model, notes: Notes) -> None:
    design, weight = request.frame.design, sum(model.floor_masses) * GRAVITY
    shear = request.design_base_shear_n or (design_coefficient(design, model, response.period_s) or 0.0) * weight
    if not shear:
        return
    response.overstrength = response.usable_base_shear_n / shear
    if not request.design_base_shear_n:
        note_other_system(design, model, notes)
    if response.overstrength < 1:
        notes.warn(f"The frame reaches only {100 * response.overstrength:.0f} % of its design base shear.")


def _spectrum(given: pb.DesignSpectrum) -> Callable[[float], float]:
    def sa(period: float) -> float:
        if not given.periods_s:
            return given.plateau_sa_g * min(1.0, given.corner_period_s / period)
        if not given.periods_s[0] <= period <= given.periods_s[-1]:
            raise InvalidInput("spectrum.periods_s", f"Extend the table to the oscillator's period, {period:.3g} s.")
        return float(np.interp(period, given.periods_s, given.sa_g))

    return sa


def _add_target(
    response: RunPushoverResponse, given: pb.DesignSpectrum, model: Model, modes: Modes, curve: _Curve, notes: Notes
) -> None:
    shape = np.array(response.floor_forces) / model.floor_masses if response.floor_forces[-1] else modes.shapes[0]
    formed = slice(int(np.argmax(curve.shears >= 0.999 * curve.shears.max())) + 1)
    target = n2_target(
        curve.roof[formed], curve.shears[formed], model.floor_masses, shape, _spectrum(given), given.corner_period_s
    )
    response.target.CopyFrom(
        pb.TargetDisplacement(
            roof_displacement_m=target.roof_displacement,
            beyond_capacity=bool(target.roof_displacement > curve.end),
            period_s=target.period,
            participation_factor=target.participation,
            sa_g=target.sa,
            strength_ratio=target.strength_ratio,
        )
    )
    notes.assume("The N2 oscillator is fitted up to the peak base shear, in the shape of the forces over the masses.")
    if response.target.beyond_capacity:
        notes.warn("The target displacement lies beyond the ultimate displacement, or beyond the end of the push.")


def add_measures(
    response: RunPushoverResponse, request: RunPushoverRequest, model: Model, modes: Modes, push: Push, notes: Notes
) -> None:
    """Completes a response that holds its curve and its events."""
    curve = _add_ultimate(response, model, push, notes)
    # The step overshoots the ultimate displacement, and what yields in between is no part of the mechanism.
    end = response.ultimate_displacement_m if response.HasField("ultimate_displacement_m") else np.inf
    pairs = zip(push.events, response.events, strict=True)
    events = [event for event, told in pairs if told.roof_displacement_m <= end]
    response.mechanism.CopyFrom(find_mechanism(model, push, curve.step, events))
    if push.events:
        fit = equal_energy_fit(curve.roof, curve.shears)
        response.bilinear.yield_displacement_m = fit.yield_displacement
        response.bilinear.yield_base_shear_n = fit.yield_shear
        response.bilinear.ultimate_displacement_m = fit.ultimate_displacement
        _add_ductility(response, request, model, modes, curve.end, notes)
        _note_ductility(response, model, push, curve, notes)
        _note_dip(response, model, curve, notes)
        _add_overstrength(response, request, model, notes)
    if request.HasField("spectrum"):
        _add_target(response, request.spectrum, model, modes, curve, notes)
