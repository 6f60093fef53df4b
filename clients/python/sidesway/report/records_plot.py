"""The response spectra of records."""

from matplotlib.figure import Figure

from sidesway.report.figures import COLOURS, FAINT, GREY, INK, label, new_figure, plain_log_ticks, styled
from sidesway.v1.spectra_pb2 import ComputeSpectraResponse

_DASHES = ((), (4, 1.5), (1, 1.2), (5, 1.2, 1, 1.2), (9, 2), (2, 3))


@styled()
def records_figure(response: ComputeSpectraResponse, period: float) -> Figure:
    figure, [axes] = new_figure(height=3.4)
    first = int(response.periods_s[0] == 0)
    periods = response.periods_s[first:]
    named = len(response.records) < len(COLOURS)
    for index, record in enumerate(response.records):
        if named:
            axes.loglog(periods, record.sa_g[first:], linewidth=1.1, dashes=_DASHES[index], label=label(record.record))
        else:
            name = "" if index else f"Each of {len(response.records)} records"
            axes.loglog(periods, record.sa_g[first:], color=FAINT, linewidth=0.7, label=name)
    if len(response.records) > 1:
        axes.loglog(periods, response.median_sa_g[first:], color=INK, linewidth=2.2, label="Geometric mean")
    if period:
        axes.axvline(period, color=GREY, linestyle="--", linewidth=1, label=f"{period:.3g} s")
    axes.set(xlim=(periods[0], periods[-1]), xlabel="Period (s)", ylabel="Sa (g)")
    axes.set_title(f"Spectra of the records as given, at {100 * response.damping_ratio:g} % damping")
    plain_log_ticks(axes.xaxis)
    plain_log_ticks(axes.yaxis)
    axes.legend(loc="lower left")
    return figure
