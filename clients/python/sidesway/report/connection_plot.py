"""A connection's loops, energy and damage, and the fit to a measured loop."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sidesway.report.damage import damage_values
from sidesway.report.figures import BLUE, GREY, ORANGE, styled
from sidesway.report.units import PERCENT, SI, Units
from sidesway.v1.connection_test_pb2 import Calibration, CyclicResponse, RunConnectionTestResponse

_STEP_LABEL = "Step of the protocol"


def _legend_below(axes: Axes) -> None:
    """Loops fill their panel."""
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=2)


def _draw_loops(hinge: Axes, storey: Axes, cyclic: CyclicResponse, units: Units) -> None:
    if cyclic.HasField("frame_spring"):
        in_frames = units.moment.each(cyclic.frame_spring.moments_n_m)
        hinge.plot(cyclic.rotations_rad, in_frames, color=ORANGE, linewidth=0.9, label="Fitted spring of OpenSeesPy")
    name = "Reference spring" if cyclic.HasField("frame_spring") else "Hinge"
    hinge.plot(cyclic.rotations_rad, units.moment.each(cyclic.moments_n_m), color=BLUE, linewidth=1.1, label=name)
    least = units.moment.of(0.8 * cyclic.plastic_moment_n_m / (cyclic.face_moment_ratio or 1))
    hinge.axhline(least, color=GREY, linestyle="--", linewidth=1, label="0.8 Mp at the face")
    hinge.axhline(-least, color=GREY, linestyle="--", linewidth=1)
    hinge.set(title="Hinge", xlabel="Rotation (rad)", ylabel=units.moment.heading("Moment"))
    hinge.locator_params(axis="x", nbins=5)
    _legend_below(hinge)
    storey.plot(PERCENT.each(cyclic.drift_ratios), units.force.each(cyclic.column_shears_n), linewidth=1.1)
    storey.set(title="Subassembly", xlabel=PERCENT.heading("Storey drift"), ylabel=units.force.heading("Column shear"))


def _draw_growth(energy: Axes, damage: Axes, cyclic: CyclicResponse) -> None:
    steps, style = range(1, len(cyclic.peaks) + 1), "-" if len(cyclic.peaks) > 1 else "o"
    energy.plot(steps, [peak.positive_normalised_energy for peak in cyclic.peaks], style, label="Positive moment")
    energy.plot(steps, [peak.negative_normalised_energy for peak in cyclic.peaks], style, label="Negative moment")
    energy.set(title="Normalised energy", xlabel=_STEP_LABEL, ylabel="ΣE / (My θy)")
    energy.legend(loc="upper left")
    rows = [damage_values(peak.damage) for peak in cyclic.peaks]
    for name in (name for name, value in rows[-1].items() if value is not None):
        damage.plot(steps, [row[name] or 0.0 for row in rows], style, label=name)
    damage.set(title="Damage", xlabel=_STEP_LABEL, ylabel="Index")
    damage.legend(loc="upper left")


def _draw_fit(loops: Axes, work: Axes, calibration: Calibration, units: Units) -> None:
    rotations = np.array(calibration.measured.rotations_rad)
    curves = (("Measured", calibration.measured.moments_n_m, GREY), ("Fitted", calibration.fitted_moments_n_m, BLUE))
    for name, values, colour in curves:
        moments = np.array(units.moment.each(values))
        loops.plot(rotations, moments, color=colour, linewidth=0.9, label=name)
        work.plot(np.cumsum((moments[1:] + moments[:-1]) / 2 * np.diff(rotations)), color=colour, label=name)
    loops.set(title="Fit to the measured loop", xlabel="Rotation (rad)", ylabel=units.moment.heading("Moment"))
    loops.locator_params(axis="x", nbins=5)
    _legend_below(loops)
    work.set(title="Work done", xlabel="Point", ylabel=units.moment.heading("Work"))
    work.legend(loc="upper left")


@styled()
def connection_figure(response: RunConnectionTestResponse, units: Units = SI) -> Figure:
    count = response.HasField("calibration") + 2 * response.HasField("cyclic")
    figure = Figure(figsize=(8, 0.6 + 3.3 * count), layout="constrained")
    rows = iter(figure.subplots(count, 2, squeeze=False))
    if response.HasField("calibration"):
        loops, work = next(rows)
        _draw_fit(loops, work, response.calibration, units)
    if response.HasField("cyclic"):
        (hinge, storey), (energy, damage) = rows
        _draw_loops(hinge, storey, response.cyclic, units)
        _draw_growth(energy, damage, response.cyclic)
    return figure
