"""Frames that do not stand under gravity."""

import pytest

from sidesway_server.engine.modes import find_modes
from sidesway_server.faults import UnstableFrame
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from tests.support.portals import portal, section


def model_of(frame):
    return resolve_frame(frame, Notes(), nonlinear=True)


@pytest.mark.parametrize("overload", [1.05, 30])
def test_buckling_under_gravity_names_the_storey(overload, engine):
    """Far past buckling the lowest eigenvalues by size are positive, so they alone would not show it."""
    frame = portal(storeys=3, sections={"slender": section(1e-6, area=100)}, modelling={})
    frame.columns.add(section="slender", storeys=[2])
    frame.gravity.leaning_loads_n.extend([0, overload * 24 * 2e11 * 1e-6 / 9, 0])
    with pytest.raises(UnstableFrame, match="storey 2 buckles"):
        find_modes(model_of(frame), 1, engine)


def test_a_cantilever_that_breaks_under_gravity_is_named(engine):
    frame = portal(beam=section(1e-3, 1e5), bays=2, gravity={"joint_loads_n": [5e4]})
    frame.columns.add(omit=True, lines=[3])
    with pytest.raises(UnstableFrame, match="the beam of storey 1, bay 2"):
        find_modes(model_of(frame), 1, engine)
