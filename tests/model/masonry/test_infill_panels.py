from math import hypot

import pytest

import sidesway
from sidesway.v1 import infill_pb2
from sidesway.v1.infill_pb2 import InfillPanel
from tests.support.concrete_frames import HINGES, infilled, model_of, warnings_of
from tests.support.portals import HEIGHT, SPAN, section

MAINSTONE = {"strut": "STRUT_FORMULA_MAINSTONE"}
ALL = {"masonry": "brick"}


def panel_of(frame):
    return InfillPanel.FromString(model_of(frame).infills[0].strut.report)


@pytest.mark.parametrize(
    ("frame", "field", "words"),
    [
        (infilled(infills=[ALL | {"bays": [3]}], bays=2), "frame.infills[0].bays", "no bay 3"),
        (
            infilled(
                infills=[ALL | {"storeys": [2], "bays": [2]}],
                storeys=2,
                bays=2,
                setbacks=[{"storeys": [2], "bays": [2]}],
            ),
            "frame.infills[0].bays",
            "no room for the infill of storey 2, bay 2",
        ),
        (
            infilled(bays=2, columns=[{"section": "column"}, {"omit": True, "lines": [3]}]),
            "frame.infills[0]",
            "nothing confines the infill of storey 1, bay 2",
        ),
        (
            infilled({"thickness_m": 0.12}, bay_widths_m=[3, 6]),
            'frame.masonry["brick"].thickness_m',
            "no strut for the infill of storey 1, bay 2.*limit is 40",
        ),
        (
            infilled(bay_widths_m=[6, 0.9]),
            'frame.masonry["brick"].strut',
            "no strut for the infill of storey 1, bay 2.*too tall",
        ),
        (infilled({"net_thickness_m": 0.3}), 'frame.masonry["brick"].net_thickness_m', "exceeds"),
        (infilled(infills=[{"masonry": "brik"}]), "frame.infills[0].masonry", "did you mean 'brick'"),
    ],
)
def test_a_wrong_panel_is_refused_by_name(client, frame, field, words):
    with pytest.raises(sidesway.InvalidInputError, match=words) as caught:
        client.modes(frame)
    assert caught.value.field == field


def test_each_panel_is_reported_with_the_default_curve(client):
    """By hand. The ground is no beam, so the lowest panel is taller than the next."""
    lower, upper = (part.infill for part in client.modes(infilled(storeys=2)).frame.parts if part.HasField("infill"))
    assert (lower.clear_height_m, upper.clear_height_m, upper.clear_width_m) == pytest.approx((2.8, 2.6, 5.6))
    rise = (1 - upper.column_contact_m / HEIGHT) * 2.6
    strength = 0.16e6 * 10**0.5 * 0.2 * 5.6 / (1 - 0.45 * rise / 5.6)
    sway = 0.003 * hypot(HEIGHT, SPAN) ** 2 / SPAN
    assert upper.governed_by == infill_pb2.STRUT_LIMIT_SLIDING
    assert (upper.strength_n, upper.peak_sway_m) == pytest.approx((strength, sway))
    assert upper.stiffness_n_per_m == pytest.approx(2 * strength / sway)
    assert (upper.residual_strength_n, upper.residual_sway_m) == pytest.approx((0.2 * strength, 4 * sway))
    assert upper.failure_mode == infill_pb2.INFILL_FAILURE_MODE_DIAGONAL_CRUSHING


def test_mainstones_strut_is_as_stiff_as_a_bar_of_its_area():
    panel, diagonal = panel_of(infilled(MAINSTONE)), hypot(HEIGHT, SPAN)
    assert panel.stiffness_n_per_m == pytest.approx(5.5e9 * panel.strut_area_m2 / diagonal * (SPAN / diagonal) ** 2)
    assert not panel.HasField("column_contact_m")


def test_members_without_strength_give_the_longest_contact_and_no_failure_mode():
    panel = panel_of(infilled(column=section(1e-3), beam=section(1e-3)))
    assert (panel.column_contact_m, panel.beam_contact_m) == pytest.approx((0.4 * HEIGHT, 0.4 * SPAN))
    assert not panel.failure_mode and not panel.HasField("collapse_load_n")


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (infilled({"thickness_m": 0.12} | MAINSTONE), "ignores buckling"),
        (infilled({"thickness_m": 0.16}), "buckling leaves little"),
        (infilled(bay_widths_m=[1.8]), "fills a tall panel"),
        (infilled({"modulus_pa": 5e9}), "modulus that is not used"),
        (
            infilled(storeys=4, modelling=HINGES | {"boundary_columns": "PLASTICITY_HINGES"}),
            "check it with fibre columns",
        ),
    ],
)
def test_doubtful_panels_are_warned_of(frame, words):
    assert words in warnings_of(frame)
    assert words not in warnings_of(infilled(storeys=4))
