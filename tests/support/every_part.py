"""Seeded random frames that between them use every part, law and modelling switch that an engine must know."""

from random import Random

from sidesway.v1.frame_pb2 import Frame
from tests.support.portals import section
from tests.support.steel import rolled

CONNECTIONS = ({"welded": {}}, {"reduced_beam_section": {}}, {"side_plate": {}}, {"pinned": {"ends": 2}})


def _steel(chance, turn):
    frame = {
        "sections": {
            "column": rolled(chance.choice(["HEB300", "HEB360", "W14x109"])),
            "beam": rolled(chance.choice(["IPE400", "IPE500"])),
        },
        "beams": [{"section": "beam", "connection": CONNECTIONS[turn % 4]}],
        "modelling": {"panel_zones": turn % 4 < 2 and chance.random() < 0.7, "steel_columns": chance.choice([1, 2])},
    }
    if turn % 3 == 1:
        frame["sections"]["brace"] = rolled("HSS4x4x1/4", "A500-C")
        frame["braces"] = [{"section": "brace", "bays": [1], "layout": chance.randint(1, 5)}]
    return frame


def _reinforced(chance, width, depth, **bars):
    ties = {"diameter_m": 0.01, "spacing_m": chance.uniform(0.08, 0.15)}
    sizes = {"width_m": width, "depth_m": depth, "strength_pa": chance.uniform(25e6, 40e6), "bar_strength_pa": 4e8}
    return {"concrete": {**sizes, "ties": ties, **{k: {"count": n, "diameter_m": 0.02} for k, n in bars.items()}}}


def _concrete(chance, turn):
    size = chance.uniform(0.4, 0.55)
    frame = {
        "sections": {
            "column": _reinforced(chance, size, size, bars=8),
            "beam": _reinforced(chance, 0.35, chance.uniform(0.5, 0.6), top_bars=5, bottom_bars=3),
        },
        "modelling": {"concrete_members": 1 + turn % 2, "boundary_columns": chance.choice([1, 2])},
    }
    if turn % 5 == 2:
        frame["sections"]["wall"] = _reinforced(chance, 0.25, 1.6, top_bars=3, bottom_bars=3, side_bars=4)
        frame["walls"] = [{"section": "wall", "bays": [1]}]
    elif turn % 5 > 2 or turn % 5 == 0:
        loops = {"loops": {"pinching": 0.5}} if turn % 5 == 4 else {}
        frame["masonry"] = {"brick": {"thickness_m": 0.22, "strength_pa": chance.uniform(3e6, 8e6), **loops}}
        frame["infills"] = [{"masonry": "brick", "bays": [1]}]
    return frame


def _given(chance, turn):
    def hinged(inertia, strength):
        shape = {
            "peak_ratio": chance.uniform(1.05, 1.2),
            "plastic_rotation_rad": chance.uniform(0.015, 0.04),
            "post_peak_rotation_rad": chance.uniform(0.1, 0.3),
            "hogging_yield_moment_n_m": strength * chance.uniform(1, 1.3),
            "deterioration": chance.uniform(0.5, 2),
            "hysteresis": 1 + turn % 2,
        }
        described = section(inertia, strength, 0.02, **shape)
        described["elastic"] |= {"depth_m": 0.45, "shear_area_m2": 5e-3, "shear_modulus_pa": 8e10}
        return described

    frame = {"sections": {"column": hinged(5e-4, 6e5), "beam": hinged(4e-4, 3.5e5)}, "modelling": {}}
    if turn % 3 == 0:
        strengths = {"tension_n": 4e5, "compression_n": 2e5, "residual_ratio": 1}
        frame["sections"]["brace"] = section(1e-6, area=1.5e-3) | {"axial": strengths}
        frame["braces"] = [{"section": "brace", "bays": [1], "layout": chance.randint(1, 4)}]
    return frame


def random_frame(seed):
    """Steel, concrete and given hinges in turn."""
    chance = Random(seed)
    storeys, bays = chance.randint(2, 3), chance.randint(1, 2)
    frame = (_steel, _concrete, _given)[seed % 3](chance, seed // 3)
    for switch, odds in (("rigid_floors", 0.7), ("rigid_joints", 0.5), ("shear_deformation", 0.3), ("p_delta", 0.8)):
        frame["modelling"][switch] = chance.random() < odds
    if frame["modelling"].get("panel_zones"):
        del frame["modelling"]["rigid_joints"]
    shape = {
        "storey_heights_m": [chance.uniform(3, 4) for _ in range(storeys)],
        "bay_widths_m": [chance.uniform(4, 6) for _ in range(bays)],
        "floor_weights_n": [chance.uniform(3e5, 5e5) * bays],
        "columns": [{"section": "column"}],
        "beams": [{"section": "beam"}],
        "gravity": {"beam_loads_n_per_m": [chance.uniform(5e3, 2e4)], "joint_loads_n": [5e4], "leaning_loads_n": [2e5]},
        "base": "BASE_PINNED" if chance.random() < 0.25 else "BASE_FIXED",
        "setbacks": [{"storeys": [storeys], "bays": [2]}] if bays == 2 and chance.random() < 0.4 else [],
    }
    return Frame(**shape | frame)
