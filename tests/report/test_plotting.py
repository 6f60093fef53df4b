import csv

import pandas as pd
import pytest

import sidesway
from sidesway.report.folder import load_assessment


@pytest.fixture(scope="module")
def saved(assessed):
    return load_assessment(assessed)


@pytest.mark.parametrize("analysis", ["modes", "records", "stiffness", "behaviour_factor", "ida", "psda", "run"])
def test_every_result_has_a_plot(saved, analysis):
    assert any(axes.has_data() for axes in sidesway.plot(getattr(saved, analysis)).axes)


def test_a_plot_is_in_the_units_asked_for_and_replaces_no_file(saved, tmp_path):
    figure = sidesway.plot(saved.pushover, tmp_path / "push.png", units="us")
    assert max(figure.axes[0].lines[0].get_ydata()) == pytest.approx(saved.pushover.peak_base_shear_n / 4448.222)
    assert (tmp_path / "push.png").read_bytes().startswith(b"\x89PNG")
    sidesway.plot(saved.run, tmp_path / "run.html")
    with pytest.raises(sidesway.FileError):
        sidesway.plot(saved.run, tmp_path / "run.html")


def test_what_has_no_plot_is_refused_with_the_cure(saved):
    with pytest.raises(sidesway.InvalidInputError, match="histories=True"):
        sidesway.plot(type(saved.run)(result=saved.run.result))
    with pytest.raises(sidesway.InvalidInputError, match="no plot of a Frame"):
        sidesway.plot(sidesway.Frame())


def test_pandas_takes_columns_that_have_two_dimensions(saved):
    points = saved.pushover.points
    table = pd.DataFrame(sidesway.columns(points))
    assert list(table["drift_ratios_2"]) == [point.drift_ratios[1] for point in points]
    assert list(table["base_shear_n"]) == [point.base_shear_n for point in points]


def test_columns_has_the_keys_and_values_of_the_first_release(saved):
    columns, count = sidesway.columns(saved.pushover.points), len(saved.pushover.points)
    assert isinstance(columns, dict) and list(columns) == list(dict(**columns)) == list(columns.keys())
    assert list(columns.keys()) == ["roof_displacement_m", "base_shear_n", "drift_ratios", "storey_shears_n"]
    assert [array.shape for array in columns.values()] == [(count,), (count,), (count, 2), (count, 2)]


def test_a_result_s_table_is_its_csv(saved, assessed):
    table = pd.DataFrame(sidesway.table(saved.ida))
    rows = list(csv.DictReader((assessed / "ida.csv").read_text().splitlines()))
    assert list(table) == list(rows[0])
    assert list(table["peak_drift_ratio"]) == [float(row["peak_drift_ratio"]) for row in rows]
