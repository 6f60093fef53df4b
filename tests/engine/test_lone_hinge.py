"""A frame's hinge, on its own."""

import numpy as np
import pytest

from sidesway_server.engine.lone_hinge import lone_hinge
from sidesway_server.model.parts import Hinge


@pytest.mark.parametrize("peak_oriented", [False, True])
@pytest.mark.parametrize(("deterioration", "low", "high"), [(0, 0.999, 1.001), (1.0, 0.6, 0.9)])
def test_deterioration_is_in_radians_and_zero_turns_it_off(peak_oriented, deterioration, low, high, engine):
    with lone_hinge(Hinge(1e5, 1e5, 1.0, 0.2, 0.3, 0.1, 0.6, deterioration, peak_oriented), 1e8, engine) as moment_at:
        moments = [moment_at(rotation) for rotation in 0.02 * np.sin(np.linspace(0, 10.5 * np.pi, 2101))]
    assert low < moments[-1] / 1e5 < high
