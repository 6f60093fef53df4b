"""What an assessment's folder and page hold: its CSV sheets, its plots, and the sections that show them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sidesway.report.assessment import Assessment
from sidesway.report.behaviour_factor_tables import behaviour_factor_sheet, behaviour_factor_tables
from sidesway.report.engine_tables import check_tables
from sidesway.report.forces_tables import nearest_strength
from sidesway.report.ida_tables import capacities_sheet, capacities_table, curves_table, ida_sheet, intensity_name
from sidesway.report.modes_tables import modes_sheet, modes_tables, parts_tables, storeys_table
from sidesway.report.psda_tables import demand_hazard_sheet, psda_sheet, psda_tables
from sidesway.report.pushover_tables import pushover_sheet, pushover_tables
from sidesway.report.records_tables import records_sheet, records_table
from sidesway.report.stiffness_tables import stiffness_sheet, stiffness_tables
from sidesway.report.tables import Sheet, Table
from sidesway.report.uncertainty_tables import effects_sheet, uncertainty_sheet, uncertainty_tables
from sidesway.report.units import Units
from sidesway.v1.stiffness_pb2 import ComputeStoreyStiffnessResponse

# Each plot's file, and what it shows to a reader who cannot see it.
PLOTS = {
    "elevation.png": "The frame's elevation, with its sections and hinges",
    "stiffness.png": "The stiffness of each storey by each method, with the soft limit",
    "pushover.png": "Base shear against roof sway, and the hinges on the frame",
    "behaviour-factor.png": "The capacity curve and its bilinear fit",
    "ida.png": "Intensity against peak storey drift for each record, with fractiles and drift profiles",
    "fragility.png": "The probability of reaching each limit state against intensity",
    "demand-hazard.png": "The annual rates of exceeding each intensity and each drift",
    "uncertainty.png": "The collapse fragility with and without model uncertainty, and the effect of each parameter",
    "records.png": "The response spectra of the records",
}
SHEETS = (
    *("modes.csv", "stiffness.csv", "pushover.csv", "behaviour-factor.csv", "ida.csv", "capacities.csv"),
    *("psda.csv", "demand-hazard.csv", "uncertainty.csv", "parameter-effects.csv", "records.csv"),
)


@dataclass(frozen=True)
class Section:
    """`analysis` is its anchor in the page. A block is a table, or the name of a plot."""

    analysis: str
    title: str
    lead: str
    blocks: Sequence[Table | str]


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
    if doubt := assessment.uncertainty:
        made |= {"uncertainty.csv": uncertainty_sheet(doubt), "parameter-effects.csv": effects_sheet(doubt)}
    return made


def plots(assessment: Assessment, units: Units, only: str | None = None) -> dict[str, bytes]:
    """Every plot, or `only` those of one analysis."""
    from sidesway.report.behaviour_factor_plot import behaviour_factor_figure
    from sidesway.report.elevation import elevation_figure
    from sidesway.report.figures import render
    from sidesway.report.ida_plot import ida_figure
    from sidesway.report.psda_plot import demand_hazard_figure, fragility_figure
    from sidesway.report.pushover_plot import pushover_figure
    from sidesway.report.records_plot import records_figure
    from sidesway.report.stiffness_plot import stiffness_figure
    from sidesway.report.uncertainty_plot import uncertainty_figure

    def is_due(analysis: str) -> bool:
        return only in (None, analysis)

    figures = {"elevation.png": elevation_figure(assessment.modes.frame, units)} if is_due("modes") else {}
    if assessment.stiffness and is_due("stiffness"):
        figures["stiffness.png"] = stiffness_figure(assessment.stiffness, units)
    if assessment.pushover and is_due("pushover"):
        figures["pushover.png"] = pushover_figure(assessment.pushover, units)
    if assessment.behaviour_factor and is_due("behaviour_factor"):
        figures["behaviour-factor.png"] = behaviour_factor_figure(assessment.behaviour_factor, units)
    if assessment.ida and is_due("ida"):
        figures["ida.png"] = ida_figure(assessment.ida)
    if assessment.ida and assessment.psda and is_due("psda"):
        figures["fragility.png"] = fragility_figure(assessment.psda, intensity_name(assessment.ida))
        figures["demand-hazard.png"] = demand_hazard_figure(assessment.psda, intensity_name(assessment.ida))
    if assessment.uncertainty and is_due("uncertainty"):
        figures["uncertainty.png"] = uncertainty_figure(assessment.uncertainty)
    if is_due("records"):
        figures["records.png"] = records_figure(assessment.records, assessment.period)
    return {name: render(figure) for name, figure in figures.items()}


def _stiffness_blocks(stiffness: ComputeStoreyStiffnessResponse, units: Units) -> list[Table | str]:
    """A terminal ends on the verdicts, where the eye rests. A page starts with them."""
    *evidence, verdicts = stiffness_tables(stiffness, units)
    return [verdicts, "stiffness.png", *evidence]


def sections(assessment: Assessment, units: Units) -> Iterator[Section]:
    frame, stiffness, pushover = assessment.modes.frame, assessment.stiffness, assessment.pushover
    factors, ida, psda = assessment.behaviour_factor, assessment.ida, assessment.psda
    yield Section(
        "modes",
        "Frame",
        "The frame as it was analysed, with every rule applied and every derived value filled in.",
        ["elevation.png", storeys_table(frame, units), *modes_tables(assessment.modes), *parts_tables(frame, units)],
    )
    yield Section(
        "stiffness",
        "Storey stiffness",
        "Codes compare the stiffness of storeys without saying how to find it, so each method is shown.",
        _stiffness_blocks(stiffness, units) if stiffness else [],
    )
    yield Section(
        "pushover",
        "Pushover",
        "The frame is pushed sideways under its gravity load, through its peak strength.",
        [
            "pushover.png",
            *pushover_tables(pushover, units),
            *nearest_strength(pushover.member_forces, "at the peak", units),
        ]
        if pushover
        else [],
    )
    yield Section(
        "behaviour_factor",
        "Behaviour factor",
        "R is the base shear of the frame kept elastic, over the base shear at its first hinge.",
        ["behaviour-factor.png", *behaviour_factor_tables(factors, units), *check_tables(factors)] if factors else [],
    )
    yield Section(
        "ida",
        "Incremental dynamic analysis",
        "Each record is scaled up, run after run. A curve goes flat where the frame collapses.",
        ["ida.png", capacities_table(ida), *check_tables(ida), curves_table(ida)] if ida else [],
    )
    yield Section(
        "psda",
        "Fragility and demand hazard",
        f"The capacities are combined with the site's hazard: {assessment.circumstances.hazard}.",
        ["fragility.png", "demand-hazard.png", *psda_tables(psda)] if psda and ida else [],
    )
    if (doubt := assessment.uncertainty) or assessment.gap("uncertainty"):
        yield Section(
            "uncertainty",
            "Model uncertainty",
            "The frame's strength, stiffness, ductility and damping are not known exactly, so many models are drawn "
            "about it and each is shaken to collapse.",
            ["uncertainty.png", *uncertainty_tables(doubt)] if doubt else [],
        )
    yield Section(
        "records",
        "Records",
        "The ground motions that were used.",
        ["records.png", records_table(assessment.records, assessment.period, units)],
    )
