"""The default drift limits are a moment frame's."""

import pytest

from tests.support.portals import portal, section, shaking

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")

BRACED = {"sections": {"brace": section(1, area=1e-3)}, "braces": [{"section": "brace"}]}


@pytest.mark.parametrize(
    ("parts", "limits", "warned"), [(BRACED, {}, True), (BRACED, {"io_drift_ratio": 0.005}, False), ({}, {}, False)]
)
def test_a_braced_frame_that_takes_them_is_warned(client, parts, limits, warned):
    frame = portal(section(1e-4, 1.5e5), **parts)
    ida = client.ida(frame, [shaking(0, 1, 0.02)], levels_g=[0.1], limit_drifts=limits, check_runs=0)
    assert any("do not allow for braces" in warning for warning in ida.warnings) == warned
