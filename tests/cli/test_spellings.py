"""Values as engineers write them, in frame files, flags and Python."""

import pytest

import sidesway
from sidesway.errors import FileError
from sidesway.files.units import parse_quantity
from sidesway.v1.stiffness_pb2 import IRREGULARITY_CODE_IS_1893_2016, ComputeStoreyStiffnessRequest
from tests.support.commands import run


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        *((text, 162) for text in ("13'-6\"", "13' 6\"", "13'6''", "13′-6″", "13 ft 6 in", "13ft-6in", "13.5'")),
        *(
            ("13'-6 1/2\"", 162.5),
            ("13'-0\"", 156),
            ('6"', 6),
            ("1-1/2 in", 1.5),
            ("5/16 in", 0.3125),
            ('11/16"', 0.6875),
        ),
    ],
)
def test_feet_and_inches_are_read(text, inches):
    assert parse_quantity(text, "m") == pytest.approx(0.0254 * inches)


@pytest.mark.parametrize("text", ["13'-", "13'-6", "13'-14\"", '11/2"', '"', "1/0 in", "-13'-6\""])
def test_a_doubtful_length_is_refused(text):
    with pytest.raises(FileError):
        parse_quantity(text, "m")


def test_a_list_takes_feet_and_inches_and_an_angle_takes_rads():
    assert sidesway.parse_frame("storey_heights: [13'-6\", 12']").storey_heights_m == pytest.approx([4.1148, 3.6576])
    assert parse_quantity("0.02 rads", "rad") == 0.02


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("floor_weights: [900 kip, 1,055 kip]", "'1055 kip' with no thousands comma"),
        ("sections: {a: {hinge: {yield_moment: 1,255 kN*m}}}", "'1255 kN*m' with no thousands comma"),
        ("sections: {a: {concrete: {strength: M25}}}", "cylinders of about 20 MPa"),
        ("sections: {a: {concrete: {strength: C25/30}}}", "That of C25/30 is 25 MPa"),
        ("sections: {a: {concrete: {stirrups: {}}}}", "Did you mean 'ties'?"),
    ],
)
def test_a_slip_is_named(text, words):
    with pytest.raises(FileError) as caught:
        sidesway.parse_frame(text)
    assert words in str(caught.value)


def test_python_spells_a_code_as_the_command_does():
    assert sidesway.build(ComputeStoreyStiffnessRequest, code="is1893-2016").code == IRREGULARITY_CODE_IS_1893_2016
    with pytest.raises(sidesway.InvalidInputError, match="is1893-2002 or is1893-2016"):
        sidesway.build(ComputeStoreyStiffnessRequest, code="IS 1893")


def test_a_drift_may_be_a_percentage_and_every_event_can_be_listed(here):
    curve = run("pushover", "frame.yaml", "--roof-drift", "4%", "--csv")
    height = sum(sidesway.load_frame("frame.yaml").storey_heights_m)
    assert curve.column("roof_displacement_m")[-1] == pytest.approx(0.04 * height)
    events = run("pushover", "frame.yaml", "--events", "--csv").rows
    assert {"yielded", "past its peak"} <= {row["state"] for row in events} <= {"yielded", "past its peak", "failed"}
    assert "0.04 or 4%" in run("pushover", "frame.yaml", "--roof-drift", "four%").error
