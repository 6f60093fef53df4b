import sidesway
from tests.support.commands import run

UNSIZED = """\
storey_heights: [4 m, 3.5 m]
bay_widths: [6 m, 6 m]
area_loads: {dead: [5 kPa], live: [2 kPa], gravity_width: 5 m}
design:
  seismic_coefficient: 0.12
  steel: {grade: S275}
"""


def test_it_prints_a_frame_that_other_commands_take(here):
    (here / "plan.yaml").write_text(UNSIZED)
    ran = run("size", "plan.yaml")
    assert "archetype" in ran.err
    assert "governed by" in ran.out
    (here / "sized.yaml").write_text(ran.out)
    assert sidesway.load_frame("sized.yaml").design == sidesway.load_frame("plan.yaml").design
    assert len(run("modes", "sized.yaml", "--csv").rows) == 2


def test_out_writes_the_frame_and_prints_the_checks(here):
    (here / "plan.yaml").write_text(UNSIZED)
    assert "exists" in run("size", "plan.yaml", "--out", "frame.yaml").error
    rows = run("size", "plan.yaml", "--out", "frame.yaml", "--force", "--csv").rows
    assert {row["section"] for row in rows} == set(sidesway.load_frame("frame.yaml").sections)
    assert all(0 < float(row["strength_ratio"]) <= 1 for row in rows)
    assert "Demand over capacity" in run("size", "plan.yaml", "--out", "other.yaml").out


def test_an_error_gives_the_line(here):
    (here / "plan.yaml").write_text(UNSIZED.replace("S275", "S276"))
    error = run("size", "plan.yaml").error
    assert "S276" in error
    assert "6" in error.partition("S276")[0]
