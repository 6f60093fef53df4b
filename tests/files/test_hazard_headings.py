"""Headings, titles and layouts of hazard curves, as agencies and researchers write them."""

import numpy as np
import pytest

from sidesway import FileError, load_hazard
from tests.support.reading import heard

SA = np.array([0.05, 0.2, 0.5, 1.25])
RATES = 1e-4 * SA**-2
IN_50, IN_1 = -np.expm1(-50 * RATES), -np.expm1(-RATES)


def cells(values, form="{:.9g}"):
    return ",".join(map(form.format, values))


def columns(top, *series):
    return top + "\n" + "".join(cells(row) + "\n" for row in zip(*series, strict=True))


def sites(top, values, levels=SA, form="{:.9g}", keys=("name,lon,lat", "Town,10,45")):
    return f"{top}\n{keys[0]},{cells(levels, form)}\n{keys[1]},{cells(values)}\n"


def long(titles, *groups):
    return (
        titles
        + "\n"
        + "".join(f"{key},{sa},{rate}\n" for key, rates in groups for sa, rate in zip(SA, rates, strict=True))
    )


NEW_ZEALAND = "lat,lon,vs30,period,statistic," + cells([*SA, 5], "annual poe - {} g") + "\n"
# The file, the period of its curve, and what a warning must name.
READ = {
    "per cent above sites": (sites("# PoE in 50 yr (%), SA(1.0)", IN_50 * 100), 1, ""),
    "annual probability above sites": (sites("Annual probability of exceedance", IN_1), None, ""),
    "return periods above sites": (sites("Return period in years, T = 1.0 s", 1 / RATES), 1, ""),
    "a span on its own line": (sites("Probabilities of exceedance\nExposure time: 50", IN_50), None, ""),
    "in Spanish": (sites("Probabilidad de excedencia en 50 años", IN_50), None, ""),
    "in Italian": (columns("Sa (g),Probabilità in 50 anni", SA, IN_50), None, ""),
    "gal above sites": (sites("Annual rates\nUnits: gal", RATES, SA * 980.665), None, ""),
    "per cent of g": (sites("Annual rate against PGA (%g)", RATES, SA * 100), 0, ""),
    "a unit on each level": (sites("Annual rate", RATES, SA * 9.80665, "{:.9g} m/s2"), None, ""),
    "sites without a place": (sites("Annual rate", RATES, keys=("site", "Town")), None, ""),
    "sites with more columns": (sites("Rates", RATES, keys=("lon,lat,elevation", "10,45,300")), None, "elevation"),
    "sites that say nothing": (sites("", RATES, keys=("lon,lat", "10,45")), None, "does not say what it holds"),
    "a note below sites": (sites("", IN_50) + "# probabilities in 50 years\n", None, ""),
    "a design level": (sites("Annual rate. The design level is 10% in 50 years", RATES), None, ""),
    "New Zealand, without its zeros": (
        NEW_ZEALAND + f"-41,175,400,SA(1.0),0.1,{cells(IN_1 / 2)}\n-41,175,400,SA(1.0),mean,{cells(IN_1)}\n",
        1,
        "mean",
    ),
    "a period in words": (columns("Spectral acceleration at a period of 1.0 s\nSa,rate", SA, RATES), 1, ""),
    "probabilistic is no probability": (columns("Probabilistic hazard\nSa,MAFE", SA, RATES), None, ""),
    "a span above, a title below": (columns("Investigation time = 50\nIML,PoE", SA, IN_50), None, ""),
    "the kind above": (columns("Probability in 50 years\nSa (g),exceedance", SA, IN_50), None, ""),
    "two spans": (columns("Probability in 30 years\nSa,PoE in 50 years", SA, IN_50), None, "30 years"),
    "two kinds": (columns("Probability in 50 years\nSa,rate", SA, RATES), None, "Probability in 50"),
    "two periods": (columns("T = 2 s\nSa(1.0),rate", SA, RATES), 1, "T = 2 s"),
    "two units": (columns("Units: m/s2\nSa (g),rate", SA, RATES), None, "m/s2"),
    "another damping": (columns("2% damping\nSa,rate", SA, RATES), None, "damping"),
    "a median": (columns("Median hazard curve\nSa,rate", SA, RATES), None, "not the mean"),
    "beside Sd": (columns("return period,Sd (m),SA(1.0)", 1 / RATES, SA / 4, SA), 1, "Sd"),
    "beside a pair for PGV": (columns("PGV (cm/s),rate,Sa(1.0),rate", SA * 90, RATES, SA, RATES), 1, "PGV"),
    "beside PGV, under IML": (columns("Annual rate\nIML,PGV,SA(1.0)", SA, RATES * 2, RATES), 1, "PGV"),
    "beside fractiles": (columns("Annual rate\nSa (g),16th percentile,mean", SA, RATES / 2, RATES), None, "16th"),
    "an unknown column": (columns("Sa,rate,epsilon", SA, RATES, SA), None, "epsilon"),
    "long form": (long("imt,iml,rate", ("PGV", RATES * 2), ("SA(1.0)", RATES)), 1, "PGV"),
    "long form with statistics": (long("stat,Sa,rate", ("0.84", RATES * 2), ("mean", RATES)), None, "mean"),
    "blocks": (columns("# PGV\nIML,rate", SA, RATES * 2) + columns("# SA(1.0)\nIML,rate", SA, RATES), 1, "PGV"),
    "a per cent sign for comments": (sites("% Units: g\n% Annual rate", RATES), None, ""),
    "a column of spans": (sites("PoE", IN_50, keys=("lon,lat,years", "10,45,50")), None, ""),
    "cells in per cent": (sites("PoE in 50 years", []).rstrip() + cells(IN_50 * 100, "{:.9g}%"), None, ""),
    "an origin": (columns("Sa,rate\n0,0", SA, RATES), None, ""),
}


@pytest.mark.parametrize("case", READ)
def test_what_is_read(saved, case):
    text, period, warning = READ[case]
    hazard, said = heard(load_hazard, saved(text))
    (curve,) = hazard.curves
    assert [*curve.sa_g, *curve.annual_rates] == pytest.approx([*SA, *RATES], rel=1e-6)
    assert (curve.period_s if curve.HasField("period_s") else None) == period
    assert warning in said if warning else not said


REFUSED = {
    "no span": (sites("Probability of exceedance", IN_50), "need a time span"),
    "a return period is no span": (columns("Design return period: 475 years\nSa,PoE", SA, IN_50), "need a time span"),
    "rates in 50 years": (sites("Rate of exceedance in 50 years", RATES * 50), "not annual"),
    "a span and no kind": (sites("Exceedance in 50 years", IN_50), "not annual, or are probabilities"),
    "both kinds": (sites("Annual rate, or probability in 50 years", RATES), "leaves open"),
    "PGV above sites": (sites("PGV hazard, annual rate", RATES), "PGV"),
    "Sd above sites": (sites("Annual rate against Sd (m)", RATES), "displacement"),
    "velocity": (columns("Velocity,annual rate", SA, RATES), "not for PGA"),
    "a length": (columns("IM (cm),annual rate", SA, RATES), "not for PGA"),
    "a displacement above sites": (sites("Annual rate vs displacement", RATES), "not for PGA"),
    "cm/s above sites": (sites("Annual rate, levels in cm/s", RATES), "not for PGA"),
    "logarithms": (columns("ln Sa,annual rate", SA, RATES), "logarithms"),
    "a damaged level": (sites("", RATES).replace("0.05,", "NaN,", 1), "not a number"),
    "Arias": (columns("Arias intensity,annual rate", SA, RATES), "not for PGA"),
    "a hazard map": ("lon,lat,PGA-0.02,PGA-0.1\n10,45,0.4,0.2\n", "not levels of a hazard curve"),
    "a spectrum": (sites("Uniform hazard spectrum", RATES), "not a hazard curve"),
    "a rise that matters": ("0.01 0.1\n0.1 0.01\n0.2 0.0105\n0.4 0.001\n", "rises"),
    "two grounds": (NEW_ZEALAND + "".join(f"-41,175,{v},PGA,mean,{cells(IN_1)}\n" for v in (250, 400)), "vs30 250"),
    "other XML": ("<html><body>Sign in</body></html>", "XML.*CSV"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_what_is_refused(saved, case):
    with pytest.raises(FileError, match=REFUSED[case][1]):
        load_hazard(saved(REFUSED[case][0]))


@pytest.mark.parametrize("top", ["", "Annual rate", "Probability in 30 years, T = 2 s"])
def test_the_user_overrules_what_was_read_from_free_text(saved, top):
    (curve,) = heard(load_hazard, saved(sites(top, IN_50), "site_3sec.csv"), period=1, years=50)[0].curves
    assert [curve.period_s, *curve.annual_rates] == pytest.approx([1, *RATES])


def test_the_user_does_not_overrule_a_title(saved):
    for options in ({"period": 2}, {"years": 30}):
        with pytest.raises(FileError, match="not"):
            load_hazard(saved(columns("Sa(1.0),PoE in 50 years", SA, IN_50)), **options)


def test_a_name_may_say_that_it_holds_probabilities(saved):
    (curve,) = heard(load_hazard, saved(sites("", IN_50), "town_poe_50yr.csv"))[0].curves
    assert curve.annual_rates == pytest.approx(RATES)


def test_sites_may_stand_side_by_side(saved):
    (curve,) = load_hazard(saved(columns("Annual rate\nSa (g),Rome,Milan", SA, RATES * 2, RATES)), "Milan").curves
    assert curve.annual_rates == pytest.approx(RATES)
