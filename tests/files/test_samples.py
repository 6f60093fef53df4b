"""Made-up numbers in the layouts of real downloads and research repositories, or near misses of them."""

import sys
from pathlib import Path

import numpy as np
import pytest

from sidesway import FileError, InvalidInputError, load_hazard, load_ida, load_records, power_law
from tests.support.reading import heard

SAMPLES = Path(__file__).parent / "samples"
G = {"unit": "g"}
ONE, TWO = [(0.02, 120, 0.3)], [(0.02, 120, 0.3), (0.02, 120, 0.2)]
THREE = [*TWO, (0.02, 120, 0.1)]


def steps(*each):
    return [(dt, 120, 0.3) for dt in each]


# The file, the options, each record's step, length and peak in g, and what a warning must name.
RECORDS = [
    ("a1_obspy_slist.txt", {}, [(0.02, 120, 0.15)], ""),
    ("a2_china", {"dt": 0.02}, TWO, "00AAA00000003.dat: vertical"),
    ("a2_china/00AAA00000001.dat", {}, ONE, "uncorrected"),
    ("b1_name_and_step_list", G | {"dt": 0.01}, steps(0.02, 0.005, 0.01), "in place of --dt 0.01"),
    ("b1_name_and_step_list", G, steps(0.02, 0.005, 0.01), "steps.txt"),
    ("b2_parallel_lists", G | {"dt": 0.01}, steps(0.005, 0.01, 0.02), "GMR_dts.txt"),
    ("b3_times_apart", G | {"dt": 0.02}, steps(0.02, 0.005), "dts"),
    ("c1_blocks.txt", {}, TWO, "vertical"),
    ("c2_time_row.csv", G | {"dt": 0.02}, [(0.02, 80, 0.3)], ""),
    ("c3_record_per_row.csv", G | {"dt": 0.02}, THREE, "a record on each row"),
    ("f1_LVT.csv", G, TWO, "f1_LVT.csv:V: vertical"),
    ("f2_UNE.csv", G, TWO, "f2_UNE.csv:U: vertical"),
    ("f3_named_columns.csv", G, [*THREE, (0.02, 120, 0.3)], ""),
    ("f4_titles_no_time.csv", G | {"dt": 0.02}, THREE, ""),
    ("g1_time_step_line.txt", G, ONE, ""),
    ("g2_taiwan.txt", {}, TWO, "g2_taiwan.txt:U: vertical"),
    ("g3_mexico.191", {}, TWO, "g3_mexico.191:V: vertical"),
    ("g4_folder_with_index", G, TWO, "Left out MetaData.txt"),
    ("g5_dead_channel.csv", {}, TWO, "acc spare (g): a dead channel"),
    ("g6_pandas_index.csv", G | {"dt": 0.02}, ONE, ""),
    ("g7_binary.sac", G, ONE, "unit"),
    ("g8_obspy_tspair.txt", {}, ONE, ""),
    ("g9_usc_volume1.s0a", {}, ONE, "uncorrected"),
]


@pytest.mark.parametrize(("name", "options", "expected", "warning"), RECORDS, ids=[row[0] for row in RECORDS])
def test_records(name, options, expected, warning):
    records, said = heard(load_records, SAMPLES / name, **options)
    found = [(one.dt_s, len(one.accelerations_g), round(np.abs(one.accelerations_g).max(), 3)) for one in records]
    assert found == expected
    assert warning in said if warning else not said


def test_files_without_a_unit_share_one_warning():
    records, said = heard(load_records, SAMPLES / "j1_many_warnings")
    assert len(records) == 8
    assert "\n" not in said
    assert "read as g (peak 0.2 to 0.41 g)" in said


def test_without_obspy_the_format_and_the_cure_are_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "obspy", None)
    with pytest.raises(FileError, match=r"SAC file.*pip install obspy.*two columns of text"):
        load_records(SAMPLES / "g7_binary.sac", unit="g")


def figures(response):
    states = response.limit_states
    return [value for state in states for value in (state.median_sa_g, state.annual_rate)]


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("d1_sites_probability.csv", ""),
        ("d2_sites_unit.csv", ""),
        ("h1_new_zealand.csv", "since the mean is there"),
        ("h2_pgv_column.csv", "PGV"),
        ("h3_first_point_low.txt", "7.5 %"),
        ("h4_nrml.xml", ""),
    ],
)
def test_hazard_curves(client, name, warning):
    hazard, said = heard(load_hazard, SAMPLES / name)
    response = client.psda(load_ida(SAMPLES / "ida_clean.csv"), hazard)
    assert figures(response) == pytest.approx([0.4309, 2.604e-4, *[0.9308, 4.636e-5] * 2], rel=5e-4)
    assert warning in said if warning else not said


def test_probabilities_per_annum():
    (curve,) = load_hazard(SAMPLES / "h5_per_annum.csv").curves
    assert curve.annual_rates == pytest.approx(1e-4 * np.array(curve.sa_g) ** -2, rel=1e-5)


FOUR_CURVES = [0.4309, 9.044e-4, *[0.9308, 1.319e-4] * 2]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("e1_finished_flag.csv", FOUR_CURVES),
        ("e3_direction.csv", [0.5455, 5.913e-4, *[1.178, 8.627e-5] * 2]),
        ("i1_wide_pairs.csv", FOUR_CURVES),
        ("i2_titles.csv", FOUR_CURVES),
        ("i3_status_words.csv", FOUR_CURVES),
    ],
)
def test_ida_tables(client, name, expected):
    ida, said = heard(load_ida, SAMPLES / name)
    assert figures(client.psda(ida, power_law(1e-4, -2.5))) == pytest.approx(expected, rel=5e-4)
    assert not said


def test_a_period_above_the_table_is_held_against_the_hazards(client):
    with pytest.raises(InvalidInputError, match=r"0\.2 s.*1\.8 s|1\.8 s.*0\.2 s"):
        client.psda(load_ida(SAMPLES / "e2_period_above.csv"), load_hazard(SAMPLES / "hazard_T0.2.csv"))


def test_a_hazard_of_displacement_is_refused():
    with pytest.raises(FileError, match="displacement, not for PGA or spectral acceleration"):
        load_hazard(SAMPLES / "d3_displacement_hazard.csv")


def test_another_programs_json_is_refused_with_the_columns_to_give():
    with pytest.raises(FileError, match=r"another program's JSON.*record, sa_g, peak_drift_ratio\.$"):
        load_ida(SAMPLES / "i4_other_json.json")
