"""A frame as compiled code sees it: flat arrays, and the settings of the analysis under way.

Equations count from 0. Every held degree of freedom has the one after the last, which stays at zero.
"""

from typing import NamedTuple

from sidesway_server.engine.compiled.jit import Table, record
from sidesway_server.engine.compiled.laws import Laws

# What drives an analysis from step to step: the factor on gravity, the factor on the pattern in one iteration, the
# displacement of the steered equation, or the ground's acceleration, which is the factor on the pattern too.
GRAVITY, LINEAR, PUSH, SHAKE = range(4)

# `drive` is the driving value at the last committed step. Newmark's method makes a velocity `pace` times a step's
# displacement less the last velocity; `pace` is zero in statics. `factored_pace` is what the factors were made with,
# and `stale_from` the first row of them that is out of date.
ANALYSIS = record(
    "drive gravity_factor pattern_factor step pace mass_damping stiffness_damping tolerance least_move collapse_drift"
    " factored_pace evaluations",
    "mode steered storeys stale_from fallback_steps",
)
MASS = record("mass velocity acceleration", "equation")
# One term of a value that is read from the frame: a weight on one of the floats in `Frame.memory`.
TERM = record("weight", "address column")


class Frame(NamedTuple):
    """Every array is a view of `memory`, so one copy saves or restores the frame, and an address finds any value."""

    memory: Table
    analysis: Table
    # By equation: the trial and committed displacements; the unbalanced forces and the correction that they call for;
    # the loads of gravity and of the pattern, and the displacements under the pattern; 1 for a rotation, else 0.
    displacements: Table
    committed: Table
    unbalance: Table
    correction: Table
    gravity: Table
    pattern: Table
    under_pattern: Table
    turns: Table
    # The skyline: the elements' stiffness, with their damping, and the factors of that with the masses.
    diagonals: Table
    stiffness: Table
    factors: Table
    masses: Table
    # The members' elements: first the hinged ones, as many as `hinged` has, then those of fibres, then the elastic.
    members: Table
    hinged: Table
    fibred: Table
    sections: Table
    fibres: Table
    links: Table
    laws: Laws
