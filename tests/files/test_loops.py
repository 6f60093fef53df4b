import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sidesway.errors import FileError, SideswayWarning
from sidesway.files.loops import load_loop
from tests.support.file_forms import table_forms

ROTATIONS, MOMENTS = [0.0, 0.01, 0.02, -0.01, -0.02], [0.0, 1250.5e3, 1400.25e3, -1100e3, -1380.75e3]
ROTATION_TITLES = {"Rotation (rad)": 1, "rotation_rad": 1, "theta [deg]": math.pi / 180, "Drift (%)": 0.01}
MOMENT_TITLES = {"Moment (kN.m)": 1e3, "moment_n_m": 1, "M [kip-in]": 112.98482902761668, "moment_kNm": 1e3}


@settings(max_examples=100)
@given(table_forms(), st.sampled_from(list(ROTATION_TITLES)), st.sampled_from(list(MOMENT_TITLES)), st.integers(0, 2))
def test_a_loop_reads_the_same_however_it_is_saved(saved, form, rotation, moment, layout):
    columns = {
        rotation: [value / ROTATION_TITLES[rotation] for value in ROTATIONS],
        moment: [value / MOMENT_TITLES[moment] for value in MOMENTS],
        "Step": [1.0, 2.0, 3.0, 4.0, 5.0],
    }
    titles = [[rotation, moment], [moment, rotation], ["Step", moment, rotation]][layout]
    rotations, moments = load_loop(saved(form(titles, zip(*(columns[title] for title in titles), strict=True))))
    assert [*rotations, *moments] == pytest.approx(ROTATIONS + MOMENTS)


def test_a_rotation_is_preferred_to_a_drift(saved):
    table = "rotation_rad,moment_n_m,drift_ratio,column_shear_n\n0,0,0,0\n0.01,5,0.02,3\n-0.01,-4,-0.02,-2\n"
    assert [list(column) for column in load_loop(saved(table))] == [[0, 0.01, -0.01], [0, 5, -4]]


def test_units_can_be_given_for_a_table_without_titles(saved):
    with pytest.warns(SideswayWarning, match="read as radians"):
        rotations, moments = load_loop(saved("0 0\n0.01 5\n-0.01 -4\n"), moment_unit="kN.m")
    assert [*rotations, *moments] == [0, 0.01, -0.01, 0, 5000, -4000]


@pytest.mark.parametrize(
    ("titles", "options", "message"),
    [
        ("rotation (mrad),moment", {}, "the moments have no unit"),
        ("rotation,moment (kN.m)", {}, "a rotation of 20 is not plausible"),
        ("rotation (mrad),moment (t.m)", {}, r"Write tonf\.m"),
        ("displacement (mm),force (kN)", {}, "Title one column"),
        ("rotation (mrad),moment (kN.m)", {"moment_unit": "N.m"}, "contradicts"),
    ],
)
def test_refusals_name_the_cause(saved, titles, options, message):
    with pytest.raises(FileError, match=message):
        load_loop(saved(f"{titles}\n0,0\n20,5.5\n-10,-4\n"), **options)
