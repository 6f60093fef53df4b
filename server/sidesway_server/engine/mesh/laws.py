"""The laws that tie a force to a deformation, or a stress to a strain. Those of fibres are the model's own curves."""

from dataclasses import dataclass

from sidesway_server.formulas.mehanny_deierlein import DamageLaw
from sidesway_server.formulas.reference_spring import Backbone
from sidesway_server.model.materials import ConcreteCurve, SteelCurve
from sidesway_server.model.parts import Loops

# The customary R0, cR1 and cR2 of Menegotto and Pinto's curve, for a SteelCurve that is rounded.
ROUNDING = (20.0, 0.925, 0.15)


@dataclass(frozen=True)
class Linear:
    stiffness: float


@dataclass(frozen=True)
class ElasticPlastic:
    """`tension` and `compression` are the sizes of the yield strains."""

    modulus: float
    tension: float
    compression: float


@dataclass(frozen=True)
class Parallel:
    """Laws side by side, whose forces add."""

    parts: tuple["Law", ...]


@dataclass(frozen=True)
class Decay:
    """An excursion that dissipates E takes the share (E / the energy left)^`exponent` from a property of a hinge.

    At first the energy left is `capacity`, in radians, times the sagging yield moment.
    """

    capacity: float
    exponent: float = 1.0


@dataclass(frozen=True)
class Imk:
    """An Ibarra-Medina-Krawinkler hinge. Positive is sagging. Its loops are peak-oriented if it has `reloading`.

    `rate` multiplies every loss but that of the unloading stiffness.
    """

    stiffness: float
    yield_moments: tuple[float, float]
    peak_ratio: float
    plastic_rotation: float
    post_peak_rotation: float
    residual_ratio: float
    ultimate_rotation: float
    strength: Decay
    falling_branch: Decay
    unloading: Decay
    reloading: Decay | None = None
    rate: float = 1.0


@dataclass(frozen=True)
class SidePlate:
    """The Mehanny-Deierlein spring, with the IMK spring that stands for it in an engine that lacks it."""

    backbone: Backbone
    damage: DamageLaw
    fitted: Imk


# The strain and the stress at each of a backbone's three corners, as sizes.
Corners = tuple[tuple[float, float], tuple[float, float], tuple[float, float]]


@dataclass(frozen=True)
class Pinched:
    """A backbone of three lines each way, with peak-oriented loops that decay and pinch.

    Beyond its last corner a backbone goes on rising, or else stays level.
    """

    tension: Corners
    compression: Corners
    loops: Loops

    @property
    def knee(self) -> tuple[float, float]:
        """Where reloading stiffens, as shares of its strain and of the stress that it aims at."""
        return 1 - self.loops.pinching / 2, 1 - self.loops.pinching


Law = Linear | ElasticPlastic | Pinched | Parallel | SteelCurve | ConcreteCurve | Imk | SidePlate
