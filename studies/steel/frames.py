"""The frames of the steel study, before sizing, and what Banazadeh and Jalali published for them."""

from dataclasses import dataclass
from math import exp

from sidesway.files.frames import parse_frame
from sidesway.v1.frame_pb2 import Frame


@dataclass(frozen=True)
class Published:
    """The period in s; the hazard k·Sa^t at that period; the annual rates of the two limit states.

    The median capacities, in g, have lost digits, so each is the range that it could be. `seismic_coefficient` is the
    base shear over the weight, where all of its digits can be read.
    """

    storeys: int
    period: float
    hazard_k: float
    hazard_t: float
    io_rate: float
    cp_rate: float
    io_capacity: tuple[float, float] | None
    cp_capacity: tuple[float, float]
    seismic_coefficient: float | None = None

    @property
    def name(self) -> str:
        return f"side-plate-{self.storeys}"

    @property
    def capacities(self) -> tuple[tuple[float, float] | None, ...]:
        return self.io_capacity, self.cp_capacity

    def annual_rate(self, median: float, dispersion: float) -> float:
        """Of a lognormal capacity under this hazard, in Cornell's closed form."""
        return float(self.hazard_k * median**self.hazard_t * exp((self.hazard_t * dispersion) ** 2 / 2))


PUBLISHED = (
    Published(3, 0.9, 1.787e-4, -2.005, 5.7e-4, 4.1e-4, (0.80, 0.89), (2.00, 2.99)),
    Published(7, 1.5, 5.356e-5, -2.021, 15.5e-4, 1.6e-4, None, (2.20, 2.29), seismic_coefficient=0.086),
    Published(15, 2.1, 1.003e-5, -2.12, 3.0e-4, 0.7e-4, (0.22, 0.22), (1.20, 1.29)),
)

_BEHAVIOUR_FACTOR = 8.5


def ubc_97_coefficient(height: float) -> float:
    """Base shear over weight in zone 4 on stiff soil (SD), far from faults, at the longest period allowed."""
    ca, cv, period = 0.44, 0.64, 1.3 * 0.0853 * height**0.75
    return float(min(max(cv / (_BEHAVIOUR_FACTOR * period), 0.11 * ca), 2.5 * ca / _BEHAVIOUR_FACTOR))


def unsized(published: Published) -> Frame:
    """One of the two perimeter frames in each direction of an office 15 m square."""
    heights = [4.0] + [3.0] * (published.storeys - 1)
    return parse_frame(f"""
        name: {published.name}
        storey_heights_m: {heights}
        bay_widths_m: [5, 5, 5]
        area_loads: {{dead: [6 kPa], live: [2.5 kPa], gravity_width: 2.5 m, mass_width: 7.5 m}}
        beams: [{{connection: {{side_plate: {{}}}}}}]
        modelling: {{rigid_joints: true, steel_columns: fibres}}
        design:
          seismic_coefficient: {published.seismic_coefficient or ubc_97_coefficient(sum(heights)):.4f}
          system: special
          deflection_amplification: {0.7 * _BEHAVIOUR_FACTOR:.2f}
          drift_limit_ratio: 0.02
          steel: {{grade: ST-37, modulus: 206 GPa, beam_series: IPE, column_series: box}}
    """)
