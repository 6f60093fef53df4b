"""Steel sections, one-bay frames and spring histories for the tests of steel."""

from itertools import pairwise

import numpy as np

import sidesway
from sidesway.examples import example_text
from sidesway_server.formulas.reference_spring import ReferenceSpring, respond
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Kind
from sidesway_server.model.resolve import resolve_frame
from tests.support.portals import portal

# A test that can tell every parameter: it passes the peak before much damage is done, and then cycles.
LONG_PUSH = (0.005, -0.005, 0.015, -0.015, 0.02, -0.02, 0.07, -0.03, 0.04, -0.04, *(0.05, -0.05) * 3)


def example(name):
    return sidesway.parse_frame(example_text(name))


def rolled(shape, grade="S235", hinge=None, **steel):
    return {"steel": {"shape": shape, "grade": grade, **steel}} | ({"hinge": hinge} if hinge else {})


def steel_portal(column=None, beam=None, connection=None, **fields):
    beams = [{"section": "beam", "connection": connection}]
    return portal(column or rolled("HEB400"), beam or rolled("IPE400"), **{"beams": beams} | fields)


def resolved(frame):
    """The first column's properties, the first beam's, and the notes."""
    notes = Notes()
    model = resolve_frame(frame, notes, nonlinear=True)
    return model.of_kind(Kind.COLUMN)[0].properties, model.of_kind(Kind.BEAM)[0].properties, notes


def through(targets, steps=25):
    """From zero to each target in turn."""
    legs = (np.linspace(start, end, steps + 1)[1:] for start, end in pairwise((0, *targets)))
    return np.concatenate([[0.0], *legs])


def noisy_loop(backbone, law, targets=LONG_PUSH, seed=1):
    """With a standard deviation of 2 % of the yield moment, and of 0.00005 rad."""
    rotations, random = through(targets), np.random.default_rng(seed)
    moments = respond(ReferenceSpring(backbone, law), rotations)
    return random.normal(rotations, 5e-5), random.normal(moments, 0.02 * backbone.yield_moment)
