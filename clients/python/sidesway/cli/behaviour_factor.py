"""`sidesway behaviour-factor`."""

from contextlib import nullcontext
from pathlib import Path
from typing import Literal

from sidesway.cli.dynamics import RUNNING, Running
from sidesway.cli.engines import CHECKING, Checking
from sidesway.cli.inputs import READING, Ratio, Reading, frame_file
from sidesway.cli.output import PLOT_OUTPUT, PlotOutput
from sidesway.cli.progress import following
from sidesway.cli.server import SERVER, Server
from sidesway.errors import ServerError
from sidesway.report.behaviour_factor_tables import behaviour_factor_sheet, behaviour_factor_tables
from sidesway.report.engine_tables import check_tables
from sidesway.report.wording import counted
from sidesway.v1.behaviour_factor_pb2 import DuctilityRelation, FailureCriteria


def behaviour_factor(
    frame: Path,
    /,
    *records: str,
    relation: Literal["nassar_krawinkler", "newmark_hall", "miranda_rock", "miranda_alluvium", "all"] | None = None,
    pattern: Literal["modal", "triangular", "uniform", "code"] | None = None,
    direction: Literal["right", "left", "both"] | None = None,
    intensity: Literal["sa_t1", "pga"] | None = None,
    failure_drift: Ratio = None,
    strength_loss: Ratio = None,
    no_member_ultimate: bool = False,
    corner_period: float | None = None,
    hardening: float | None = None,
    redundancy_factor: float | None = None,
    damping_factor: float | None = None,
    resolution: float | None = None,
    running: Running = RUNNING,
    reading: Reading = READING,
    output: PlotOutput = PLOT_OUTPUT,
    solving: Checking = CHECKING,
    server: Server = SERVER,
) -> None:
    """The behaviour factor R and its parts: by pushover, and by IDA too when given records.

    Parameters
    ----------
    frame
        The frame file.
    records
        Files, folders or zips of records, or p695 for the FEMA P695 far-field set.
    relation
        The pushover route's relation between ductility and force reduction. Default: nassar_krawinkler.
    pattern
        How the pushover's force is shared among the floors. Default: modal.
    direction
        Which way to push. With both, the weaker is reported. Default: right.
    intensity
        What the records are scaled by, which decides the first to fail. Default: sa_t1.
    failure_drift
        The storey drift ratio that counts as failure. Default: 0.1; 0.04 for concrete or with infills.
    strength_loss
        The share of the peak strength whose loss counts as failure; 1 turns it off. Default: 0.2.
    no_member_ultimate
        Do not count a member's ultimate rotation or strain as failure.
    corner_period
        The spectrum's corner period in seconds, for newmark_hall. Default: 0.5.
    hardening
        The hardening ratio, up to 0.1, for nassar_krawinkler. Default: 0.
    redundancy_factor
        A factor on R for redundancy. Default: 1.
    damping_factor
        A factor on R for added damping. Default: 1.
    resolution
        How closely the IDA route brackets each record's failure. Default: 0.05.
    """
    failure = FailureCriteria(
        drift_ratio=failure_drift, strength_loss=strength_loss, member_ultimate=False if no_member_ultimate else None
    )
    with server.connect() as client, frame_file(frame) as loaded:
        motions = reading.load(records) if records else []
        with following("Behaviour factor") if motions else nullcontext() as on_event:
            result = client.behaviour_factor(
                loaded,
                motions,
                on_event=on_event,
                relations=DuctilityRelation.values()[1:] if relation == "all" else [relation] if relation else None,
                failure=failure,
                pattern=pattern,
                direction=direction,
                intensity_measure=intensity,
                corner_period_s=corner_period,
                hardening_ratio=hardening,
                redundancy_factor=redundancy_factor,
                damping_factor=damping_factor,
                resolution=resolution,
                settings=running.settings(),
                engine=solving.engine,
                check_runs=solving.check_runs,
            )
    tables = [*behaviour_factor_tables(result, output.units), *check_tables(result)]
    output.show(result, tables, behaviour_factor_sheet(result))
    if output.plot:
        from sidesway.report.behaviour_factor_plot import behaviour_factor_figure

        output.save(behaviour_factor_figure(result, output.units))
    if result.failed_runs:
        raise ServerError(f"{counted(result.failed_runs, 'run')} failed. Run the command again to try them once more.")
