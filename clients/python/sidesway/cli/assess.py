"""`sidesway assess`."""

import datetime
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from sidesway.cli import terminal
from sidesway.cli.analyses import Plan, run_analyses
from sidesway.cli.drawing import Drawing
from sidesway.cli.dynamics import LIMITS, RUNNING, TRACING, Limits, Running, Tracing
from sidesway.cli.engines import CHECKING, Checking
from sidesway.cli.inputs import READING, Reading, frame_file
from sidesway.cli.output import GROUP, OUTPUT, Output
from sidesway.cli.risk import MARGIN, SITE, Margin, Site
from sidesway.cli.sampling import SAMPLING, SAMPLING_GROUP, Sampling
from sidesway.cli.server import SERVER, Server
from sidesway.cli.signing import SIGNING, Signing
from sidesway.cli.staging import staged
from sidesway.client import Client
from sidesway.codes import irregularity_code
from sidesway.errors import InvalidInputError, ServerError
from sidesway.files.frames import dump_frame, parse_quantity
from sidesway.files.writing import write_atomically
from sidesway.report.assessment import ANALYSES, Assessment, Circumstances
from sidesway.report.contents import PLOTS
from sidesway.report.engine_tables import check_tables
from sidesway.report.folder import FRAME, PAGE, documents
from sidesway.report.psda_tables import psda_sheet, psda_tables
from sidesway.report.verdicts import verdicts_table
from sidesway.report.wording import printable


def assess(
    frame: Path,
    /,
    *records: str,
    out: Annotated[Path, Parameter(group=GROUP, metavar="DIR")],
    force: Annotated[bool, Parameter(group=GROUP)] = False,
    code: Annotated[str, Parameter(metavar="NAME")] = "asce7-16",
    method: Annotated[str, Parameter(metavar="NAME")] = "seismic_load",
    pattern: Literal["modal", "triangular", "uniform", "code"] | None = None,
    direction: Literal["right", "left", "both"] | None = None,
    design_shear: str | None = None,
    r_by_ida: bool = False,
    uncertainty: Annotated[bool, Parameter(group=SAMPLING_GROUP)] = False,
    sampling: Sampling = SAMPLING,
    site: Site = SITE,
    tracing: Tracing = TRACING,
    limits: Limits = LIMITS,
    running: Running = RUNNING,
    margin: Margin = MARGIN,
    reading: Reading = READING,
    output: Output = OUTPUT,
    signing: Signing = SIGNING,
    solving: Checking = CHECKING,
    server: Server = SERVER,
) -> None:
    """Run every analysis of a frame, and save the results, tables, plots and a report. --json and --csv print the PSDA.

    Parameters
    ----------
    frame
        The frame file.
    records
        Files, folders or zips of records, or p695 for the FEMA P695 far-field set.
    out
        The folder to write in.
    force
        Replace an assessment that is already there.
    code
        The code that judges irregularity, as for `sidesway stiffness`.
    method
        The stiffness behind the soft-storey verdict. The report shows every method.
    pattern
        The pushover's pattern of forces. Default: modal.
    direction
        The pushover's direction. Default: both, of which the weaker is reported.
    design_shear
        The design base shear with its unit, such as "850 kN", for the overstrength.
    r_by_ida
        Find R by IDA as well as by pushover. It takes about as long again.
    uncertainty
        Add model uncertainty, as `sidesway uncertainty` finds it. It takes about eight times as long.
    """
    if sampling != SAMPLING and not uncertainty:
        raise InvalidInputError("", "The flags that draw models are for --uncertainty: add it, or leave them out.")
    ida = tracing.finer().fields(limits, running)
    stiffness = {"code": irregularity_code(code), "method": None if method == "all" else method}
    shear = parse_quantity(design_shear, "N") if design_shear else None
    inputs = [frame, *map(Path, records), *site.hazard]
    with staged(out, force=force, inputs=inputs) as stage, server.connect() as client, frame_file(frame) as loaded:
        hazard = site.load()
        plan = Plan(
            loaded,
            reading.load(records),
            hazard,
            stiffness=stiffness,
            pushover={"pattern": pattern, "direction": direction},
            design_shear=shear,
            ida=ida,
            margin=margin,
            r_by_ida=r_by_ida,
            uncertainty=sampling.fields() if uncertainty else None,
            solving=solving,
        )
        assessment = write_assessment(
            client, plan, stage, loaded.name or frame.stem, site.description(hazard), output, signing=signing
        )
    conclude(assessment, out, output)


def write_assessment(
    client: Client,
    plan: Plan,
    stage: Path,
    title: str,
    hazard: str,
    output: Output,
    notices: Sequence[str] = (),
    signing: Signing = SIGNING,
) -> Assessment:
    today = datetime.date.today().isoformat()
    circumstances = Circumstances(title, today, hazard, output.system, notices=notices, warnings=terminal.warned())
    write_atomically(stage / FRAME, dump_frame(plan.frame))
    with Drawing(output.units) as drawing:
        assessment = run_analyses(client, plan, signing.on(circumstances), stage, drawing.add)
        terminal.say("Drawing the plots and the report.")
        pictures = drawing.pictures()
    for name, content in documents(assessment, output.units, pictures).items():
        write_atomically(stage / name, content)
    return assessment


def conclude(assessment: Assessment, folder: Path, output: Output) -> None:
    """Prints the verdicts and where the files are, and fails if an analysis did."""
    output.list_assumptions(sentence for group in assessment.remarks("assumptions").values() for sentence in group)
    for_people = not (output.json or output.csv)
    if for_people:
        risk = psda_tables(assessment.psda)[:1] if assessment.psda else []
        check = check_tables(assessment.ida) if assessment.ida else []
        print()
        terminal.print_tables([*check, *risk, verdicts_table(assessment, output.units)])
    elif assessment.psda:
        replace(output, assumptions=False).show(assessment.psda, (), psda_sheet(assessment.psda))

    plots = [str(folder / name) for name in PLOTS if (folder / name).exists()]
    lines = ["", *assessment.circumstances.notices, *[""] * bool(assessment.circumstances.notices)]
    lines += [f"{'' if index else 'Plots:':8}{path}" for index, path in enumerate(plots)] + [f"Report: {folder / PAGE}"]
    for line in lines:
        print(printable(line), file=sys.stdout if for_people else sys.stderr)
    if unfinished := assessment.unfinished:
        raise ServerError(f"The assessment is incomplete. {ANALYSES[unfinished[0]]}: {assessment.gap(unfinished[0])}")
