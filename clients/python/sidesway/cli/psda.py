"""`sidesway psda`."""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from sidesway.cli.dynamics import LIMITS, Limits
from sidesway.cli.output import PLOT_OUTPUT, PlotOutput
from sidesway.cli.risk import MARGIN, MARGIN_GROUP, SITE, Margin, Site
from sidesway.cli.server import SERVER, Server
from sidesway.errors import InvalidInputError
from sidesway.report.ida_tables import intensity_name
from sidesway.report.psda_tables import psda_sheet, psda_tables


def psda(
    ida_result: Path,
    /,
    *,
    confidence: float | None = None,
    seed: int | None = None,
    ida_period: float | None = None,
    ida_unit: str | None = None,
    drift_unit: Literal["ratio", "percent"] | None = None,
    ductility: Annotated[float | None, Parameter(group=MARGIN_GROUP)] = None,
    site: Site = SITE,
    limits: Limits = LIMITS,
    margin: Margin = MARGIN,
    output: PlotOutput = PLOT_OUTPUT,
    server: Server = SERVER,
) -> None:
    """Fragilities and annual rates, from an IDA and a hazard curve. --plot draws fragility and demand hazard.

    Parameters
    ----------
    ida_result
        The JSON or CSV of `sidesway ida`, or any table with the columns record, sa_g and peak_drift_ratio.
    confidence
        The confidence of the rates' intervals. Default: 0.9.
    seed
        The seed of the bootstrap behind those intervals.
    ida_period
        The period of Sa, in seconds, in an IDA table whose columns state none, so that the hazard's can be checked.
    ida_unit
        The unit of an IDA table's intensities, such as m/s2, where no title states it. Default: its heading's, or g.
    drift_unit
        The unit of an IDA table's drifts, where no title states it. Default: its heading's, or ratio.
    ductility
        The period-based ductility from `sidesway pushover`. Give it to get the verdict.
    """
    if ductility is None and margin != MARGIN:
        raise InvalidInputError("", "The FEMA P695 verdict needs --ductility, which `sidesway pushover` gives.")
    with server.connect() as client:
        from sidesway.files.ida import load_ida

        hazard, ida = site.load(), load_ida(ida_result, period=ida_period, unit=ida_unit, drift_unit=drift_unit)
        p695 = None if ductility is None else margin.settings(ductility)
        response = client.psda(ida, hazard, limit_drifts=limits.drifts, confidence=confidence, seed=seed, p695=p695)
    output.show(response, psda_tables(response), psda_sheet(response))
    if output.plot:
        from sidesway.report.psda_plot import psda_figure

        output.save(psda_figure(response, intensity_name(ida)))
