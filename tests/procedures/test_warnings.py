"""Warnings stay worth reading: none on a sound frame, and none repeated for each member."""

import re
from collections import Counter

import pytest

from tests.support.concrete_frames import BRICK, bars, concrete
from tests.support.portals import portal, shaking
from tests.support.steel import example, rolled

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")


def each_its_own(column, beam, **fields):
    """Two storeys of two bays, with a section for every member."""
    columns = [{"section": f"c{s}{n}", "storeys": [s], "lines": [n]} for s in (1, 2) for n in (1, 2, 3)]
    beams = [{"section": f"b{s}{n}", "storeys": [s], "bays": [n]} for s in (1, 2) for n in (1, 2)]
    sections = {rule["section"]: column for rule in columns} | {rule["section"]: beam for rule in beams}
    return portal(storeys=2, bays=2, sections=sections, columns=columns, beams=beams, **fields)


UNTIED = concrete(ties=None, bars=bars(8, 0.032))
FAULTY = {
    "slender steel": each_its_own(
        rolled("IPE200"), rolled("IPE200"), gravity={"joint_loads_n": [1.5e5]}, floor_weights_n=[1e5]
    ),
    "infilled concrete without ties": each_its_own(
        UNTIED,
        UNTIED,
        gravity={"joint_loads_n": [1.6e6]},
        masonry={name: BRICK | {"shear_strength_pa": 2e6} for name in "mn"},
        infills=[{"masonry": "m", "bays": [1]}, {"masonry": "n", "bays": [2]}],
    ),
}


@pytest.mark.parametrize("frame", FAULTY.values(), ids=FAULTY)
def test_no_result_repeats_a_warning_for_each_member(client, frame):
    record = shaking(duration=1, dt=0.02)
    results = [
        client.stiffness(frame),
        client.pushover(frame, direction="both", roof_drift_ratio=0.005),
        client.behaviour_factor(frame, engine="compiled"),
        client.history(frame, record, sa_g=2),
        client.ida(frame, [record], levels_g=[0.1, 2], check_runs=0),
    ]
    for result in results:
        # Without digits, a section's name is only its kind: beams and columns may each have a warning.
        openings = Counter(re.sub(r"[\d.]+", "", warning)[:40] for warning in result.warnings)
        assert len(result.warnings) >= 3
        assert max(openings.values()) == 1, result.warnings


@pytest.mark.parametrize("name", ["steel-4", "braced-4", "concrete-6-setback"])
def test_a_sound_example_gives_none(client, name):
    frame = example(name)
    results = (
        client.stiffness(frame),
        client.pushover(frame, direction="both", engine="auto" if name == "braced-4" else "compiled"),
        client.behaviour_factor(frame, direction="both", engine="compiled"),
        client.history(frame, shaking(duration=1, dt=0.02), sa_g=0.1),
    )
    assert [warning for result in results for warning in result.warnings] == []
