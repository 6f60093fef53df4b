"""A frame that is not symmetric is pushed both ways."""

import pytest

from sidesway.v1.pushover_pb2 import DIRECTION_LEFT, DIRECTION_RIGHT, RunPushoverResponse
from sidesway_server.procedures.pushover.directions import add_opposite, weaker_first
from sidesway_server.procedures.symmetry import is_symmetric
from tests.support.concrete_frames import bars, concrete, infilled, model_of
from tests.support.portals import portal, section
from tests.support.random_frames import lopsided_frame, mirrored
from tests.support.steel import example, rolled

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")

BRACED = {"sections": {"brace": rolled("HEA100")}}
UNEVEN_BARS = concrete(top_bars=bars(4, 0.02), bottom_bars=bars(2, 0.02))


def test_single_diagonals_warn_of_the_other_way_and_both_reports_it(client, frame):
    braced = frame("faults/one-diagonal")
    right, weaker = (
        client.pushover(braced, direction=way, roof_drift_ratio=0.02, engine="compiled") for way in (None, "both")
    )
    assert (right.direction, right.opposite.direction, weaker.direction) == (DIRECTION_RIGHT, *[DIRECTION_LEFT] * 2)
    assert weaker.peak_base_shear_n == right.opposite.peak_base_shear_n < 0.7 * right.peak_base_shear_n
    assert weaker.opposite.peak_base_shear_n == right.peak_base_shear_n
    [warning] = [each for each in right.warnings if "not symmetric" in each]
    assert f"to the left, its peak base shear is {weaker.peak_base_shear_n / 1e3:.0f} kN" in warning
    assert not any("not symmetric" in each for each in weaker.warnings)


@pytest.mark.parametrize(("left", "way", "why"), [(604e3, "left", "less ductile"), (650e3, "right", "weaker")])
def test_the_reason_for_the_reported_direction_is_the_true_one(left, way, why):
    pushes = [
        RunPushoverResponse(
            direction=direction, peak_base_shear_n=shear, usable_base_shear_n=shear, ductility=ductility
        )
        for direction, shear, ductility in ((DIRECTION_RIGHT, 599e3, 3.9), (DIRECTION_LEFT, left, 3.8))
    ]
    reported, other = weaker_first(pushes)
    add_opposite(reported, other, chosen=True, curve_only=False)
    assert f"kN to the {way}." in reported.assumptions[0]
    assert reported.assumptions[0].endswith(f"{why} direction is reported.")


def test_the_behaviour_factor_takes_the_weaker_way_and_names_the_other(client):
    column = section(1e-4, 1.5e5, area=100)
    brace = section(1, area=1e-3) | {"axial": {"tension_n": 3e5, "compression_n": 1e5}}
    braced = portal(column, sections={"brace": brace}, braces=[{"section": "brace"}])
    both, left, right = (
        client.behaviour_factor(braced, direction=way, engine="compiled") for way in ("both", "left", None)
    )
    assert (both.direction, both.factors) == (DIRECTION_LEFT, left.factors)
    assert any("not symmetric" in warning for warning in right.warnings)
    assert any("Pushed to the right, R is" in each for each in [*both.warnings, *both.assumptions])


@pytest.mark.parametrize(
    ("frame", "symmetric"),
    [
        (example("steel-4"), True),
        (example("concrete-6-infilled"), True),
        (example("concrete-6-setback"), False),
        (portal(bays=3, braces=[{"section": "brace", "layout": "BRACE_LAYOUT_CHEVRON", "bays": [2]}], **BRACED), True),
        (portal(bays=3, braces=[{"section": "brace", "layout": "BRACE_LAYOUT_X", "bays": [1]}], **BRACED), False),
        (portal(braces=[{"section": "brace"}], **BRACED), False),
        (portal(bay_widths_m=[6, 5.9]), False),
        (portal(concrete(), UNEVEN_BARS), True),
        (portal(UNEVEN_BARS, concrete()), False),
        (infilled(bays=2, infills=[{"masonry": "brick", "bays": [1]}]), False),
    ],
)
def test_symmetry(frame, symmetric):
    assert is_symmetric(model_of(frame)) == symmetric


def test_a_symmetric_frame_is_pushed_once(client):
    response = client.pushover(portal(section(1e-4, 1.5e5)), direction="both", roof_drift_ratio=0.02)
    assert (response.direction, response.HasField("opposite")) == (DIRECTION_RIGHT, False)


@pytest.mark.parametrize("seed", range(6))
def test_mirroring_a_frame_swaps_its_directions_and_changes_nothing_else(client, seed):
    frames = lopsided_frame(seed), mirrored(lopsided_frame(seed))
    own, image = (client.pushover(each, direction="both", roof_drift_ratio=0.025) for each in frames)
    assert (own.direction, own.opposite.direction) == (image.opposite.direction, image.direction)
    assert (own.mechanism.kind, own.mechanism.storeys) == (image.mechanism.kind, image.mechanism.storeys)
    for first, second in ((own, image), (own.opposite, image.opposite)):
        assert first.peak_base_shear_n == pytest.approx(second.peak_base_shear_n, rel=1e-4)
        assert first.ductility == pytest.approx(second.ductility, rel=1e-3)
    assert own.period_s == pytest.approx(image.period_s, rel=1e-6)
    assert len(own.warnings) == len(image.warnings)

    own, image = (client.stiffness(each) for each in frames)
    assert own.findings == image.findings
    for first, second in zip(own.storeys, image.storeys, strict=True):
        assert first.stiffness_n_per_m == pytest.approx(second.stiffness_n_per_m, rel=1e-6)
        assert first.strength.strength_n == pytest.approx(second.strength.strength_n, rel=1e-6)
