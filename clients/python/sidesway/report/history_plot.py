"""The course of one time history, and the drifts that it left."""

from matplotlib.figure import Figure

from sidesway.errors import InvalidInputError
from sidesway.report.figures import BLUE, GREY, ORANGE, label, storey_axis, styled
from sidesway.report.units import PERCENT, Units
from sidesway.report.wording import words
from sidesway.v1.history_pb2 import RunTimeHistoryResponse


@styled()
def history_figure(response: RunTimeHistoryResponse, record: str, scale: float, units: Units) -> Figure:
    """From the response's histories, or else from its playback, which has the record in place of the base shear."""
    histories, result, playback = response.histories, response.result, response.playback
    if not histories.times_s and not playback.times_s:
        raise InvalidInputError("result", "The run holds only its peaks: ask for it with histories=True.")
    figure = Figure(figsize=(8, 4.6), layout="constrained")
    panels = figure.subplot_mosaic("rp;sp", width_ratios=(2.4, 1))
    roof, shear, profile = panels["r"], panels["s"], panels["p"]
    steps = histories if histories.times_s else playback

    roof.plot(steps.times_s, units.displacement.each(steps.floors[-1].displacements_m), linewidth=1)
    roof.set_title(f"{label(record, 32)} × {scale:g}: {words(result, 'outcome')}")
    roof.set_ylabel(units.displacement.heading("Roof sway"))
    shear.sharex(roof)
    shear.plot(
        steps.times_s,
        units.force.each(histories.base_shears_n) or playback.ground_accelerations_g,
        color=GREY,
        linewidth=1,
    )
    beneath = units.force.heading("Base shear") if histories.times_s else "Ground acceleration (g)"
    shear.set(xlabel="Time (s)", ylabel=beneath, xmargin=0)

    storeys = range(1, len(result.peak_drift_ratios) + 1)
    profile.plot(PERCENT.each(result.peak_drift_ratios), storeys, "o-", color=BLUE, markersize=4, label="Peak")
    if result.residual_drift_ratios:
        residuals = PERCENT.each(map(abs, result.residual_drift_ratios))
        profile.plot(residuals, storeys, "s--", color=ORANGE, markersize=4, label="Residual")
    profile.set(title="Storey drift", xlabel="Drift (%)", xlim=(0, None))
    storey_axis(profile, len(storeys))
    profile.legend()
    return figure
