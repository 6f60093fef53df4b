"""What the site's 475- and 2,475-year earthquakes do to a frame, read off its IDA."""

from dataclasses import dataclass
from math import ceil, inf, log

import numpy as np
from numpy.typing import NDArray

from sidesway.report.ida_tables import surviving_runs
from sidesway.v1.history_pb2 import OUTCOME_FAILED
from sidesway.v1.ida_pb2 import IdaCurve, IdaResult
from sidesway.v1.psda_pb2 import HazardCurve, RunPsdaResponse

# Each return period in years, and its chance of being exceeded in 50 years.
EARTHQUAKES = {475: 0.10, 2475: 0.02}


@dataclass(frozen=True)
class SiteDemand:
    """Of the `records` whose runs reach this intensity. A drift is infinite where that share of them collapses."""

    years: int
    sa_g: float
    records: int
    collapses: int
    # The median and the 84th percentile of each storey's peak drift ratio. Empty unless every record was run this far.
    medians: list[float]
    highs: list[float]

    @property
    def name(self) -> str:
        return earthquake_name(self.years)


def earthquake_name(years: int) -> str:
    return f"{years:,}-year"


def earthquake_rate(years: int) -> float:
    return -log(1 - EARTHQUAKES[years]) / 50


def site_intensities(psda: RunPsdaResponse) -> dict[int, float]:
    """By return period, for those that the hazard curve covers."""
    found = {years: _intensity(psda.hazard, earthquake_rate(years)) for years in EARTHQUAKES}
    return {years: sa for years, sa in found.items() if sa}


def _intensity(hazard: HazardCurve, rate: float) -> float | None:
    if len(hazard.sa_g) < 2:
        return None
    levels, rarities, target = np.log(hazard.sa_g), -np.log(hazard.annual_rates), -log(rate)
    if rarities[0] <= target <= rarities[-1]:
        return float(np.exp(np.interp(target, rarities, levels)))
    # A power law comes tabulated around the runs only, and is the one curve that may be carried further.
    slopes = np.diff(rarities) / np.diff(levels)
    is_power_law = len(slopes) > 2 and np.allclose(slopes, slopes[0], rtol=1e-6)
    return float(np.exp(levels[0] + (target - rarities[0]) / slopes[0])) if is_power_law else None


def _drifts(curve: IdaCurve, sa: float, storeys: int) -> NDArray[np.float64] | None:
    """Straight between the runs on either side, and infinite past the collapse capacity. None if it is not known."""
    runs = [run for run in curve.runs if run.result.outcome != OUTCOME_FAILED]
    survivors = surviving_runs(curve)
    if survivors and sa <= survivors[-1].sa_g:
        levels = [0.0, *(run.sa_g for run in survivors)]
        table = np.array([[0.0] * storeys, *(list(run.result.peak_drift_ratios) for run in survivors)])
        return np.array([np.interp(sa, levels, storey) for storey in table.T])
    collapses = len(survivors) < len(runs) and (bool(survivors) or sa >= runs[0].sa_g)
    return np.full(storeys, inf) if collapses else None


def _percentile(table: NDArray[np.float64], share: float) -> list[float]:
    """NumPy's own gives NaN beside an infinity."""
    ordered, at = np.sort(table, axis=0), share * (len(table) - 1)
    pairs = zip(ordered[int(at)].tolist(), ordered[ceil(at)].tolist(), strict=True)
    return [low + (at % 1) * (high - low) if high < inf else inf for low, high in pairs]


def site_demands(ida: IdaResult, psda: RunPsdaResponse, storeys: int) -> list[SiteDemand]:
    curves = [curve for curve in ida.curves if any(run.result.outcome != OUTCOME_FAILED for run in curve.runs)]
    demands = []
    for years, sa in site_intensities(psda).items():
        known = [drifts for curve in curves if (drifts := _drifts(curve, sa, storeys)) is not None]
        # The records that were not run this far are the mild ones, so the rest alone would overstate the drift.
        is_whole = bool(known) and len(known) == len(curves)
        medians, highs = (_percentile(np.array(known), share) if is_whole else [] for share in (0.5, 0.84))
        demands.append(SiteDemand(years, sa, len(known), sum(bool(row[0] == inf) for row in known), medians, highs))
    return demands
