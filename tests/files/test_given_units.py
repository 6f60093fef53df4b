"""The user's unit overrules a heading and the default, and must agree with a title."""

import pytest

from sidesway import FileError, load_hazard, load_ida
from tests.support.reading import heard

CURVE = "0.980665,0.01\n4.903325,0.001\n"
RUNS = "a,0.980665,0.02\na,4.903325,0.08\n"


@pytest.mark.parametrize(
    "text",
    [
        f"Sa,annual rate\n{CURVE}",
        f"Sa (m/s2),annual rate\n{CURVE}",
        f"# Sa in gal\nSa,annual rate\n{CURVE}",
        f"# Sa in g, or in cm/s2\nSa,annual rate\n{CURVE}",
        "name,lon,lat,0.980665,4.903325\nA,1,2,0.01,0.001\n",
    ],
)
def test_a_hazard_s_unit(saved, text):
    hazard, said = heard(load_hazard, saved(text), unit="m/s2")
    assert hazard.curves[0].sa_g == pytest.approx([0.1, 0.5])
    assert ("are read in m/s2" in said) == text.startswith("#")


@pytest.mark.parametrize(
    ("top", "drift_unit", "drift"),
    [("", "percent", 0.0008), ("# drifts in %\n", "ratio", 0.08), ("# Sa in gal\n", None, 0.08)],
)
def test_an_ida_s_units(saved, top, drift_unit, drift):
    ida, said = heard(load_ida, saved(f"{top}GM,Sa,IDR\n{RUNS}"), unit="m/s2", drift_unit=drift_unit)
    run = ida.curves[0].runs[-1]
    assert (run.sa_g, run.result.peak_drift_ratio) == pytest.approx((0.5, drift))
    assert ("its heading says" in said) == bool(top)


@pytest.mark.parametrize(
    ("load", "text", "options", "message"),
    [
        (load_hazard, f"Sa (g),annual rate\n{CURVE}", {"unit": "gal"}, "in g, not in the gal given"),
        (load_hazard, f"Sa,annual rate\n{CURVE}", {"unit": "m/s"}, "wrong kind of unit"),
        (load_ida, f"GM,Sa (m/s2),IDR\n{RUNS}", {"unit": "g"}, "in m/s2, not in the g given"),
        (load_ida, f"GM,Sa,IDR (%)\n{RUNS}", {"drift_unit": "ratio"}, "another unit"),
        (load_ida, f"GM,Sa,IDR\n{RUNS}", {"drift_unit": "mm"}, "Give ratio or percent"),
    ],
)
def test_a_unit_that_cannot_apply_is_refused(saved, load, text, options, message):
    with pytest.raises(FileError, match=message):
        load(saved(text), **options)
