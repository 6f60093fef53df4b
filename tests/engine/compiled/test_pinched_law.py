"""The law of buckled braces and of masonry with loops; and both engines on frames that have those."""

import numpy as np
import pytest

from sidesway.v1.history_pb2 import OUTCOME_COMPLETED, RunSettings
from sidesway_server.engine.choice import Engine, lone_law
from sidesway_server.engine.history import run_with_forces
from sidesway_server.engine.mesh.braces import brace_law
from sidesway_server.engine.mesh.struts import sliding_law
from sidesway_server.model.motion import resolve_motion
from sidesway_server.model.parts import Brace, Kind, Loops, Place, Strut
from tests.support.braced_frames import random_steel_frame
from tests.support.concrete_frames import HINGES, infilled, model_of
from tests.support.portals import shaking
from tests.support.steel import through

BRACE = brace_law(Brace(Place(Kind.BRACE, 1, 1), "", (0, 1), 1.0, 1.0), 1.0, 0.4)


def wall(loops):
    """It cracks at a slip of 0.9 under 2, and peaks at 3 under 3."""
    return sliding_law(Strut(2.0, 3.0, 3.15, 0.6, 12.0, cracking_strength=2.0), loops)


def forces(law, strains, engine=Engine.COMPILED):
    with lone_law(law, engine) as force_at:
        return np.array([force_at(float(strain)) for strain in strains])


@pytest.mark.parametrize("law", [BRACE, wall(Loops()), wall(Loops(0.3, 0.05, 0.6)), wall(Loops(0.5, 0.3, 0.95))])
@pytest.mark.parametrize("seed", range(6))
def test_the_law_is_that_of_opensees_on_random_histories(law, seed):
    peaks = np.random.default_rng(seed).normal(size=40) * np.linspace(0.2, 7, 40)
    strains = through(peaks, (1, 3, 20)[seed % 3])
    assert forces(law, strains) == pytest.approx(forces(law, strains, Engine.OPENSEES), abs=1e-7)


def last_cycle(loops, cycles=3):
    """The energy that a panel dissipates in a cycle to its peak, and the force that it reaches."""
    sways = through((3, -3) * cycles + (3,), 300)
    shear = forces(wall(loops), sways)[-601:]
    return np.trapezoid(shear, sways[-601:]), shear[-1]


def test_each_parameter_does_what_its_name_says():
    """Clough's steady loop is a parallelogram, whose area is twice the force times the sway that unloading leaves."""
    full = 2 * 3 * (3 - 1.35)
    assert last_cycle(Loops()) == pytest.approx((full, 3), rel=0.005)
    assert last_cycle(Loops(stiffness_decay=0.3)) == pytest.approx(
        (2 * 3 * (3 - 1.35 * (3 / 0.9) ** 0.3), 3), rel=0.005
    )
    assert 0.3 * full < last_cycle(Loops(pinching=0.6))[0] < 0.8 * full
    assert last_cycle(Loops(strength_decay=0.1), 6)[1] < last_cycle(Loops(strength_decay=0.1), 2)[1] < 2.9


@pytest.mark.parametrize("sign", [1, -1])
def test_reloading_that_arrives_under_the_backbone_climbs_to_it_without_a_jump(sign):
    """The panel's spring has no mass, so a jump in its force would leave a step without equilibrium."""
    last = np.linspace(1.04, 1.07, 301)
    sways = np.append(through((1.05, -0.1, 1.04), 10), last)
    shear = sign * forces(wall(Loops(0.3, 0.05, 0.6)), sign * sways)[-301:]
    slopes = np.diff(shear) / np.diff(last) / (2 / 0.9)
    assert 2 < slopes.max() <= 20
    assert shear[-1] == pytest.approx(2 + (1.07 - 0.9) / (3 - 0.9))


LOOPED = infilled({"loops": {}, "unit_weight_n_per_m3": 18e3}, storeys=2, floor_weights_n=[1e6], modelling=HINGES)


@pytest.mark.parametrize("frame", [*map(random_steel_frame, range(4)), LOOPED])
def test_the_engines_agree_on_frames_with_every_new_part(frame):
    model, motion = model_of(frame), resolve_motion(shaking(duration=2.5, peak=0.9), "")
    (ours, our_forces), (theirs, their_forces) = (
        run_with_forces(model, motion, 1.0, RunSettings(), engine) for engine in (Engine.COMPILED, Engine.OPENSEES)
    )
    assert ours.outcome == theirs.outcome == OUTCOME_COMPLETED
    if model.braces:
        assert max(m.shortening_m / m.buckling_shortening_m for m in our_forces if m.diagonal) > 2
    else:
        assert ours.peak_drift_ratio * 3 > model.infills[0].strut.peak_sway / 2
    assert ours.peak_drift_ratios == pytest.approx(theirs.peak_drift_ratios, rel=0.002)
    for name in ("compression_n", "tension_n", "shear_n", "moment_n_m"):
        mine, other = ([getattr(member, name) for member in each] for each in (our_forces, their_forces))
        # Struts strike as their gaps close, which makes brief spikes in the columns' axial forces.
        assert mine == pytest.approx(other, abs=(0.03 if model.infills else 0.01) * max(other))
