"""The plot and the main table of any result, as the command line gives them."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from google.protobuf.message import Message

from sidesway.errors import FileError, InvalidInputError
from sidesway.files.text import PathLike
from sidesway.files.writing import write_atomically
from sidesway.report.units import SYSTEMS, Units, UnitSystem
from sidesway.v1.history_pb2 import RunTimeHistoryResponse

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(
    result: Message, path: PathLike | None = None, *, units: UnitSystem = "si", overwrite: bool = False
) -> "Figure":
    """The matplotlib figure of a result. It is also saved if `path` names a PNG, SVG or PDF file.

    For a time history that was run with `playback=True`, an HTML file receives its animation.
    """
    from sidesway.report.figures import render

    if units not in SYSTEMS:
        raise InvalidInputError("units", f"There is no {units!r}: give one of {', '.join(SYSTEMS)}.")
    kind = Path(path).suffix[1:].lower() if path is not None else "png"
    if kind not in ("png", "svg", "pdf") and not (kind == "html" and isinstance(result, RunTimeHistoryResponse)):
        raise FileError(f"{path}: the name of a plot must end in .png, .svg or .pdf, or for a time history in .html.")
    figure: Figure = _of(result, _figures(SYSTEMS[units]), "plot")
    if path is not None and kind == "html" and isinstance(result, RunTimeHistoryResponse):
        from sidesway.report.playback import run_page

        write_atomically(path, run_page(result, SYSTEMS[units]), overwrite=overwrite)
    elif path is not None:
        write_atomically(path, render(figure, kind), overwrite=overwrite)
    # A notebook shows a figure by itself only once pyplot has been imported.
    figure._repr_png_ = partial(render, figure)  # type: ignore[attr-defined]
    return figure


def table(result: Message) -> dict[str, list[Any]]:
    """The table that the result's command prints with --csv, as a list for each column: `DataFrame(table(ida))`."""
    from sidesway.report import (
        behaviour_factor_tables,
        history_tables,
        ida_tables,
        modes_tables,
        psda_tables,
        pushover_tables,
        stiffness_tables,
        uncertainty_tables,
    )

    sheets: dict[str, Callable[..., Any]] = {
        "AnalyzeModesResponse": modes_tables.modes_sheet,
        "ComputeStoreyStiffnessResponse": stiffness_tables.stiffness_sheet,
        "RunPushoverResponse": pushover_tables.pushover_sheet,
        "RunTimeHistoryResponse": history_tables.history_sheet,
        "IdaResult": ida_tables.ida_sheet,
        "RunPsdaResponse": psda_tables.psda_sheet,
        "BehaviourFactorResult": behaviour_factor_tables.behaviour_factor_sheet,
        "UncertaintyResult": uncertainty_tables.uncertainty_sheet,
    }
    sheet = _of(result, sheets, "table")
    return {name: [row[at] for row in sheet.rows] for at, name in enumerate(sheet.columns)}


def _figures(units: Units) -> dict[str, Callable[..., Any]]:
    from sidesway.report.behaviour_factor_plot import behaviour_factor_figure
    from sidesway.report.connection_plot import connection_figure
    from sidesway.report.elevation import elevation_figure
    from sidesway.report.history_plot import history_figure
    from sidesway.report.ida_plot import ida_figure
    from sidesway.report.ida_tables import intensity_name
    from sidesway.report.psda_plot import psda_figure
    from sidesway.report.pushover_plot import pushover_figure
    from sidesway.report.records_plot import records_figure
    from sidesway.report.stiffness_plot import stiffness_figure
    from sidesway.report.uncertainty_plot import uncertainty_figure

    return {
        "AnalyzeModesResponse": lambda modes: elevation_figure(modes.frame, units, modes.modes),
        "ComputeSpectraResponse": partial(records_figure, period=0.0),
        "ComputeStoreyStiffnessResponse": partial(stiffness_figure, units=units, all_methods=False),
        "RunPushoverResponse": partial(pushover_figure, units=units),
        "RunTimeHistoryResponse": lambda run: history_figure(
            run, run.playback.record or "Record", run.scale or 1, units
        ),
        "IdaResult": ida_figure,
        "RunPsdaResponse": lambda psda: psda_figure(psda, intensity_name(psda.hazard)),
        "BehaviourFactorResult": partial(behaviour_factor_figure, units=units),
        "UncertaintyResult": uncertainty_figure,
        "RunConnectionTestResponse": partial(connection_figure, units=units),
    }


def _of(result: Message, makers: Mapping[str, Callable[..., Any]], product: str) -> Any:
    if (kind := type(result).__name__) not in makers:
        raise InvalidInputError("result", f"There is no {product} of a {kind}. Give one of {', '.join(makers)}.")
    return makers[kind](result)
