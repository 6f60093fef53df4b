"""Each analysis from the command line, against a real server."""

import csv
import json
from pathlib import Path

import pytest

import sidesway
from sidesway.examples import example_names
from tests.support.commands import FRAMES, POWER_LAW, run, serving

pytestmark = pytest.mark.usefixtures("here")
PNG = b"\x89PNG"


def test_init_lists_every_example_with_a_summary():
    lines = {line.split()[0]: line.split()[1:] for line in run("init").out.splitlines()}
    assert len(example_names()) > 3
    assert all(len(lines[name]) > 3 for name in example_names())


@pytest.mark.parametrize("name", example_names())
def test_every_example_stands(name):
    Path("example.yaml").write_text(run("init", name).out, "utf-8")
    assert 0.05 < run("modes", "example.yaml", "--csv").column("period_s")[0] < 5


def test_modes_gives_the_same_periods_in_every_form():
    periods = run("modes", "frame.yaml", "--csv").column("period_s")
    assert periods == pytest.approx([0.83, 0.22], abs=0.01)
    assert [mode["period_s"] for mode in json.loads(run("modes", "frame.yaml", "--json").out)["modes"]] == periods
    assert f"{periods[0]:.4f}" in run("modes", "frame.yaml").out


def test_member_forces_are_listed_and_written_as_csv():
    Path("braced.yaml").write_text(run("init", "braced-4").out, "utf-8")
    shown = run("pushover", "braced.yaml", "--roof-drift", "0.003", "--member-forces").out
    assert "Brace forces at the peak" in shown and "buckled" in shown
    rows = list(csv.DictReader(run("modes", "braced.yaml", "--member-forces", "--csv").out.splitlines()))
    beam = next(row for row in rows if row["kind"] == "beam")
    assert float(beam["moment_n_m"]) == pytest.approx(100 * 12.5 * 25**2 / 8 * 1.35582, rel=1e-4)


def test_members_are_shown_in_the_units_that_the_file_was_written_in():
    lines = [line.split() for line in run("modes", "frame.yaml", "--members", "--units", "us").out.splitlines()]
    assert ["column", "1–2", "1–2", "column", "29", "000", "38.5", "4020", "hinges"] in lines
    assert ["1", "15.0", "535", "535"] in lines


def test_a_plot_replaces_a_file_only_when_forced():
    Path("frame.png").write_text("mine")
    assert "--force" in run("modes", "frame.yaml", "--plot", "frame.png").error
    assert Path("frame.png").read_text() == "mine"
    assert run("modes", "frame.yaml", "--plot", "frame.png", "--force").status == 0
    assert Path("frame.png").read_bytes().startswith(PNG)


def test_step_and_unit_serve_all_files_or_one():
    for name in ("one.txt", "two.txt"):
        Path(name).write_text("\n".join(["0", "0.2", "-0.5", "0.1"] * 50))
    flags = "--dt", "0.01", "--dt", "two.txt=0.02", "--unit", "g", "--unit", "two.txt=m/s2"
    ran = run("records", "one.txt", "two.txt", *flags, "--period", "0", "--csv")
    assert ran.out.startswith("record,dt_s,points,pga_g,sa_g")
    assert ran.column("dt_s") == [0.01, 0.02]
    assert ran.column("pga_g") == ran.column("sa_g") == pytest.approx([0.5, 0.5 / 9.80665])


def test_a_negative_scale_mirrors_the_response(motions):
    forward, back = (run("history", "frame.yaml", motions / "a.AT2", "--scale", x, "--csv") for x in ("3", "-3"))
    assert forward.column("peak_drift_ratio") == pytest.approx(back.column("peak_drift_ratio"), rel=1e-3)
    residual = forward.column("residual_drift_ratio")[0]
    assert abs(residual) > 1e-4
    assert back.column("residual_drift_ratio")[0] == pytest.approx(-residual, rel=0.01)


def test_saved_histories_hold_the_peaks_that_are_printed(motions):
    flags = "--channel", "b.at2", "--scale", "3", "--histories", "steps.csv", "--hinges", "--plot", "run.svg"
    hinges = run("history", "frame.yaml", motions, *flags, "--damage", "--csv")
    peak = run("history", "frame.yaml", motions / "b.AT2", "--scale", "3", "--csv").column("peak_drift_ratio")[1]
    steps = list(csv.DictReader(Path("steps.csv").read_text().splitlines()))
    assert max(abs(float(step["storey_2_drift_ratio"])) for step in steps) == pytest.approx(peak, rel=1e-3)
    [beam] = [row for row in hinges.rows if (row["part"], row["storey"], row["end"]) == ("beam", "1", "left")]
    rotation = max(abs(float(step["beam_storey_1_bay_1_left_rotation_rad"])) for step in steps)
    assert float(beam["peak_rotation_rad"]) == pytest.approx(rotation)
    assert float(beam["mehanny_deierlein"]) > 0
    assert "<svg" in Path("run.svg").read_text("utf-8")


def test_a_collapse_is_said_even_when_the_output_is_csv(motions):
    ran = run("history", "frame.yaml", motions / "a.AT2", "--scale", "60", "--csv")
    assert ran.rows[0]["outcome"] == "collapsed"
    assert "collapsed" in ran.err


def test_psda_gives_the_same_rates_from_the_json_and_the_csv_of_an_ida(motions):
    tables = []
    for form in ("json", "csv"):
        ran = run("ida", "frame.yaml", motions, "--io-drift", "0.013", "--cp-drift", "0.03", f"--{form}")
        Path(f"ida.{form}").write_text(ran.out)
        tables.append(run("psda", f"ida.{form}", *POWER_LAW, "--csv"))
    assert ran.out.startswith("record,sa_g,scale,peak_drift_ratio,outcome,intensity_measure,period_s,tracing")
    assert tables[0].out.startswith("limit_state,median_sa_g,dispersion,annual_rate,annual_rate_lognormal")
    assert [row["limit_state"] for row in tables[0].rows] == ["io", "cp", "collapse"]
    assert tables[0].column("drift_ratio") == [0.013, 0.03, 0.1]
    assert tables[1].column("annual_rate") == pytest.approx(tables[0].column("annual_rate"))

    capacities = [curve.capacities[2].sa_g for curve in sidesway.load_ida("ida.json").curves]
    assert tables[0].column("annual_rate")[2] == pytest.approx(sum(5.356e-5 * sa**-2.021 for sa in capacities) / 3)
    assert "ACMR" in run("psda", "ida.json", *POWER_LAW, "--ductility", "4", "--category", "dmin").out


def test_psda_takes_the_units_that_its_files_do_not_state():
    def rates(g, whole, *flags):
        runs = [
            f"{name},{sa * g},{sa * soft * whole}" for name, soft in (("a", 0.06), ("b", 0.09)) for sa in (0.1, 1, 2)
        ]
        Path("runs.csv").write_text("\n".join(["GM,Sa,IDR", *runs]))
        Path("site.csv").write_text(f"Sa,annual rate\n{0.01 * g},0.1\n{0.5 * g},1e-3\n{3 * g},1e-6\n")
        return run("psda", "runs.csv", "--hazard", "site.csv", *flags, "--csv").column("annual_rate")

    given = rates(980.665, 100, "--ida-unit", "gal", "--hazard-unit", "cm/s2", "--drift-unit", "percent")
    assert len(given) == 3
    assert given == pytest.approx(rates(1, 1))


def test_stripes_that_nothing_collapses_at_are_drawn_and_given_no_collapse_rate(motions):
    ran = run("ida", "frame.yaml", motions, "--levels", "0.1,0.3", "--csv", "--plot", "ida.png")
    assert ran.column("sa_g") == [0.1, 0.3] * 3
    Path("ida.csv").write_text(ran.out)
    assert run("psda", "ida.csv", *POWER_LAW, "--csv", "--plot", "psda.png").rows[2]["annual_rate"] == ""
    assert Path("ida.png").read_bytes()[:4] == Path("psda.png").read_bytes()[:4] == PNG


def test_an_ida_with_a_failed_run_prints_it_and_fails(here, motions):
    slow = FRAMES / "seven-storey-hinges.yaml", motions / "a.AT2", "--levels", "0.5", "--time-step", "0.0001"
    with serving(here, "--workers=1", "--no-store", "--run-time-limit-s=1") as address:
        ran = run("ida", *slow, "--engine", "opensees", "--csv", "--server", address)
    assert "incomplete: 1 run failed" in ran.error
    assert ",failed," in ran.out


def test_a_token_is_read_from_its_file(here, monkeypatch):
    Path("token").write_text("a-token-for-this-test-only\n")
    for name in ("SIDESWAY_TOKEN", "SIDESWAY_TOKEN_FILE"):
        monkeypatch.setenv(name, "")
    with serving(here, "--workers=1", "--no-store", "--token-file=token") as address:
        assert "token" in run("modes", "frame.yaml", "--server", address).error
        assert run("modes", "frame.yaml", "--server", address, "--token-file", "token").status == 0
