"""`sidesway ida`."""

from pathlib import Path

from sidesway.cli.dynamics import LIMITS, RUNNING, TRACING, Limits, Running, Tracing
from sidesway.cli.engines import CHECKING, Checking
from sidesway.cli.inputs import READING, Reading, frame_file
from sidesway.cli.output import PLOT_OUTPUT, PlotOutput
from sidesway.cli.progress import following
from sidesway.cli.server import SERVER, Server
from sidesway.errors import ServerError
from sidesway.report.engine_tables import check_tables
from sidesway.report.ida_tables import capacities_table, curves_table, ida_sheet, shortfall


def ida(
    frame: Path,
    /,
    *records: str,
    tracing: Tracing = TRACING,
    limits: Limits = LIMITS,
    running: Running = RUNNING,
    reading: Reading = READING,
    output: PlotOutput = PLOT_OUTPUT,
    solving: Checking = CHECKING,
    server: Server = SERVER,
) -> None:
    """Incremental dynamic analysis. Save its --json or --csv for `sidesway psda`. --plot draws the curves.

    Parameters
    ----------
    frame
        The frame file.
    records
        Files, folders or zips of records, or p695 for the FEMA P695 far-field set.
    """
    fields = tracing.fields(limits, running)
    with server.connect() as client, frame_file(frame) as loaded:
        motions = reading.load(records)
        with following("IDA") as on_event:
            result = client.ida(
                loaded, motions, on_event=on_event, engine=solving.engine, check_runs=solving.check_runs, **fields
            )
    output.show(result, [curves_table(result), capacities_table(result), *check_tables(result)], ida_sheet(result))
    if output.plot:
        from sidesway.report.ida_plot import ida_figure

        output.save(ida_figure(result))
    if reason := shortfall(result):
        raise ServerError(f"{reason} Run the command again to try them once more.")
