"""Small frames whose answers are known by hand, and ground motions to shake them with."""

import numpy as np

from sidesway.v1.frame_pb2 import Frame
from sidesway.v1.record_pb2 import Record

G = 9.80665
MODULUS, HEIGHT, SPAN = 2e11, 3.0, 6.0


def section(inertia, strength=None, area=1.0, **hinge):
    """With a strength, it is elastic-perfectly-plastic unless `hinge` says otherwise."""
    described = {"elastic": {"modulus_pa": MODULUS, "area_m2": area, "inertia_m4": inertia}}
    if strength:
        level = {"peak_ratio": 1, "plastic_rotation_rad": 0.5, "post_peak_rotation_rad": 1, "ultimate_rotation_rad": 1}
        described["hinge"] = {"yield_moment_n_m": strength, **level, **hinge}
    return described


def portal(column=None, beam=None, storeys=1, bays=1, sections=None, **fields):
    """By default the beam is rigid, so that the frame is an oscillator of stiffness 24EI/h³."""
    defaults = {
        "storey_heights_m": [HEIGHT] * storeys,
        "bay_widths_m": [SPAN] * bays,
        "floor_weights_n": [5e5],
        "sections": {"column": column or section(1e-4, area=100), "beam": beam or section(100), **(sections or {})},
        "columns": [{"section": "column"}],
        "beams": [{"section": "beam"}],
        "gravity": {},
        "modelling": {"p_delta": False},
    }
    return Frame(**defaults | fields)


def shaking(seed=1, duration=10.0, dt=0.01, peak=0.4):
    """Smoothed noise that swells and fades."""
    times = np.arange(0, duration, dt)
    noise = np.convolve(np.random.default_rng(seed).normal(size=len(times)), np.hanning(int(0.12 / dt) + 2), "same")
    values = noise * times * np.exp(-8 * times / duration)
    return Record(name=f"noise-{seed}", dt_s=dt, accelerations_g=peak * values / np.abs(values).max())
