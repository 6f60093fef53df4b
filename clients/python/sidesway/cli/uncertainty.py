"""`sidesway uncertainty`."""

from pathlib import Path

from sidesway.cli.dynamics import HUNTING, LIMITS, RUNNING, Hunting, Limits, Running
from sidesway.cli.engines import CHECKING, Checking
from sidesway.cli.inputs import READING, Reading, frame_file
from sidesway.cli.output import PLOT_OUTPUT, PlotOutput
from sidesway.cli.progress import following
from sidesway.cli.risk import SITE, Site
from sidesway.cli.sampling import SAMPLING, Sampling
from sidesway.cli.server import SERVER, Server
from sidesway.errors import ServerError
from sidesway.report.engine_tables import check_tables
from sidesway.report.uncertainty_tables import uncertainty_sheet, uncertainty_tables
from sidesway.report.wording import counted


def uncertainty(
    frame: Path,
    /,
    *records: str,
    sampling: Sampling = SAMPLING,
    site: Site = SITE,
    hunting: Hunting = HUNTING,
    limits: Limits = LIMITS,
    running: Running = RUNNING,
    reading: Reading = READING,
    output: PlotOutput = PLOT_OUTPUT,
    solving: Checking = CHECKING,
    server: Server = SERVER,
) -> None:
    """How much doubt about the model adds to the dispersion of capacity and, given a hazard, to the annual rates.

    Parameters
    ----------
    frame
        The frame file.
    records
        Files, folders or zips of records, or p695 for the FEMA P695 far-field set.
    """
    fields = sampling.fields() | hunting.fields(limits, running)
    with server.connect() as client, frame_file(frame) as loaded:
        hazard, motions = None if site == SITE else site.load(), reading.load(records)
        with following("Model uncertainty") as on_event:
            result = client.uncertainty(
                loaded,
                motions,
                on_event=on_event,
                hazard=hazard,
                engine=solving.engine,
                check_runs=solving.check_runs,
                **fields,
            )
    output.show(result, [*uncertainty_tables(result), *check_tables(result)], uncertainty_sheet(result))
    if output.plot:
        from sidesway.report.uncertainty_plot import uncertainty_figure

        output.save(uncertainty_figure(result))
    if result.failed_runs:
        raise ServerError(f"{counted(result.failed_runs, 'run')} failed. Run the command again to try them once more.")
