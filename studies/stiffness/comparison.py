"""The study's frame, its methods' stiffnesses, and its findings put as tests on them."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

import sidesway
from sidesway.report.wording import short_name
from sidesway.v1.frame_pb2 import Frame

# In the study's order, which numbers them 1 to 6.
METHODS = ("roof_load", "floor_load", "seismic_load", "held_floors", "force_pair", "isolated_storey")
# The depths of the 300 mm wide beams, in m. The middle one is the frame of the tables and the picture.
BEAM_DEPTHS = (0.3, 0.4, 0.6)
Stiffnesses = Mapping[str, NDArray[np.float64]]


def frame(beam_depth: float) -> Frame:
    """Three storeys of 3.2 m and two bays of 4 m, with columns 400 mm square and gross sections."""
    built = Frame(storey_heights_m=[3.2] * 3, bay_widths_m=[4.0] * 2, floor_weights_n=[2e5])
    for name, width, depth in (("column", 0.4, 0.4), ("beam", 0.3, beam_depth)):
        elastic = built.sections[name].elastic
        elastic.modulus_pa, elastic.area_m2, elastic.inertia_m4 = 27386e6, width * depth, width * depth**3 / 12
    built.columns.add(section="column")
    built.beams.add(section="beam")
    return built


def stiffnesses(client: sidesway.Client, beam_depth: float) -> Stiffnesses:
    entries = client.stiffness(frame(beam_depth)).methods
    found = {short_name(entry, "method"): [storey.stiffness_n_per_m for storey in entry.storeys] for entry in entries}
    return {method: np.array(found[method]) for method in METHODS}


def adjacent_ratios(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """k1/k2, k2/k3 and so on."""
    return values[:-1] / values[1:]


def _by_first_ratio(found: Stiffnesses, methods: tuple[str, ...]) -> list[str]:
    return sorted(methods, key=lambda method: adjacent_ratios(found[method])[0])


def _is_stiffest(found: Stiffnesses, method: str, storey: int, margin: float = 1.0) -> bool:
    return all(found[method][storey] > margin * found[other][storey] for other in METHODS if other != method)


FINDINGS: dict[str, Callable[[Stiffnesses], bool]] = {
    "Method 3 is within 10 % of method 1 below the top": lambda found: np.allclose(
        found["seismic_load"][:-1], found["roof_load"][:-1], rtol=0.1
    ),
    "Method 3 is lower than method 1 at the top": lambda found: found["seismic_load"][-1] < found["roof_load"][-1],
    "Method 4 is the stiffest below the top, by over 10 %": lambda found: all(
        _is_stiffest(found, "held_floors", storey, 1.1) for storey in (0, 1)
    ),
    "Method 4 has the lowest k1/k2": lambda found: _by_first_ratio(found, METHODS)[0] == "held_floors",
    "Of methods 1 to 5, method 5 has the next lowest": lambda found: (
        _by_first_ratio(found, METHODS[:5])[1] == "force_pair"
    ),
    "Method 6 is the same in every storey": lambda found: np.allclose(adjacent_ratios(found["isolated_storey"]), 1),
    "Method 6 is the stiffest at the top": lambda found: _is_stiffest(found, "isolated_storey", -1),
}
