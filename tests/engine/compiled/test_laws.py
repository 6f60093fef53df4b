"""Each compiled law against OpenSees's as a black box, on seeded random histories."""

from dataclasses import replace

import numpy as np
import pytest

from sidesway_server.engine.choice import Engine, lone_law
from sidesway_server.engine.mesh.hinges import hinge_law
from sidesway_server.engine.mesh.laws import Decay, ElasticPlastic, Imk, Linear, Parallel
from sidesway_server.formulas.frame_spring import fit_frame_spring
from sidesway_server.formulas.mehanny_deierlein import DamageLaw
from sidesway_server.formulas.reference_spring import respond
from sidesway_server.model.materials import ConcreteCurve, SteelCurve
from sidesway_server.model.parts import Hinge
from sidesway_server.model.steel.side_plates import reference_spring
from tests.support.steel import through


def history(random, size, legs=24, step=1e-3):
    """Swings that grow to about `size`, with small ones between, in steps of that share of it."""
    targets = [0.0]
    for reach in np.linspace(0.1, 1, legs) * random.choice([1, 0.3, 0.05], legs, p=[0.5, 0.3, 0.2]):
        targets.append(targets[-1] * (1 if reach < 0.06 else 0.6) + reach * random.uniform(-1, 1))
    lengths = np.cumsum(np.abs(np.diff(targets, prepend=0.0)))
    return size * np.interp(np.union1d(np.arange(step, lengths[-1], step), lengths[1:]), lengths, targets)


def forces(law, path, engine):
    with lone_law(law, engine) as force_at:
        return np.array([force_at(deformation) for deformation in path.tolist()])


def worst_difference(law, path):
    """As a share of the peak."""
    theirs, ours = (forces(law, path, engine) for engine in (Engine.OPENSEES, Engine.COMPILED))
    return np.abs(ours - theirs).max() / np.abs(theirs).max()


def hinge(random, **fields):
    backbone = {
        "yield_moment": 1e5,
        "hogging_yield_moment": random.uniform(1e5, 1.5e5),
        "peak_ratio": random.uniform(1.01, 1.3),
        "plastic_rotation": random.uniform(0.01, 0.05),
        "post_peak_rotation": random.uniform(0.04, 0.2),
        "residual_ratio": random.choice([0.01, 0.2, 0.4]),
        "ultimate_rotation": 0.4,
        "deterioration": random.uniform(0.4, 2),
    }
    return Hinge(**backbone | fields)


def side_plate(random):
    plain = hinge(random, hogging_yield_moment=1e5, ultimate_rotation=0.12)
    damage = DamageLaw(random.uniform(0.1, 0.3), random.uniform(1, 2), random.uniform(1.2, 2.6), random.uniform(2, 6))
    shape = (plain.peak_ratio, plain.plastic_rotation, plain.post_peak_rotation, plain.residual_ratio, 0.12)
    return replace(plain, side_plate=fit_frame_spring(damage, *shape))


def stiffness(random):
    return random.uniform(3e7, 1.5e8)


# Each law from a random generator, and the deformation to take it to.
LAWS = {
    "bilinear hinge": (lambda r: hinge_law(hinge(r), stiffness(r)), 0.12),
    "peak-oriented hinge": (lambda r: hinge_law(hinge(r, peak_oriented=True), stiffness(r)), 0.12),
    "fitted side plate": (lambda r: hinge_law(side_plate(r), stiffness(r), fitted=True), 0.07),
    "concrete": (lambda r: ConcreteCurve(3e7, 0.002, r.choice([0, 6e6]), r.uniform(0.003, 0.02)), 0.02),
    "bars": (lambda r: SteelCurve(4e8, 2e11, r.uniform(0, 0.03), rounded=True), 0.03),
    "steel": (lambda r: SteelCurve(3e8, 2e11, r.uniform(0, 0.03)), 0.02),
    "brace": (lambda r: Parallel((ElasticPlastic(2e11, 2e-3, r.uniform(2e-4, 2e-3)), Linear(2e6))), 0.01),
}


@pytest.mark.parametrize("name", LAWS)
def test_forces_agree_on_random_histories(name):
    (draw, size), random = LAWS[name], np.random.default_rng(list(name.encode()))
    assert max(worst_difference(draw(random), history(random, size)) for _ in range(12)) < 0.01


DECAY = Decay(1.0)
PLAIN = Imk(500.0, (1.0, 1.2), 1.2, 0.02, 0.1, 0.3, 0.2, DECAY, DECAY, DECAY)
BOTH_HINGES = pytest.mark.parametrize("law", [PLAIN, replace(PLAIN, reloading=DECAY)], ids=["bilinear", "peak"])


@BOTH_HINGES
def test_through_the_falling_branch_and_the_residual_to_failure(law):
    path = through([0.03, -0.06, 0.11, 0.05, 0.21], 700)[1:]
    ours = forces(law, path, Engine.COMPILED)
    assert ours[(path > 0.15) & (path < 0.199)] == pytest.approx(0.3) and not ours[path > 0.2].any()
    assert worst_difference(law, path) < 0.01


@BOTH_HINGES
def test_both_break_in_the_same_cycle_when_the_energy_is_spent(law):
    law = replace(law, strength=Decay(0.2), falling_branch=Decay(0.2))
    path = through([0.015, -0.015] * 25, 300)[1:]
    assert not forces(law, path, Engine.COMPILED)[-600:].any()
    assert worst_difference(law, path) < 0.01


def test_a_broken_hinge_stays_broken_where_opensees_revives_it():
    path = through([0.21, 0.1], 500)[1:]
    assert not forces(PLAIN, path, Engine.COMPILED)[500:].any()
    assert forces(PLAIN, path, Engine.OPENSEES)[-1] == pytest.approx(-0.36)


@BOTH_HINGES
def test_one_excursion_can_spend_all_the_energy_where_opensees_overlooks_it(law):
    decay = Decay(0.03)
    law = replace(law, strength=decay, falling_branch=decay, unloading=decay, reloading=law.reloading and decay)
    path = through([0.05, -0.02], 500)[1:]
    assert forces(law, path, Engine.COMPILED)[-1] == 0
    assert forces(law, path, Engine.OPENSEES)[-1] < -1


@pytest.mark.parametrize("step", [1e-3, 0.2])
@pytest.mark.parametrize("seed", range(8))
def test_the_side_plate_is_the_reference_spring_at_any_step(seed, step):
    random = np.random.default_rng(seed)
    plated, path = side_plate(random), history(random, 0.13, step=step)
    expected = respond(reference_spring(plated, 8e7), path)
    assert forces(hinge_law(plated, 8e7), path, Engine.COMPILED) == pytest.approx(expected, abs=1e-4)
