"""Fitting the hinge of a connection to a measured loop."""

from typing import Any

import numpy as np

from sidesway.v1.connection_test_pb2 import Calibration, MeasuredLoop, RunConnectionTestResponse
from sidesway.v1.damage_pb2 import MehannyDeierlein
from sidesway.v1.section_pb2 import HYSTERESIS_BILINEAR, HYSTERESIS_PEAK_ORIENTED, Hinge
from sidesway.v1.steel_pb2 import Connection
from sidesway_server.engine.choice import Engine
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.calibration import Fit, calibrate
from sidesway_server.formulas.damage_indices import Array
from sidesway_server.formulas.loop_fitting import Trace, turning_points
from sidesway_server.model.notes import Notes
from sidesway_server.procedures.connection_test.hinge_fit import Cycling, fit_hinge

_FEWEST_POINTS, _MOST_POINTS, _MOST_TURNS = 20, 200_000, 1000
# Steel hinges reach about 1.3. A pinched loop is mimicked, with a small error, by a weak spring that hardens steeply.
_HIGHEST_PEAK_RATIO = 1.6


def _arrays(measured: MeasuredLoop) -> tuple[Array, Array]:
    return np.array(measured.rotations_rad), np.array(measured.moments_n_m)


def check_loop(measured: MeasuredLoop) -> None:
    count = len(measured.rotations_rad)
    if count != len(measured.moments_n_m) or not _FEWEST_POINTS <= count <= _MOST_POINTS:
        raise InvalidInput(
            "measured",
            f"Give a moment for each rotation, at {_FEWEST_POINTS} to {_MOST_POINTS:,} points; there are {count} "
            f"rotations and {len(measured.moments_n_m)} moments.",
        )
    rotations, moments = _arrays(measured)
    reach, peak = np.abs(rotations).max(), np.abs(moments).max()
    if reach < 1e-3:
        raise InvalidInput("measured.rotations_rad", "No rotation reaches 0.001 rad: check the column and its unit.")
    if peak < 100:
        raise InvalidInput("measured.moments_n_m", "No moment reaches 100 N*m: check the column and its unit.")
    if abs(rotations[0]) > 0.15 * reach or abs(moments[0]) > 0.5 * peak:
        raise InvalidInput("measured", "The loop must start at rest, since damage depends on its whole history.")
    work = np.trapezoid(moments, rotations) / (reach * peak)
    if work < -0.05:
        raise InvalidInput(
            "measured",
            "The loop gives out energy: reverse the sign of its moments, or check the order of its rows and columns.",
        )
    elastic = (moments[-1] * rotations[-1] - moments[0] * rotations[0]) / (2 * reach * peak)
    if work - elastic < 0.1:
        raise InvalidInput("measured", "The loop hardly yields, so there is nothing to fit: give the whole test.")
    if len(turning_points(rotations)) > _MOST_TURNS:
        raise InvalidInput("measured", f"The loop reverses over {_MOST_TURNS} times: drop its elastic cycles.")


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")


def _note(fit: Fit[Any], calibration: Calibration, notes: Notes) -> None:
    notes.assume(
        "The spring is fitted to each excursion's peak and energy, and to the points. It is the same for both signs, "
        "and what the loop cannot tell stays near its default."
    )
    if not fit.falls:
        notes.warn(
            "The loop never meets the backbone's falling branch, so it fixes the hardening slope but not the peak. "
            f"The peak_ratio of {fit.backbone.peak_ratio:.2f} and the post_peak_rotation of "
            f"{fit.backbone.post_peak_rotation:g} rad are assumed; a test with one long push would measure them."
        )
    if fit.doubtful:
        notes.warn(
            f"The loop does not fix these to within 20 %: {', '.join(fit.doubtful)}. Use the fitted values together."
        )
    if fit.backbone.peak_ratio > _HIGHEST_PEAK_RATIO:
        notes.warn(
            f"The fitted peak is {fit.backbone.peak_ratio:.1f} times the yield moment, unlike a steel hinge's: "
            "the loop may pinch or slip. Look at the plot before using these values."
        )
    if max(calibration.peak_moment_error, abs(calibration.energy_error)) > 0.1:
        notes.warn(
            f"The fit is poor in part: peaks are off by up to {100 * calibration.peak_moment_error:.1f} %, and energy "
            f"by {100 * calibration.energy_error:+.0f} %. The loop may pinch or slip, or differ by sign, as the spring "
            "cannot."
        )
    elif calibration.moment_error > 0.1:
        notes.warn(
            "The peaks and the energy are matched, but between them moments are off by "
            f"{100 * calibration.moment_error:.0f} % of the largest: the loop may pinch or slip, or have rounded "
            "corners."
        )


def _calibration(fit: Fit[Any], measured: MeasuredLoop, turns: list[int]) -> Calibration:
    (rotations, moments), backbone = _arrays(measured), fit.backbone
    fitted_work, measured_work = (float(np.trapezoid(values, rotations)) for values in (fit.moments, moments))
    largest = np.abs(moments).max()
    return Calibration(
        hinge=Hinge(
            yield_moment_n_m=_rounded(backbone.yield_moment),
            peak_ratio=_rounded(backbone.peak_ratio),
            plastic_rotation_rad=_rounded(backbone.plastic_rotation),
            post_peak_rotation_rad=_rounded(backbone.post_peak_rotation),
            residual_ratio=_rounded(backbone.residual_ratio),
        ),
        stiffness_n_m_per_rad=backbone.stiffness,
        moment_error=np.sqrt(np.mean((fit.moments - moments) ** 2)) / largest,
        peak_moment_error=np.abs(Trace.of(rotations, moments, turns).peak_errors(fit.moments / largest)).max(initial=0),
        energy_error=fitted_work / measured_work - 1,
        measured=measured,
        fitted_moments_n_m=fit.moments.tolist(),
    )


def fit_loop(measured: MeasuredLoop, connection: Connection, engine: Engine) -> RunConnectionTestResponse:
    """Runs in a worker."""
    (rotations, moments), notes = _arrays(measured), Notes()
    turns = turning_points(rotations)
    fit: Fit[Any]
    if connection.HasField("side_plate"):
        fit = calibrate(rotations, moments, turns)
    else:
        fit = fit_hinge(rotations, moments, turns, engine)
    calibration = _calibration(fit, measured, turns)
    calibration.connection.CopyFrom(connection)
    if isinstance(law := fit.law, Cycling):
        calibration.hinge.deterioration = _rounded(law.deterioration)
        calibration.hinge.hysteresis = HYSTERESIS_PEAK_ORIENTED if law.peak_oriented else HYSTERESIS_BILINEAR
    else:
        capacity, alpha, beta, gamma = map(_rounded, (law.capacity, law.alpha, law.beta, law.gamma))
        calibration.damage.CopyFrom(MehannyDeierlein(capacity_rad=capacity, alpha=alpha, beta=beta, gamma=gamma))
        calibration.connection.side_plate.damage.MergeFrom(calibration.damage)
    _note(fit, calibration, notes)
    return RunConnectionTestResponse(calibration=calibration, assumptions=notes.assumptions, warnings=notes.warnings)
