import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sidesway.errors import FileError, SideswayWarning
from sidesway.files.hazard import load_hazard
from sidesway.v1.ida_pb2 import INTENSITY_MEASURE_AVERAGE_SA
from tests.support.file_forms import damages, table_forms

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.errors.SideswayWarning")

SA, RATES = [0.05, 0.2, 0.5, 1.25], [0.02, 0.002, 0.0004, 0.00001]


def in_50_years(probability):
    return -math.log(1 - probability) / 50


# One point of each file, copied from its text: the site, the period, Sa, and the annual rate.
REAL = {
    "openquake/hazard_curve-mean-AvgSA_34.csv": (None, None, 0.2, in_50_years(0.1018289)),
    "openquake/hazard_curve-mean-PGA_4.csv": (None, 0, 0.2818083, in_50_years(1.213107e-01)),
    "openquake/hazard_curve-mean-SA(0.2)_4.csv": (None, 0.2, 0.2818083, in_50_years(4.186651e-01)),
    "openquake/hazard_curve-mean-SA(0.5)_4.csv": (None, 0.5, 0.2818083, in_50_years(1.825727e-01)),
    "openquake/hazard_curve-mean-SA(1.0)_4.csv": (None, 1.0, 0.2818083, in_50_years(5.071986e-02)),
    "openquake/hazard_curve-mean-SA(2.0)_4.csv": (None, 2.0, 0.2818083, in_50_years(5.245487e-03)),
    "usgs/nshmp-haz_sites_SA1P0_total.csv": ("seattle", 1.0, 0.432, 4.42049650e-04),
    "usgs/nshmp-haz_sites_SA2P0_total.csv": ((-122.4, 37.75), 2.0, 0.288, 7.22648097e-04),
    "usgs/uht_E2014R1_34N_118W.json": (None, 0.2, 0.649, 0.0037574),
    "two_column/SeismicHazardData_0.524sec.txt": (None, 0.524, 0.131, 0.064874614),
    "two_column/SeismicHazardData_2.990sec.txt": (None, 2.99, 0.196, 0.00272),
    "two_column/SeismicHazardData_3.660sec.txt": (None, 3.66, 0.435, 0.0002753441729),
}


@pytest.mark.parametrize("file", REAL)
def test_real_curves_at_one_point(data, file):
    assert len(REAL) == len(list(data.glob("hazard/*/*")))
    site, period, sa, rate = REAL[file]
    (curve,) = (c for c in load_hazard(data / "hazard" / file, site).curves if c.period_s == (period or 0))
    assert curve.annual_rates[list(curve.sa_g).index(sa)] == pytest.approx(rate, rel=1e-9)
    assert min(curve.annual_rates) > 0
    assert max(np.diff(curve.annual_rates)) <= 0
    assert (curve.intensity_measure == INTENSITY_MEASURE_AVERAGE_SA) == (period is None)


def test_a_folder_gives_the_periods_of_one_site(data):
    assert [c.period_s for c in load_hazard(data / "hazard/openquake", "14.07,41.87").curves] == [0, 0.2, 0.5, 1, 2]
    assert [c.period_s for c in load_hazard(data / "hazard/usgs", "Seattle WA").curves] == [1, 2]


KINDS = {
    "Annual rate": RATES,
    "Return period (years)": [1 / rate for rate in RATES],
    "Probability in 50 years": [-math.expm1(-50 * rate) for rate in RATES],
    "PoE in 30 yr (%)": [-100 * math.expm1(-30 * rate) for rate in RATES],
    "Annual probability of exceedance": [-math.expm1(-rate) for rate in RATES],
}


@settings(max_examples=120)
@given(
    form=table_forms(), kind=st.sampled_from(list(KINDS)), swap=st.booleans(), fall=st.booleans(), metric=st.booleans()
)
def test_a_table_reads_the_same_however_it_is_saved(saved, form, kind, swap, fall, metric):
    order = -1 if swap else 1
    rows = [(sa * (9.80665 if metric else 1), value)[::order] for sa, value in zip(SA, KINDS[kind], strict=True)]
    titles = ["Sa (m/s2)" if metric else "Sa (g)", kind][::order]
    (curve,) = load_hazard(saved(form(titles, rows[:: -1 if fall else 1]))).curves
    assert [*curve.sa_g, *curve.annual_rates] == pytest.approx(SA + RATES, rel=1e-6)


def openquake(
    imt="SA(1.0)", kind="mean", sites=("10.0,45.0",), poes="1.000000E+00,5.000000E-01,1.000000E-02,0.000000E+00"
):
    top = f"#,,,,,,\"kind='{kind}', investigation_time=30.0, imt='{imt}'\"\n"
    return top + "lon,lat,depth,poe-0.01,poe-0.1,poe-0.5,poe-2.0\n" + "".join(f"{site},0.0,{poes}\n" for site in sites)


def test_openquake_probabilities_become_rates_without_the_ones_and_zeros(saved):
    (curve,) = load_hazard(saved(openquake())).curves
    assert (curve.period_s, curve.sa_g) == (1, [0.1, 0.5])
    assert curve.annual_rates == pytest.approx([math.log(2) / 30, -math.log(0.99) / 30])


@settings(max_examples=150)
@given(damage=damages(), last=st.sampled_from(["0.000000E+00", "2.500000E-04"]))
def test_damage_gives_our_error_or_the_right_rates(saved, damage, last):
    text = openquake(poes=f"1.000000E+00,5.000000E-01,1.000000E-02,{last}")
    expected = load_hazard(saved(text)).curves[0].annual_rates
    try:
        assert load_hazard(saved(damage(text.encode()))).curves[0].annual_rates == expected
    except FileError:
        return


def test_a_folder_keeps_the_mean_and_says_what_it_left_out(tmp_path):
    files = {"a": openquake(), "b": openquake("PGA"), "c": openquake(kind="quantile-0.84"), "d": openquake("PGV")}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    with pytest.warns(SideswayWarning) as caught:
        assert [curve.period_s for curve in load_hazard(tmp_path).curves] == [0, 1]
    assert [str(warning.message)[:11] for warning in caught] == ["d: left out", "c: left out"]


@pytest.mark.parametrize("site", [2, "2", "-11.5,46", (-11.51, 46.01)])
def test_a_site_is_chosen_by_number_or_place(saved, site):
    assert load_hazard(saved(openquake(sites=["10,45", "-11.5,46"])), site).site == "-11.5,46"


@pytest.mark.parametrize("site", [None, 0, 3, "Rome", "45,10"])
def test_a_site_that_is_not_one_of_them_gets_the_list(saved, site):
    with pytest.raises(FileError, match=r"--site.*1: 10,45; 2: 11,46"):
        load_hazard(saved(openquake(sites=["10,45", "11,46"])), site)


def test_the_layouts_of_the_usgs_services(saved):
    parts = [{"component": name, "values": {"xs": SA, "ys": ys}} for name, ys in (("Grid", SA), ("Total", RATES))]
    current = {"hazardCurves": [{"imt": {"value": imt}, "data": parts} for imt in ("PGV", "SA0P75")]}
    about = {"imt": {"value": "SA0P75"}, "longitude": 0.25, "latitude": 0.5}
    dynamic = [{"metadata": about | {"xvalues": SA}, "data": [{"component": "Total", "yvalues": RATES}]}]
    # A plane through the corners, equal to one at the site, is interpolated exactly.
    corners = [
        {"longitude": x, "latitude": y, "yvals": [rate * (0.25 + x + y) for rate in RATES]}
        for x in (0, 1)
        for y in (0, 1)
    ]
    for response in (current, dynamic, [{"metadata": about | {"xvals": SA}, "data": corners}]):
        (curve,) = load_hazard(saved(json.dumps({"response": response}))).curves
        assert [curve.period_s, *curve.sa_g, *curve.annual_rates] == pytest.approx([0.75, *SA, *RATES])


@pytest.mark.parametrize(
    "text",
    [
        "Sa (g),rate T=0.5 s,rate T=1 s\n0.1,0.02,0.01\n0.2,0.01,0.001\n",
        "Annual rates of exceedance\nIML (g),SA(0.5),SA(1.0)\n0.1,0.02,0.01\n0.2,0.01,0.001\n",
        "period,sa_g,annual_rate\n0.5,0.1,0.02\n0.5,0.2,0.01\n1,0.1,0.01\n1,0.2,0.001\n",
        "Ground motion (g),0.1,0.2,0.4\nRate T=0.5 s,0.02,0.01,0.001\nRate T=1 s,0.01,0.001,0\n",
        "Return period,SA(0.5),SA(1.0)\n100,0.2,0.1\n1000,0.5,0.2\n",
    ],
)
def test_tables_of_several_periods(saved, text):
    short, long = load_hazard(saved(text)).curves
    assert (short.period_s, long.period_s, long.sa_g, long.annual_rates) == (0.5, 1, [0.1, 0.2], [0.01, 0.001])


@pytest.mark.parametrize(
    ("top", "one_g"),
    [
        ("Spectral acceleration (m/s2)\nSA(1.0),rate", 9.80665),
        ("Units: cm/s2\nSa,rate", 980.665),
        ("Sa in cm/s2 against the annual rate at the site", 980.665),
        ("Sa (ms-2),rate", 9.80665),
        ("sa_mps2,rate", 9.80665),
        ("Converted from m/s2\nsa_g,rate", 1),
        ("Site: GAL, converted from cm/s2\nSa,rate", 1),
        ("Vs30 = 760 m/s, g = 9.81 m/s2\nSa,rate", 1),
    ],
)
def test_the_unit_of_sa_is_found_in_its_title_or_above_the_table(saved, top, one_g):
    (curve,) = load_hazard(saved(f"{top}\n{0.1 * one_g},0.01\n{0.4 * one_g},0.001\n")).curves
    assert curve.sa_g == pytest.approx([0.1, 0.4])


@pytest.mark.parametrize("rows", ["98,0.01\n392,0.001", "0.1,100\n0.4,10"])
def test_a_curve_that_no_site_has_gets_a_warning(saved, rows):
    with pytest.warns(SideswayWarning, match="no real site"):
        load_hazard(saved(f"Sa,rate\n{rows}\n"))


def test_what_a_file_does_not_state_can_be_given(saved):
    (curve,) = load_hazard(saved("sa,poe\n0.1,0.5\n0.4,0.1\n"), period=1.3, years=50).curves
    assert [curve.period_s, *curve.annual_rates] == pytest.approx([1.3, in_50_years(0.5), in_50_years(0.1)])


def test_a_seam_in_a_fine_table_is_levelled_with_a_warning(saved):
    with pytest.warns(SideswayWarning, match="steps up by as much as 5.0 %"):
        (curve,) = load_hazard(saved("sa,rate\n0.1,0.05\n0.2,0.0100\n0.201,0.0105\n0.4,0.001\n")).curves
    assert curve.annual_rates == [0.05, 0.0105, 0.0105, 0.001]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0.1 0.01\n0.2 0.002\n\n0.4 0.00205\n0.8 0.0001", "line 4: the hazard curve rises"),
        ("0.1 0.01\n0.2 0\n0.4 0.001", "line 3: the hazard curve rises"),
        ("0.1 72\n0.2 475\n0.4 2475", "line 2: .*title the column `return period`"),
        ("sa,rate (x1e-3)\n0.1,0.9\n0.2,0.2", "has a multiplier"),
        ("sa,annual rate (10^-4)\n0.1,90\n0.2,20", "has a multiplier"),
        ("PGA (g) and Sa (m/s2)\nsa,rate\n1,0.01\n2,0.002", "several units"),
        ("0.1 50\n0.2 10\n0.4 2", "may be percentages"),
        ("0.01 0.1\n0.001 0.3\n0.0001 0.9", "either intensities or rates"),
        ("0.1 0.01\n0.2 -0.002\n0.4 0", "line 2: the rate is not positive"),
        ("0.1 0.01\n0.2 nan\n0.4 0.001\n0.8 0.0001\n0.9 0", "line 2: 'nan'"),
        ("0.1 0.01\n0.1 0.002\n0.4 0", "line 2: this intensity is given twice"),
        ("0.1 0.01\n0.2 0\n0.4 0", "fewer than two points"),
        ("sa,probability\n0.1,0.5\n0.2,0.1", "need a time span"),
        ("sa,probability in 50 years\n0.1,50\n0.2,10", "line 2: .*in %"),
        ("sa;return period\n1;475\n2;2,475", "line 3: the comma in '2,475'"),
        ("Sa (cm/s),rate\n1,0.1\n2,0.01", "not a unit of acceleration"),
        ("sa,rate A,rate B\n0.1,0.5,0.4\n0.2,0.1,0.05", "do not say which columns"),
        ("period,sa\n0.1,0.5\n0.2,0.4", "do not say which columns"),
        (openquake("PGV"), "for PGV"),
        (openquake(sites=[]), "no site follows"),
        ('{"response": [{"data": []}]}', "incomplete"),
        ('{"response": ' + "[" * 100_000, "nested too deeply"),
    ],
    ids=range(22),
)
def test_refusals_name_the_cause(saved, text, message):
    with pytest.raises(FileError, match=message):
        load_hazard(saved(text))
