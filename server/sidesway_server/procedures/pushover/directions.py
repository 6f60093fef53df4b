"""A frame that is not symmetric is pushed both ways: which to report, and what to say of the other."""

from collections.abc import Sequence

from sidesway.v1 import pushover_pb2 as pb
from sidesway.v1.pushover_pb2 import Direction, RunPushoverResponse
from sidesway_server.model.notes import Notes

WAYS = {pb.DIRECTION_RIGHT: "right", pb.DIRECTION_LEFT: "left"}
# Strengths, and ductilities, that are closer than these shares are as good as equal.
_SAME_STRENGTH, _SAME_DUCTILITY = 0.01, 0.1


def directions_to_push(asked: Direction.ValueType, *, symmetric: bool) -> list[Direction.ValueType]:
    """The one that was asked for comes first."""
    both = [pb.DIRECTION_LEFT, pb.DIRECTION_RIGHT] if asked == pb.DIRECTION_LEFT else list(WAYS)
    return both[:1] if symmetric else both


def _differ(first: float, second: float, share: float) -> bool:
    return abs(first - second) > share * max(first, second)


def weaker_first(pushes: Sequence[RunPushoverResponse]) -> list[RunPushoverResponse]:
    """Of two that are as strong, the less ductile."""
    if _differ(pushes[0].usable_base_shear_n, pushes[-1].usable_base_shear_n, _SAME_STRENGTH):
        return sorted(pushes, key=lambda push: push.usable_base_shear_n)
    return sorted(pushes, key=lambda push: (push.ductility, push.usable_base_shear_n))


def add_opposite(response: RunPushoverResponse, other: RunPushoverResponse, *, chosen: bool, curve_only: bool) -> None:
    """`chosen` if the response is the weaker of the two by choice, and not the direction that the caller named."""
    opposite, way, notes = response.opposite, WAYS[other.direction], Notes()
    opposite.direction, opposite.peak_base_shear_n = other.direction, other.peak_base_shear_n
    opposite.roof_displacements_m.extend(point.roof_displacement_m for point in other.points)
    opposite.base_shears_n.extend(point.base_shear_n for point in other.points)
    if other.HasField("ductility"):
        opposite.ductility = other.ductility
    found = (
        f"The frame is not symmetric: pushed to the {way}, its peak base shear is "
        f"{other.peak_base_shear_n / 1e3:.0f} kN, against {response.peak_base_shear_n / 1e3:.0f} kN to the "
        f"{WAYS[response.direction]}."
    )
    if chosen and _differ(response.usable_base_shear_n, other.usable_base_shear_n, _SAME_STRENGTH):
        notes.assume(f"{found} The weaker direction is reported.")
    elif chosen:
        notes.assume(f"{found} The usable strengths are within 1 %, so the less ductile direction is reported.")
    elif _differ(response.peak_base_shear_n, other.peak_base_shear_n, _SAME_STRENGTH):
        notes.warn(f"{found} The direction `both` reports the weaker.")
    else:
        notes.assume(found)
    is_brittler = 0 < other.ductility < (1 - _SAME_DUCTILITY) * response.ductility
    if is_brittler and not other.ductility_is_lower_bound and not curve_only:
        notes.warn(
            f"The frame is less ductile to the {way}: {other.ductility:.3g} against {response.ductility:.3g}, with a "
            f"peak base shear of {other.peak_base_shear_n / 1e3:.0f} kN."
        )
    if other.stop_reason == pb.STOP_REASON_NOT_CONVERGED and not other.HasField("ultimate_displacement_m"):
        notes.warn(f"The push to the {way} is incomplete. {other.stop_description}")
    response.assumptions.extend(notes.assumptions)
    response.warnings.extend(notes.warnings)
