"""The CSV sheets and the plots of an assessment."""

from sidesway.report.assessment import Assessment
from sidesway.report.behaviour_factor_tables import behaviour_factor_sheet
from sidesway.report.ida_tables import capacities_sheet, ida_sheet, intensity_name
from sidesway.report.modes_tables import modes_sheet
from sidesway.report.psda_tables import demand_hazard_sheet, psda_sheet
from sidesway.report.pushover_tables import pushover_sheet
from sidesway.report.records_tables import records_sheet
from sidesway.report.site_demand import site_intensities
from sidesway.report.site_tables import site_sheet
from sidesway.report.stiffness_tables import stiffness_sheet
from sidesway.report.tables import Sheet
from sidesway.report.uncertainty_tables import effects_sheet, uncertainty_sheet
from sidesway.report.units import Units

# Each plot's file, and what it shows to a reader who cannot see it.
PLOTS = {
    "mechanism.png": "The deflected frame in the pushover, with its hinges",
    "site-drifts.png": "The drift of each storey in the site's 475- and 2,475-year earthquakes",
    "elevation.png": "The frame's elevation, with its sections, hinges, gravity loads and mode shapes",
    "stiffness.png": "The stiffness of each storey, with the soft limit",
    "pushover.png": "Base shear against roof sway",
    "behaviour-factor.png": "The capacity curve and its bilinear fit",
    "ida.png": "Intensity against peak storey drift for each record, with fractiles",
    "fragility.png": "The probability of reaching each limit state against intensity",
    "demand-hazard.png": "The annual rates of exceeding each intensity and each drift",
    "uncertainty.png": "The collapse fragility with and without model uncertainty, and the effect of each parameter",
    "records.png": "The response spectra of the records",
}
SHEETS = (
    *("modes.csv", "stiffness.csv", "pushover.csv", "behaviour-factor.csv", "ida.csv", "capacities.csv"),
    *("psda.csv", "demand-hazard.csv", "site-drifts.csv", "uncertainty.csv", "parameter-effects.csv", "records.csv"),
)


def sheets(assessment: Assessment) -> dict[str, Sheet]:
    made = {
        "modes.csv": modes_sheet(assessment.modes),
        "records.csv": records_sheet(assessment.records, assessment.period),
    }
    if assessment.stiffness:
        made["stiffness.csv"] = stiffness_sheet(assessment.stiffness)
    if assessment.pushover:
        made["pushover.csv"] = pushover_sheet(assessment.pushover)
    if assessment.behaviour_factor:
        made["behaviour-factor.csv"] = behaviour_factor_sheet(assessment.behaviour_factor)
    if assessment.ida:
        made |= {"ida.csv": ida_sheet(assessment.ida), "capacities.csv": capacities_sheet(assessment.ida)}
    if assessment.psda:
        made |= {"psda.csv": psda_sheet(assessment.psda), "demand-hazard.csv": demand_hazard_sheet(assessment.psda)}
        made["site-drifts.csv"] = site_sheet(assessment.site_demands)
    if doubt := assessment.uncertainty:
        made |= {"uncertainty.csv": uncertainty_sheet(doubt), "parameter-effects.csv": effects_sheet(doubt)}
    return made


def plots(assessment: Assessment, units: Units, only: str | None = None) -> dict[str, bytes]:
    """Every plot, or `only` those that one analysis completes. The IDA's shows the hazard, so waits for the PSDA."""
    from sidesway.report.behaviour_factor_plot import behaviour_factor_figure
    from sidesway.report.elevation import elevation_figure
    from sidesway.report.figures import render
    from sidesway.report.ida_plot import curves_figure
    from sidesway.report.psda_plot import demand_hazard_figure, fragility_figure
    from sidesway.report.pushover_plot import mechanism_figure, pushover_figure
    from sidesway.report.records_plot import records_figure
    from sidesway.report.site_plot import site_drifts_figure
    from sidesway.report.stiffness_plot import stiffness_figure
    from sidesway.report.uncertainty_plot import uncertainty_figure

    def is_due(analysis: str) -> bool:
        return only in (None, analysis)

    frame = assessment.modes.frame
    figures = {"elevation.png": elevation_figure(frame, units, assessment.modes.modes)} if is_due("modes") else {}
    if assessment.stiffness and is_due("stiffness"):
        figures["stiffness.png"] = stiffness_figure(assessment.stiffness, units, all_methods=False)
    if assessment.pushover and is_due("pushover"):
        figures["pushover.png"] = pushover_figure(assessment.pushover, units, mechanism=False)
        figures["mechanism.png"] = mechanism_figure(assessment.pushover, units)
    if assessment.behaviour_factor and is_due("behaviour_factor"):
        figures["behaviour-factor.png"] = behaviour_factor_figure(assessment.behaviour_factor, units)
    if assessment.ida and is_due("psda"):
        figures["ida.png"] = curves_figure(assessment.ida, site_intensities(assessment.psda) if assessment.psda else {})
    if assessment.ida and assessment.psda and is_due("psda"):
        figures["fragility.png"] = fragility_figure(assessment.psda, intensity_name(assessment.ida))
        figures["demand-hazard.png"] = demand_hazard_figure(assessment.psda, intensity_name(assessment.ida))
        if demands := assessment.site_demands:
            limit = assessment.ida.limit_drifts.io_drift_ratio
            figures["site-drifts.png"] = site_drifts_figure(demands, len(frame.storey_heights_m), limit)
    if assessment.uncertainty and is_due("uncertainty"):
        figures["uncertainty.png"] = uncertainty_figure(assessment.uncertainty)
    period = (assessment.ida and assessment.ida.period_s) or assessment.period
    if is_due("records") or (is_due("ida") and period != assessment.period):
        figures["records.png"] = records_figure(assessment.records, period)
    return {name: render(figure) for name, figure in figures.items()}
