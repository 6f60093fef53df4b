import pytest

from tests.support.portals import portal, section

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")


def test_a_buckled_brace_is_told_from_one_that_yielded(client):
    brace = section(1e-6, area=1e-3) | {"axial": {"tension_n": 3e5, "compression_n": 1e5}}
    braces = [{"section": "brace", "layout": "BRACE_LAYOUT_X"}]
    beams = [{"section": "beam", "connection": {"pinned": {}}}]
    frame = portal(sections={"brace": brace}, braces=braces, beams=beams, base="BASE_PINNED")
    mechanism = client.pushover(frame, roof_drift_ratio=0.02).mechanism
    assert mechanism.description == "The whole frame sways. Yielded: 1 brace, 1 buckled brace."
