"""The report: one HTML page that needs no other file and no network. Its one script plays the embedded run."""

from collections.abc import Mapping
from dataclasses import replace

from sidesway.report.assessment import ANALYSES, Assessment
from sidesway.report.contents import PLOTS
from sidesway.report.markup import fill
from sidesway.report.outline import appendices, sections
from sidesway.report.plain import Plain
from sidesway.report.sections import sections_table
from sidesway.report.skeleton import Skeleton
from sidesway.report.tables import Table
from sidesway.report.units import Units
from sidesway.report.verdicts import verdicts
from sidesway.report.wording import counted
from sidesway.v1.engine_pb2 import CHECK_VERDICT_AGREES, CHECK_VERDICT_DIFFERS, ENGINE_COMPILED
from sidesway.v1.frame_pb2 import BASE_PINNED, MATERIAL_CONCRETE

# What the first page has room for: rows of sections, and characters of warnings.
_MOST_SECTIONS = 9
_MOST_WARNED = 1500
# Warnings by their weight. Those about the frame itself come with its modes and pushover, and bear on every verdict.
_BEARING = ("modes", "pushover", "ida", "psda", "uncertainty", "stiffness", "behaviour_factor")


def page(assessment: Assessment, plots: Mapping[str, bytes], units: Units) -> str:
    frame, about = assessment.modes.frame, assessment.circumstances
    first, further = _warnings(assessment)
    schedule = sections_table(frame, units)
    names = [about.title, *(record.record for record in assessment.records.records)]
    names += [] if about.hazard.startswith("a power law") else [about.hazard]
    names += [name for part in frame.parts for name in (part.section, part.splice.section)]
    return fill(
        "page.html",
        Plain(names),
        about=about,
        shape=_shape(assessment, units),
        skeleton=Skeleton(frame),
        schedule=_shortened(schedule),
        records=counted(len(assessment.records.records), "record"),
        units=units,
        unfinished=[ANALYSES[name] for name in assessment.unfinished],
        verdicts=verdicts(assessment, units),
        check=_check(assessment),
        sections=list(sections(assessment, units, schedule if len(schedule.rows) > _MOST_SECTIONS else None)),
        appendices=list(appendices(assessment, units)),
        gap=lambda name: assessment.gap(name) if name in ANALYSES else "",
        pictures=plots,
        captions=PLOTS,
        first_warnings=first,
        warnings=further,
        warning_count=counted(sum(map(len, further.values())), "further warning"),
        assumptions=_assumptions(assessment),
    )


def _shape(assessment: Assessment, units: Units) -> str:
    frame = assessment.modes.frame
    return (
        f"{counted(len(frame.storey_heights_m), 'storey')}, {units.length.text(sum(frame.storey_heights_m))} high; "
        f"{counted(len(frame.bay_widths_m), 'bay')}, {units.length.text(sum(frame.bay_widths_m))} wide; "
        f"{'pinned' if frame.base == BASE_PINNED else 'fixed'} bases; "
        f"seismic weight {units.force.text(sum(frame.floor_weights_n))}."
    )


def _shortened(schedule: Table) -> Table:
    if len(schedule.rows) <= _MOST_SECTIONS:
        return schedule
    # The lowest of each kind of member first, so that no kind is left out.
    rows = sorted(schedule.rows, key=lambda row: int(row[0].split()[-1][1:]))[: _MOST_SECTIONS - 1]
    note = f"All {len(schedule.rows)} sections are listed under Frame. {schedule.note}".strip()
    return replace(schedule, rows=[row for row in schedule.rows if row in rows], note=note)


def _warnings(assessment: Assessment) -> tuple[list[str], dict[str, list[str]]]:
    """Those for the first page, and the rest under their analyses."""
    groups, first = assessment.remarks("warnings"), list[str]()
    for sentence in (each for name in _BEARING for each in groups.get(ANALYSES[name], ())):
        if sum(map(len, first)) + len(sentence) <= _MOST_WARNED:
            first.append(sentence)
    rest = {title: [each for each in sentences if each not in first] for title, sentences in groups.items()}
    return first, {title: sentences for title, sentences in rest.items() if sentences}


def _assumptions(assessment: Assessment) -> dict[str, list[str]]:
    """The regression for R is shown only for concrete, and so is what is said of it."""
    is_concrete = assessment.modes.frame.material == MATERIAL_CONCRETE
    return {
        title: [each for each in sentences if is_concrete or not each.startswith("The regression estimate")]
        for title, sentences in assessment.remarks("assumptions").items()
    }


def _check(assessment: Assessment) -> tuple[str, str]:
    """The tone and the words of the check on OpenSeesPy."""
    if not (ida := assessment.ida):
        return "doubt", "There are no time histories to check."
    if ida.HasField("engine_check"):
        tones = {CHECK_VERDICT_AGREES: "good", CHECK_VERDICT_DIFFERS: "bad"}
        return tones.get(ida.engine_check.verdict, "doubt"), ida.engine_check.summary
    if ida.engine == ENGINE_COMPILED:
        return "doubt", "The time histories ran on Sidesway's own engine, and none was repeated on OpenSeesPy."
    return "plain", "Every time history ran on OpenSeesPy itself."
