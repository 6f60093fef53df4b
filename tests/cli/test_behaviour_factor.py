import json

import pytest

from tests.support.commands import run

pytestmark = pytest.mark.usefixtures("here")


def test_every_form_gives_the_same_r_by_each_relation():
    command = "behaviour-factor", "frame.yaml", "--relation", "all"
    sheet, table = run(*command, "--csv"), run(*command).out
    assert list(sheet.rows[0])[:5] == ["route", "overstrength", "ductility", "ductility_factor", "behaviour_factor"]
    assert [row["relation"] for row in sheet.rows] == [
        "nassar_krawinkler",
        "newmark_hall",
        "miranda_rock",
        "miranda_alluvium",
    ]
    factors = [factor["behaviour_factor"] for factor in json.loads(run(*command, "--json").out)["factors"]]
    assert sheet.column("behaviour_factor") == factors
    assert all(f"{factor:.3g}" in table for factor in factors)
    assert "outside the range" in table


def test_records_add_the_ida_route_and_its_panel(here, motions):
    flags = "--failure-drift", 0.02, "--redundancy-factor", 0.8, "--plot", "r.svg"
    ran = run("behaviour-factor", "frame.yaml", motions / "a.AT2", motions / "b.AT2", *flags)
    assert ran.status == 0, ran.err
    assert all(text in ran.out for text in ("Record by record", "b.AT2", "Over 2 records", "multiplied by 0.8"))
    assert all(text in (here / "r.svg").read_text("utf-8") for text in ("IDA: R = ", "Bilinear fit", "Each record"))


def test_a_drift_in_per_cent_is_refused():
    assert "0.25" in run("behaviour-factor", "frame.yaml", "--failure-drift", 4).error
