"""Hinges from the values that a caller gives."""

from dataclasses import replace

from sidesway.v1 import section_pb2
from sidesway_server.faults import InvalidInput
from sidesway_server.model.parts import Hinge

# The Hinge message's numbers, by the name that each has in the model.
NUMBERS = {
    "yield_moment": "yield_moment_n_m",
    "hogging_yield_moment": "hogging_yield_moment_n_m",
    "peak_ratio": "peak_ratio",
    "plastic_rotation": "plastic_rotation_rad",
    "post_peak_rotation": "post_peak_rotation_rad",
    "residual_ratio": "residual_ratio",
    "ultimate_rotation": "ultimate_rotation_rad",
    "deterioration": "deterioration",
}
_REQUIRED = ("yield_moment", "plastic_rotation", "post_peak_rotation")
DEFAULTS = Hinge(0, 0, 1.1, 0, 0, residual_ratio=0.4, ultimate_rotation=0.4, deterioration=0)


def _given_numbers(given: section_pb2.Hinge) -> dict[str, float]:
    present = {descriptor.name: value for descriptor, value in given.ListFields()}
    return {name: present[field] for name, field in NUMBERS.items() if field in present}


def override(hinge: Hinge, given: section_pb2.Hinge, field: str, key: str = "hinge") -> Hinge:
    """`hinge` with each value that the caller gave in its place. `field` is the path of the section."""
    numbers = _given_numbers(given)
    if "yield_moment" in numbers:
        numbers.setdefault("hogging_yield_moment", numbers["yield_moment"])
    hinge = replace(hinge, **numbers)  # type: ignore[arg-type]
    if given.hysteresis:
        hinge = replace(hinge, peak_oriented=given.hysteresis == section_pb2.HYSTERESIS_PEAK_ORIENTED)
    if {"ultimate_rotation", "plastic_rotation"} <= set(numbers) and hinge.ultimate_rotation < hinge.plastic_rotation:
        raise InvalidInput(
            f"{field.removesuffix('.hinge')}.{key}.ultimate_rotation_rad",
            f"The hinge would break at {hinge.ultimate_rotation:g} rad, before its plastic rotation of "
            f"{hinge.plastic_rotation:g} rad is used up: make ultimate_rotation the larger.",
        )
    return hinge


def no_weaker(hinge: Hinge, sagging: float, hogging: float) -> Hinge:
    """The hinge in a span whose own section has those strengths, when `hinge` may stand for a weaker connection."""
    return replace(
        hinge,
        yield_moment=max(hinge.yield_moment, sagging),
        hogging_yield_moment=max(hinge.hogging_yield_moment, hogging),
    )


def explicit_hinge(given: section_pb2.Hinge, field: str) -> Hinge:
    """The hinge of an elastic section, which has nothing to derive values from."""
    numbers = _given_numbers(given)
    for name in _REQUIRED:
        if name not in numbers:
            raise InvalidInput(
                f"{field}.hinge.{NUMBERS[name]}",
                f"The hinge of an elastic section needs {', '.join(_REQUIRED)}: add {name}.",
            )
    return override(DEFAULTS, given, field)


def defaults_used(given: section_pb2.Hinge) -> list[str]:
    """Each default that an explicit hinge takes, as `name value`."""
    stated = {*_given_numbers(given), "hogging_yield_moment"}
    return [f"{name} {getattr(DEFAULTS, name):g}" for name in NUMBERS if name not in stated]
