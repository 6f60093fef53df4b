"""Storey strength against virtual work done by hand, and against the plateau of a pushover.

Every hinge is elastic-perfectly-plastic and P-Delta is off, so a frame built to fail in one storey levels off at
that storey's strength. The pushover shares no code with the strength but the frame's description.
"""

from math import hypot

import pytest

from sidesway.v1 import stiffness_pb2 as pb
from tests.support.portals import HEIGHT, SPAN, portal, section

COLUMN, BEAM, STRONG, WALL = 2e5, 1.2e5, 5e6, 1.5e6
TENSION, COMPRESSION = 4e5, 1e5
COS = SPAN / hypot(SPAN, HEIGHT)


def member(strength, **hinge):
    described = section(3e-4, strength, area=0.02, **hinge)
    described["elastic"]["depth_m"] = 0.5
    return described


SECTIONS = {
    "weak": member(COLUMN),
    "light": member(BEAM),
    "unequal": member(BEAM, hogging_yield_moment_n_m=2 * BEAM),
    "wall": section(0.02, WALL, area=0.1),
    "brace": {
        **section(1, area=3e-3),
        "axial": {"tension_n": TENSION, "compression_n": COMPRESSION, "residual_ratio": 1},
    },
}


def weak_in(storey, *, storeys=3, bays=2, columns=(), beams=(), joints=False, **fields):
    """A strong frame but for the columns of one storey."""
    columns = [{"section": "column"}, {"section": "weak", "storeys": [storey]}, *columns]
    fields |= {"columns": columns, "beams": [{"section": "beam"}, *beams]}
    fields["modelling"] = {"p_delta": False, "rigid_joints": joints}
    return portal(member(STRONG), member(STRONG), storeys, bays, SECTIONS, **fields)


def one_storey(beam, **fields):
    return weak_in(1, storeys=1, beams=[{"section": beam}, *fields.pop("beams", ())], **fields)


def braced(layout, **fields):
    return weak_in(2, braces=[{"section": "brace", "layout": f"BRACE_LAYOUT_{layout}", "bays": [1]}], **fields)


SWAY = 6 * COLUMN / HEIGHT
CHEVRON = {"section": "brace", "layout": "BRACE_LAYOUT_CHEVRON"}
# Each frame, the storey that fails, the hinges that govern, and its strength by hand.
CASES = {
    "ground storey": (weak_in(1), 1, "COLUMNS", SWAY),
    "middle storey": (weak_in(2), 2, "COLUMNS", SWAY),
    "top storey": (weak_in(3), 3, "COLUMNS", SWAY),
    "pinned bases": (weak_in(1, base="BASE_PINNED"), 1, "COLUMNS", SWAY / 2),
    "rigid joints": (weak_in(2, joints=True), 2, "COLUMNS", 6 * COLUMN / (HEIGHT - 0.5)),
    "a column left out": (
        weak_in(1, columns=[{"omit": True, "storeys": [1], "lines": [2]}]),
        1,
        "COLUMNS",
        SWAY * 2 / 3,
    ),
    "setback": (weak_in(3, setbacks=[{"storeys": [3], "bays": [2]}]), 3, "COLUMNS", SWAY * 2 / 3),
    "a column with a free top": (
        weak_in(3, beams=[{"omit": True, "storeys": [3], "bays": [2]}]),
        3,
        "COLUMNS",
        5 * COLUMN / HEIGHT,
    ),
    "beams": (one_storey("light", bays=1), 1, "BEAMS", (2 * COLUMN + 2 * BEAM) / HEIGHT),
    "beams on pinned bases": (one_storey("light", bays=1, base="BASE_PINNED"), 1, "BEAMS", 2 * BEAM / HEIGHT),
    "beams that hog and sag unequally": (
        one_storey("unequal", bays=1, columns=[{"section": "column"}], base="BASE_PINNED"),
        1,
        "BEAMS",
        3 * BEAM / HEIGHT,
    ),
    "beams with rigid joints": (
        one_storey("light", bays=1, joints=True),
        1,
        "BEAMS",
        (2 * COLUMN + 2 * BEAM * SPAN / (SPAN - 0.5)) / HEIGHT,
    ),
    "a beam over two bays": (
        one_storey("light", columns=[{"omit": True, "lines": [2]}]),
        1,
        "BEAMS",
        (2 * COLUMN + 2 * BEAM) / HEIGHT,
    ),
    "an overhang": (
        one_storey("light", columns=[{"omit": True, "lines": [3]}]),
        1,
        "BEAMS",
        (2 * COLUMN + 2 * BEAM) / HEIGHT,
    ),
    "diagonal": (braced("DIAGONAL"), 2, "COLUMNS", SWAY + COMPRESSION * COS),
    "reverse diagonal": (braced("REVERSE_DIAGONAL"), 2, "COLUMNS", SWAY + COMPRESSION * COS),
    "x": (braced("X"), 2, "COLUMNS", SWAY + (TENSION + COMPRESSION) * COS),
    "chevron under a strong beam": (braced("CHEVRON"), 2, "COLUMNS", SWAY + (TENSION + COMPRESSION) / 2**0.5),
    "chevron under a beam that hinges in sway too": (
        one_storey("light", bays=1, columns=[{"section": "column"}], base="BASE_PINNED", braces=[CHEVRON]),
        1,
        "BEAMS",
        4 * BEAM / HEIGHT + 2 * COMPRESSION / 2**0.5,
    ),
    "wall": (
        weak_in(1, walls=[{"section": "wall", "bays": [1]}]),
        1,
        "COLUMNS",
        SWAY + 2 * WALL / HEIGHT,
    ),
    "cantilever wall": (
        weak_in(1, storeys=1, bays=1, columns=[{"omit": True}], walls=[{"section": "wall"}]),
        1,
        "COLUMNS",
        WALL / HEIGHT,
    ),
    "wall held by a beam": (
        one_storey("light", columns=[{"omit": True, "lines": [1, 2]}], walls=[{"section": "wall", "bays": [1]}]),
        1,
        "BEAMS",
        (WALL + COLUMN + 3 * BEAM) / HEIGHT,
    ),
}


def plateau(client, frame, storey):
    """The storey's shear at the end of a push, in the weaker direction."""
    pushes = (
        client.pushover(frame, pattern="uniform", direction=way, roof_drift_ratio=0.03) for way in ("right", "left")
    )
    return min(push.points[-1].storey_shears_n[storey - 1] for push in pushes)


@pytest.mark.parametrize(("frame", "storey", "mechanism", "by_hand"), CASES.values(), ids=CASES)
def test_strength_is_the_plateau_of_a_pushover(client, frame, storey, mechanism, by_hand):
    strength = client.stiffness(frame).storeys[storey - 1].strength
    assert strength.strength_n == pytest.approx(by_hand, rel=1e-9)
    assert strength.mechanism == pb.StoreyMechanism.Value(f"STOREY_MECHANISM_{mechanism}")
    assert plateau(client, frame, storey) == pytest.approx(by_hand, rel=2e-3)


@pytest.mark.parametrize("load", [0, 1e4])
def test_a_chevron_pulls_only_as_hard_as_its_beam_can_hold(client, load):
    """The beam collapses under 8M/L at its middle, less half its own load; the braces rise at 45°."""
    frame = braced("CHEVRON", beams=[{"section": "light", "storeys": [2], "bays": [1]}])
    frame.gravity.beam_loads_n_per_m.append(load)
    strength = client.stiffness(frame).storeys[1].strength
    assert strength.braces_n == pytest.approx(2 * COMPRESSION / 2**0.5 + 8 * BEAM / SPAN - load * SPAN / 2)
    assert plateau(client, frame, 2) == pytest.approx(strength.strength_n, rel=2e-3)


def test_a_mixed_mechanism_is_weaker_and_is_said_to_be(client):
    """The beam yields at the outer joints, and the column at the inner one."""
    frame = one_storey("weak")
    frame.sections["weak-beam"].CopyFrom(type(frame.sections["weak"])(**member(0.9 * COLUMN)))
    frame.beams.add(section="weak-beam")
    frame.columns.add(section="column", lines=[1, 3])
    frame.columns.add(section="light", lines=[2])
    frame.base = "BASE_PINNED"
    response = client.stiffness(frame)
    strength = response.storeys[0].strength
    assert strength.strength_n == pytest.approx(4 * 0.9 * COLUMN / HEIGHT)
    assert strength.mixed_mechanism_n == pytest.approx((2 * 0.9 * COLUMN + BEAM) / HEIGHT)
    assert plateau(client, frame, 1) == pytest.approx(strength.mixed_mechanism_n, rel=2e-3)
    assert any("33 % weaker" in warning for warning in response.warnings)


@pytest.mark.parametrize("line", [1, 2])
def test_a_mixed_mechanism_is_taken_in_its_own_weaker_direction(client, line):
    """One way the beam hogs at the strong column, and the other way it sags there."""
    frame = one_storey("unequal", bays=1, columns=[{"section": "column"}, {"section": "light", "lines": [line]}])
    frame.base = "BASE_PINNED"
    assert client.stiffness(frame).storeys[0].strength.mixed_mechanism_n == pytest.approx(2 * BEAM / HEIGHT)
    assert plateau(client, frame, 1) == pytest.approx(2 * BEAM / HEIGHT, rel=2e-3)


def test_shared_beams_add_up_to_the_whole_frames_mechanism(client):
    """Under a force at the roof every storey has one shear, so the beam mechanism is the mean of their strengths."""
    frame = portal(member(5 * BEAM), member(BEAM), 3, 2, base="BASE_PINNED")
    strengths = [storey.strength.strength_n for storey in client.stiffness(frame).storeys]
    assert strengths == pytest.approx([n * BEAM / HEIGHT for n in (2, 4, 6)])
    push = client.pushover(frame, floor_forces=[0, 0, 1], roof_drift_ratio=0.06)
    assert push.points[-1].base_shear_n == pytest.approx(sum(strengths) / 3, rel=2e-3)


def test_masonry_adds_its_peak(client):
    """Soft masonry peaks after the frame has yielded, so the two strengths add."""
    masonry = {"brick": {"thickness_m": 0.2, "strength_pa": 4e6, "peak_strain": 0.01}}
    frame = weak_in(1, storeys=1, masonry=masonry, infills=[{"masonry": "brick", "bays": [1]}])
    strength = client.stiffness(frame).storeys[0].strength
    assert strength.strength_n == pytest.approx(SWAY + strength.infills_n)
    assert strength.infills_n > SWAY / 2
    assert client.pushover(frame, roof_drift_ratio=0.05).peak_base_shear_n == pytest.approx(
        strength.strength_n, rel=0.01
    )
