"""What an engine does with a mesh: carry gravity, and then give modes, solve load cases, be pushed or be shaken."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.mesh.probes import Channel
from sidesway_server.formulas.constants import GRAVITY
from sidesway_server.model.structure import Model

Array = NDArray[np.float64]


def force_tolerance(model: Model, share: float) -> float:
    """The norm of the unbalanced forces that counts as equilibrium, from a `share` of the lightest floor's weight."""
    return float(share * min(model.floor_masses) * GRAVITY * model.storeys**0.5)


@dataclass(frozen=True)
class Shaking:
    """A time history to run by Newmark's average-acceleration method. `ground` is in g, from now on at every `step`.

    Damping is Rayleigh's, on the committed stiffness: the initial one would go on damping a hinge's plastic rotation.
    """

    ground: Array
    step: float
    mass_damping: float
    stiffness_damping: float
    tolerance: float
    collapse_drift: float
    # What to read besides the base shear and the sways: floor accelerations, channels at every step, and channels at
    # the steps that `Shaker.advance` names.
    accelerations: bool = False
    channels: tuple[Channel, ...] = ()
    gauged: tuple[Channel, ...] = ()


@dataclass(frozen=True)
class Steps:
    """Some steps of a time history, a row each.

    The columns of `table` are the base shear, each floor's sway and each storey's drift ratio, all from the state under
    gravity; each floor's acceleration relative to the ground, if asked for; and the values of the channels.
    """

    storeys: int
    table: Array
    gauged: Array
    # False if the step after these found no equilibrium.
    converged: bool = True

    @property
    def base_shears(self) -> Array:
        return self.table[:, 0]

    @property
    def sways(self) -> Array:
        return self.table[:, 1 : 1 + self.storeys]


class Shaker(Protocol):
    # How many steps are worth taking between two looks at them.
    stride: int
    # The steps so far that needed more than the everyday iteration.
    fallback_steps: int

    def advance(self, count: int, gauged: range) -> Steps:
        """Take `count` steps, and read the gauged channels after those in `gauged`, which count from 0.

        There are fewer if one finds no equilibrium, and there may be once the frame has collapsed.
        """


class Pusher(Protocol):
    def advance(self, floor: int, step: float) -> bool:
        """Move a floor, counted from 0, by `step`. On failure, the frame may have gone part of the way."""

    def load_factor(self) -> float: ...


class Structure(Protocol):
    """A mesh in a solver."""

    mesh: Mesh

    def carry_gravity(self) -> bool:
        """Whether it stands, and stably. It then has its stand-ins; if not, it is in the last state that stood."""

    def eigenpairs(self, count: int) -> list[tuple[float, Array]]:
        """The lowest squared frequencies, each with the sways of the nodes in `mesh.floors`."""

    def build_in(self) -> None:
        """Take out the stand-ins, and put in the elements that come after gravity."""

    def checkpoint(self) -> Callable[[], None] | None:
        """A function that brings back the present state, if the engine can."""

    def load_cases(self, cases: Array, channels: Sequence[Channel]) -> tuple[Array, Array] | None:
        """For a linear mesh under each row of floor forces: the floors' sways, and the channels' values.

        Each case corrects the solution of the one before, so a case given twice shows the rounding. None if the
        stiffness is singular.
        """

    def sways(self) -> Array:
        """Each floor's mean sway."""

    def read(self, channels: Sequence[Channel]) -> Array:
        """The channels' values, end to end."""

    def start_push(self, forces: Sequence[float], tolerance: float) -> Pusher:
        """Displacement control, under a multiple of one horizontal force for each floor."""

    def start_shaking(self, shaking: Shaking) -> Shaker: ...
