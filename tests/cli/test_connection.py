import json
import textwrap

import numpy as np
import pytest

import sidesway
from sidesway.examples import example_text
from sidesway_server.engine.lone_hinge import lone_hinge
from sidesway_server.formulas.mehanny_deierlein import DamageLaw
from sidesway_server.formulas.reference_spring import Backbone, respond
from sidesway_server.model.steel.side_plates import reference_spring
from tests.support.commands import run
from tests.support.steel import LONG_PUSH, noisy_loop, resolved, through

SPECIMEN = ("connection", "--beam", "ipe 400", "--column", "HE400B", "--grade", "S235")


def test_the_table_and_the_plot(here):
    ran = run(*SPECIMEN, "--plot", "loops.svg")
    assert ran.status == 0, ran.err
    # 91.8 % of the expected plastic moment at the hinge, times 1.25 for the nominal one and 2.8/2.5 to the face.
    assert "129 % of the nominal plastic moment at the column's face" in " ".join(ran.out.split())
    assert "Only a physical test qualifies" in ran.out
    assert (here / "loops.svg").read_text("utf-8").count('id="axes_') == 4


def test_the_csv_of_a_given_protocol(here):
    ran = run(*SPECIMEN, "--kind", "reduced-beam-section", "--drifts", "0.02,-0.01", "--csv")
    drifts = ran.column("drift_ratio")
    assert list(ran.rows[0]) == ["rotation_rad", "moment_n_m", "drift_ratio", "column_shear_n"]
    assert (drifts[0], max(drifts), drifts[-1]) == pytest.approx((0, 0.02, -0.01), abs=1e-5)


def test_flags_override_a_test_file(here):
    (here / "test.yaml").write_text(
        "beam: {steel: {shape: IPE300, grade: S235}}\n"
        "column: {steel: {box: {depth: 400 mm, thickness: 20 mm}, grade: S235}}\n"
        "connection: {side_plate: {length: 25 cm}}\n"
        "drift_ratios: [0.01, -0.01]\n"
    )
    ran = run("connection", "test.yaml", "--beam=IPE400", "--kind=side-plate", "--protocol=monotonic", "--json")
    cyclic = json.loads(ran.out)["cyclic"]
    assert cyclic["plastic_moment_n_m"] == pytest.approx(1307e-6 * 235e6, rel=1e-3)
    assert cyclic["connection"]["side_plate"]["length_m"] == pytest.approx(0.25)
    assert [peak["drift_ratio"] for peak in cyclic["peaks"]] == pytest.approx([0.04])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("connection",), "Give --beam"),
        ((*SPECIMEN[:2], "IPE410", *SPECIMEN[3:]), "--beam: 'IPE410' is not in the catalogue"),
        (SPECIMEN[:5], "--grade: Give the steel's grade"),
        ((*SPECIMEN[:3], *SPECIMEN[5:]), "--column: "),
        ((*SPECIMEN, "--max-drift", "4"), "--max-drift: "),
        ((*SPECIMEN, "--drifts", "0.01", "--protocol", "fema-461"), "not both"),
        ((*SPECIMEN, "--bay-width", "600 m"), "--bay-width: "),
        (("connection", "--measured", "absent.csv"), "absent.csv"),
    ],
)
def test_errors_name_the_flag(here, arguments, words):
    assert words in run(*arguments).error


def test_the_fit_pasted_into_a_frame_file_reproduces_the_loop(here):
    rotations, moments = noisy_loop(Backbone(6e7, 5e5, 1.15, 0.025, 0.15, 0.35, 1), DamageLaw(0.3))
    table = np.column_stack([rotations, moments / 1e3])
    np.savetxt(here / "loop.csv", table, delimiter=",", header="rotation (rad),moment (kN.m)", comments="")
    ran = run("connection", "--measured", "loop.csv", "--plot", "fit.png")
    assert ran.status == 0, ran.err
    assert (here / "fit.png").read_bytes().startswith(b"\x89PNG")

    _, in_section, in_rule = (
        textwrap.indent(part.partition("\n")[2], "    ") for part in ran.out.split("# In the beam's")
    )
    text = example_text("side-plate-3").replace("  beam-1-3:\n", f"  beam-1-3:\n{in_section}")
    frame = sidesway.parse_frame(text.replace("  - {connection: {side_plate: {}}}\n", f"  -{in_rule[3:]}"))
    hinge, clean = resolved(frame)[1].ends[0].hinge, through(LONG_PUSH)
    with lone_hinge(hinge, 6e7) as moment_at:
        in_frames = np.array([moment_at(rotation) for rotation in clean])
    errors = [np.std(found - moments) / 5e5 for found in (respond(reference_spring(hinge, 6e7), clean), in_frames)]
    assert errors[0] < 0.022  # the noise is 0.02
    assert errors[1] < 0.06


def test_a_history_lists_the_damage_of_every_hinge(here, motions):
    rows = run("history", "frame.yaml", motions / "a.AT2", "--scale=3", "--damage", "--csv").rows
    assert list(rows[0])[6:11] == ["mehanny_deierlein", "park_ang", "kratzig", "normalised_peak", "hysteretic_energy"]
    worst = max(rows, key=lambda row: float(row["peak_rotation_rad"]))
    assert len(rows) == 12
    assert float(worst["park_ang"]) > float(worst["normalised_peak"]) > 0
