"""The sections of the report after its first page, and its appendices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sidesway.report.assessment import Assessment
from sidesway.report.behaviour_factor_tables import behaviour_factor_tables, regression_table
from sidesway.report.engine_tables import check_tables
from sidesway.report.forces_tables import nearest_strength
from sidesway.report.ida_tables import capacities_table, curves_table, intensity_name
from sidesway.report.modes_tables import modes_tables, parts_tables, storeys_table
from sidesway.report.playback import Player, player
from sidesway.report.psda_tables import estimates_table, p695_table, risk_table
from sidesway.report.pushover_tables import pushover_tables
from sidesway.report.records_tables import records_table
from sidesway.report.site_tables import site_table
from sidesway.report.stiffness_tables import method_tables, regularity_tables
from sidesway.report.tables import Table
from sidesway.report.uncertainty_tables import uncertainty_tables
from sidesway.report.units import PERCENT, Units
from sidesway.v1.frame_pb2 import MATERIAL_CONCRETE

# A table, the name of a plot, the names of plots side by side, or an animation.
Block = Table | str | tuple[str, ...] | Player


@dataclass(frozen=True)
class Section:
    """`anchor` is the name of its analysis, if it has one."""

    anchor: str
    title: str
    lead: str
    blocks: Sequence[Block]


def _deformation(assessment: Assessment, units: Units) -> Iterator[Section]:
    ida, demands = assessment.ida, assessment.site_demands
    pictures = ("mechanism.png",) * bool(assessment.pushover) + ("site-drifts.png",) * bool(demands)
    if pictures:
        table = [site_table(demands, intensity_name(ida))] if ida and assessment.psda else []
        lead = assessment.pushover.mechanism.description if assessment.pushover else ""
        yield Section("deformation", "How the frame deforms", lead, [pictures, *table])
    if run := assessment.run:
        lead = (
            "This is the strongest run that the frame survives under the record with the middle collapse capacity. "
            f"Its peak storey drift is {PERCENT.text(run.result.peak_drift_ratio)}."
        )
        if ida and not any(each.HasField("median_sa_g") for each in ida.capacities[-1:]):
            lead = "The frame survived most of the records at every intensity tried. This is the strongest run of one."
        yield Section("run", "A run near collapse", lead, [player(run, units)])


def sections(assessment: Assessment, units: Units, schedule: Table | None) -> Iterator[Section]:
    """`schedule` is the table of sections, if the first page could not hold it whole."""
    frame, stiffness, pushover = assessment.modes.frame, assessment.stiffness, assessment.pushover
    factors, ida, psda = assessment.behaviour_factor, assessment.ida, assessment.psda
    yield from _deformation(assessment, units)
    yield Section(
        "modes",
        "Frame",
        "The frame as it was analysed, with its gravity loads and the shapes and periods of its first modes.",
        ["elevation.png", *filter(None, [schedule]), storeys_table(frame, units), *modes_tables(assessment.modes, 3)],
    )
    *evidence, findings = regularity_tables(stiffness, units) if stiffness else [None]
    yield Section(
        "stiffness",
        "Storey stiffness and strength",
        "Each storey is compared with its neighbours. The appendix has the stiffness by other methods.",
        [findings, "stiffness.png", *filter(None, evidence)] if findings else [],
    )
    blocks: list[Block] = ["pushover.png", *pushover_tables(pushover, units)] if pushover else []
    blocks += nearest_strength(pushover.member_forces, "at the peak", units) if pushover else []
    yield Section(
        "pushover",
        "Pushover",
        "The frame is pushed sideways under its gravity load, through its peak strength.",
        blocks,
    )
    yield Section(
        "behaviour_factor",
        "Behaviour factor",
        "R is the base shear of the frame kept elastic, over the base shear at its first hinge.",
        ["behaviour-factor.png", *behaviour_factor_tables(factors, units, regression=False), *check_tables(factors)]
        if factors
        else [],
    )
    yield Section(
        "ida",
        "Incremental dynamic analysis",
        "Each record is scaled up, run after run. A curve goes flat where the frame collapses.",
        ["ida.png", capacities_table(ida)] if ida else [],
    )
    margin = [p695_table(psda.p695)] if psda and psda.HasField("p695") else []
    yield Section(
        "psda",
        "Fragility and demand hazard",
        f"The capacities are combined with the site's hazard: {assessment.circumstances.hazard}.",
        [risk_table(psda), "fragility.png", "demand-hazard.png", *margin] if psda and ida else [],
    )
    if (doubt := assessment.uncertainty) or assessment.gap("uncertainty"):
        yield Section(
            "uncertainty",
            "Model uncertainty",
            "The frame's strength, stiffness, ductility and damping are not known exactly, so many models are drawn "
            "about it and each is shaken to collapse.",
            ["uncertainty.png", *uncertainty_tables(doubt)] if doubt else [],
        )


def appendices(assessment: Assessment, units: Units) -> Iterator[Section]:
    frame, ida, factors = assessment.modes.frame, assessment.ida, assessment.behaviour_factor
    lead = "The properties that each member was given, with every derived value filled in."
    yield Section("members", "Members and hinges", lead, parts_tables(frame, units))
    others = [estimates_table(assessment.psda)] if assessment.psda else []
    others += [regression_table(factors)] if factors and frame.material == MATERIAL_CONCRETE else []
    others += method_tables(assessment.stiffness, units) if assessment.stiffness else []
    if others:
        lead = "The same quantities by other methods, for comparison. No verdict rests on them."
        yield Section("methods", "Other methods", lead, others)
    yield Section(
        "records",
        "Records",
        "The ground motions that were used, and what each did to the frame.",
        [
            "records.png",
            records_table(assessment.records, assessment.period, units, ida),
            *([curves_table(ida), *check_tables(ida)] if ida else []),
        ],
    )
