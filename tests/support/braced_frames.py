"""Seeded frames with every kind of part that a real one has."""

import numpy as np

from sidesway.v1.frame_pb2 import Frame
from tests.support.steel import rolled

LAYOUTS = ("DIAGONAL", "REVERSE_DIAGONAL", "X", "CHEVRON", "V")


def random_steel_frame(seed):
    """A braced bay, and others that are pinned, half pinned or welded; with a splice and loads by line."""
    random = np.random.default_rng(seed)
    storeys, bays = int(random.integers(2, 4)), int(random.integers(2, 4))
    connections = [
        {"pinned": {}},
        {"pinned": {"ends": "PINNED_ENDS_LEFT"}},
        {"welded": {}},
        {"reduced_beam_section": {}},
    ]
    braced = int(random.integers(bays)) + 1
    return Frame(
        storey_heights_m=random.uniform(3, 4.5, storeys).round(1),
        bay_widths_m=random.uniform(5, 8, bays).round(1),
        floor_weights_n=random.uniform(1e6, 2e6, storeys),
        sections={
            "column": rolled("HEB360"),
            "upper": rolled("HEB400", axis="BENDING_AXIS_WEAK"),
            "beam": rolled("IPE500") | {"stiffness_factor": 1.3},
            "brace": rolled("HSS5x5x3/8", "A500-C"),
        },
        columns=[{"section": "column"}, {"storeys": [storeys], "splice": {"section": "upper", "height_m": 1.2}}],
        beams=[
            {"section": "beam", "bays": [n + 1], "connection": connections[random.integers(4)]} for n in range(bays)
        ],
        braces=[
            {
                "section": "brace",
                "bays": [braced],
                "storeys": [n + 1],
                "layout": f"BRACE_LAYOUT_{random.choice(LAYOUTS)}",
            }
            for n in range(storeys)
        ],
        gravity={
            "joint_loads_n": [5e4],
            "by_line": [{"lines": [2], "joint_loads_n": random.uniform(0, 2e5, storeys)}],
            "beam_loads_n_per_m": random.uniform(5e3, 2e4, storeys),
        },
        base="BASE_PINNED" if seed % 2 else "BASE_FIXED",
        modelling={"p_delta": False, "rigid_floors": bool(seed % 3), "shear_deformation": seed % 4 == 3},
    )
