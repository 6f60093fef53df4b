"""The peak values and spectra of records."""

from sidesway.report.ida_tables import intensity_name
from sidesway.report.tables import Sheet, Table
from sidesway.report.units import Units
from sidesway.report.wording import number
from sidesway.v1.ida_pb2 import INTENSITY_MEASURE_PGA, IdaResult
from sidesway.v1.spectra_pb2 import ComputeSpectraResponse


def records_table(response: ComputeSpectraResponse, period: float, units: Units, ida: IdaResult | None = None) -> Table:
    """The last column is the intensity that the `ida` scaled by, or else Sa at `period`, one of the response's."""
    at = list(response.periods_s).index(period)
    measure, intensities = f"Sa({period:.3g} s)", {record.record: record.sa_g[at] for record in response.records}
    if ida and ida.intensity_measure != INTENSITY_MEASURE_PGA:
        measure, intensities = intensity_name(ida), {curve.record: curve.unscaled_sa_g for curve in ida.curves}
    velocity = f"PGV ({units.displacement.label}/s)"
    return Table(
        "Records",
        ("Record", "Step (s)", "Points", "Length (s)", "D5–95 (s)", "PGA (g)", velocity, f"{measure} (g)"),
        [
            (
                record.record,
                f"{record.dt_s:.4g}",
                str(record.points),
                f"{record.duration_s:.1f}",
                f"{record.significant_duration_s:.1f}",
                number(record.pga_g),
                units.displacement.cell(record.pgv_m_per_s),
                number(intensities.get(record.record)),
            )
            for record in response.records
        ],
        f"As given, before any scaling. Sa is at {100 * response.damping_ratio:g} % damping. "
        "D5–95 is the significant duration.",
    )


def records_sheet(response: ComputeSpectraResponse, period: float) -> Sheet:
    at = list(response.periods_s).index(period)
    more = "pgv_m_per_s", "duration_s", "significant_duration_s", "arias_intensity_m_per_s"
    return Sheet(
        ("record", "dt_s", "points", "pga_g", "sa_g", "period_s", *more),
        [
            (one.record, one.dt_s, one.points, one.pga_g, one.sa_g[at], period, *(getattr(one, name) for name in more))
            for one in response.records
        ],
    )


def plot_periods(period: float) -> list[float]:
    """Enough periods to draw a spectrum, from 0.02 to 10 s, and the one of interest."""
    return sorted({period, *(0.02 * 500 ** (step / 60) for step in range(61))})
