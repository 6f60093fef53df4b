"""Small but real work for the tests of the service."""

from functools import cache
from pathlib import Path

import numpy as np

import sidesway


@cache
def small_frame():
    return sidesway.load_frame(Path(__file__).parents[1] / "frames" / "two-storey-hinges.yaml")


def shaking(seed, points=400):
    """Seeded, smoothed noise that swells and fades."""
    noise = np.convolve(np.random.default_rng(seed).normal(size=points), np.hanning(15), "same")
    return sidesway.record(f"noise {seed}", 0.01, 0.05 * noise * np.sin(np.linspace(0, np.pi, points)))


def suite(count=4, points=400):
    return [shaking(seed, points) for seed in range(count)]


def endless(count=1):
    """The keywords of an IDA whose every run would take minutes."""
    settings = {"time_step_s": 1e-4, "early_stop": False}
    return {"records": suite(count, 20_000), "levels_g": [0.01, 0.02], "settings": settings, "engine": "opensees"}


def frame_of(storeys, bays):
    frame = sidesway.Frame()
    frame.CopyFrom(small_frame())
    frame.storey_heights_m[:], frame.bay_widths_m[:] = [3.0] * storeys, [6.0] * bays
    frame.floor_weights_n[:] = [1e5]
    frame.ClearField("gravity")
    return frame


def records_of(*points):
    made = {count: sidesway.record("", 0.005, np.full(count, 0.01)) for count in set(points)}
    records = [sidesway.Record() for _ in points]
    for number, (record, count) in enumerate(zip(records, points, strict=True)):
        record.CopyFrom(made[count])
        record.name = str(number)
    return records


def run_ids(ida):
    return sorted(run.id for curve in ida.curves for run in curve.runs)


def disturbed(client, records, actions, **options):
    """An IDA during which `actions[n]()` is called as the nth run arrives. Checks that each run arrives once.

    It runs on OpenSees, which is slow enough for it to be under way still.
    """
    seen = []

    def on_run(run):
        seen.append(run.id)
        actions.get(len(seen), lambda: None)()

    result = client.ida(small_frame(), records, on_run=on_run, timeout=200, engine="opensees", **options)
    assert sorted(seen) == run_ids(result)
    return result
