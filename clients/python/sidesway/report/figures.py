"""The look of every plot, and its rendering. Importing this module imports matplotlib, which is slow."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from sidesway.report.wording import printable

INK = "#1f2933"
GREY = "#7b8794"
FAINT = "#cbd2d9"
# Okabe and Ito's colours, which readers with any colour vision can tell apart.
BLUE = "#0072b2"
ORANGE = "#e69f00"
RED = "#d55e00"
GREEN = "#009e73"
PURPLE = "#cc79a7"
SKY = "#56b4e9"
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK)

_STYLE: dict[Any, Any] = {
    # Users name their frames and records, and `$x^$` must stay text. Write symbols in Unicode.
    "text.parse_math": False,
    "font.size": 9.5,
    "text.color": INK,
    "axes.titlesize": 10.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "grid.color": "#e8ebee",
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "lines.linewidth": 1.8,
    "legend.fontsize": 8.5,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
    "savefig.dpi": 150,
    "svg.hashsalt": "sidesway",
}


@contextmanager
def styled() -> Iterator[None]:
    """Sidesway's style, whatever the user's matplotlibrc says. Decorate what makes a figure with `@styled()`."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", message=r"Glyph \d+ .* missing from")
        yield


def new_figure(
    columns: int = 1, *, height: float = 4.2, widths: list[float] | None = None
) -> tuple[Figure, list[Axes]]:
    """A figure as wide as the report's page, with a row of panels. `height` is in inches."""
    figure = Figure(figsize=(8, height), layout="constrained")
    return figure, list(figure.subplots(1, columns, width_ratios=widths, squeeze=False)[0])


def label(name: str, limit: int = 40) -> str:
    """A name that a user chose, made fit for a title or a legend."""
    text = printable(name)
    text = text if len(text) <= limit else text[: limit - 1] + "…"
    # A legend drops an entry that starts with an underscore.
    return " " + text if text.startswith("_") else text


def plain_log_ticks(axis: Axis) -> None:
    """Labels a logarithmic axis, once its limits are set. Matplotlib's own labels are mathtext, which is off."""
    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,), numticks=12))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}" if low >= 1e-4 else _power(value)))
    # Unlabelled ticks would take longer to draw than the rest of the plot.
    axis.set_minor_locator(NullLocator())


def _power(value: float) -> str:
    digit, _, exponent = f"{value:.0e}".partition("e")
    raised = str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"10{raised}" if digit == "1" else f"{digit}×10{raised}"


def storey_axis(axes: Axes, storeys: int) -> None:
    axes.set_ylim(0.5, storeys + 0.5)
    axes.yaxis.set_major_locator(MaxNLocator(nbins=12, integer=True, min_n_ticks=1))
    axes.set_ylabel("Storey")


@styled()
def render(figure: Figure, kind: str = "png") -> bytes:
    """The bytes of a PNG, SVG or PDF file."""
    picture = io.BytesIO()
    if kind == "png":
        # The same bytes as from `savefig`, which draws a figure twice to lay it out.
        figure.set_dpi(_STYLE["savefig.dpi"])
        FigureCanvasAgg(figure).print_png(picture)  # type: ignore[no-untyped-call]
    else:
        figure.savefig(picture, format=kind)
    return picture.getvalue()
