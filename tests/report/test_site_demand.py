from math import inf, log

import numpy as np
import pytest

import sidesway
from sidesway.report.site_demand import site_demands, site_intensities
from sidesway.v1.psda_pb2 import RunPsdaResponse

RATES = {475: -log(0.9) / 50, 2475: -log(0.98) / 50}


def hazard(levels, rates):
    return sidesway.build(RunPsdaResponse, hazard={"sa_g": levels, "annual_rates": rates})


# 0.2 g once in 475 years, and 0.8 g once in 2,475.
SITE = hazard([0.01, 0.2, 0.8, 3], [0.1, RATES[475], RATES[2475], 1e-6])


def ida(*records):
    """Each record is its drift per g in storey 1, half of which is in storey 2; its top survivor; and its collapse."""

    def runs(slope, top, collapse):
        survived = [(sa, "completed") for sa in (top / 3, top)] + [(collapse, "collapsed")] * bool(collapse)
        return [
            {"sa_g": sa, "result": {"outcome": end, "peak_drift_ratios": [slope * sa, slope * sa / 2]}}
            for sa, end in survived
        ]

    return sidesway.build(sidesway.IdaResult, curves=[{"runs": runs(*record)} for record in records])


def test_a_power_law_is_inverted_even_beyond_its_table():
    levels = np.geomspace(0.5, 4, 9)
    found = site_intensities(hazard(levels, 1e-4 * levels**-2.5))
    assert found == pytest.approx({years: (rate / 1e-4) ** -0.4 for years, rate in RATES.items()})


def test_a_tabulated_curve_is_never_extended():
    assert list(site_intensities(hazard([0.1, 0.2, 0.4, 0.5], [1e-2, 4e-3, 1e-3, 5e-4]))) == [475]


def test_drifts_are_interpolated_and_a_collapse_counts_as_the_largest():
    often, rarely = site_demands(ida((0.03, 1, 1.1), (0.01, 0.5, 0.55), (0.02, 2, 2.2)), SITE, 2)
    assert (often.sa_g, often.collapses, often.medians) == (pytest.approx(0.2), 0, pytest.approx([0.004, 0.002]))
    assert often.highs[0] == pytest.approx(np.percentile([0.002, 0.004, 0.006], 84))
    assert (rarely.collapses, rarely.medians, rarely.highs) == (1, pytest.approx([0.024, 0.012]), [inf, inf])


def test_there_is_no_drift_where_a_record_was_not_run_that_far():
    often, rarely = site_demands(ida((0.03, 1, 1.1), (0.01, 0.5, 0)), SITE, 2)
    assert often.medians and not rarely.medians
