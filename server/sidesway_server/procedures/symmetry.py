"""Whether a frame is its own mirror image, and so responds alike in both directions."""

from collections.abc import Iterable
from dataclasses import fields, is_dataclass, replace
from math import isclose
from typing import Any

from sidesway_server.model.materials import Fibre
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Kind, Member, Properties
from sidesway_server.model.structure import Model

# What says where a part is, or what it is called, and not how it behaves.
_LABELS = frozenset({"place", "section", "masonry", "joints", "middle_joint", "diagonals", "report", "line", "x"})


def _alike(first: Any, second: Any) -> bool:
    if first is second:
        return True
    if isinstance(first, float) and isinstance(second, float):
        return isclose(first, second, rel_tol=1e-6, abs_tol=1e-9)
    if is_dataclass(first) and type(first) is type(second):
        names = (field.name for field in fields(first) if field.name not in _LABELS)
        return all(_alike(getattr(first, name), getattr(second, name)) for name in names)
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(_alike, first, second))
    return bool(first == second)


def _is_balanced(fibres: Iterable[Fibre]) -> bool:
    layers = sorted((round(fibre.y, 7), round(fibre.area, 9)) for fibre in fibres)
    return layers == sorted((-y, area) for y, area in layers)


def _bends_alike_both_ways(properties: Properties) -> bool:
    strengths, section = properties.strengths, properties.fibres
    return (not strengths or _alike(*strengths)) and (not section or _is_balanced(section.fibres))


def _mirrors(member: Member, other: Member) -> bool:
    properties = member.properties
    if member.place.kind is not Kind.BEAM:
        sections = (properties, member.splice.properties) if member.splice else (properties,)
        return all(map(_bends_alike_both_ways, sections)) and _alike(member, other)
    return _alike(replace(member, properties=replace(properties, ends=properties.ends[::-1])), other)


def is_symmetric(model: Model) -> bool:
    """False in any doubt, which costs only a second analysis."""
    width = min(joint.x for joint in model.joints) + max(joint.x for joint in model.joints)
    by_point = {(round(joint.x, 5), round(joint.y, 5)): index for index, joint in enumerate(model.joints)}
    images = [by_point.get((round(width - joint.x, 5), round(joint.y, 5))) for joint in model.joints]
    if not all(
        at is not None and _alike(joint, model.joints[at]) for joint, at in zip(model.joints, images, strict=True)
    ):
        return False
    groups: list[tuple[Any, Any]] = [
        ({frozenset(member.joints): member for member in model.members}, _mirrors),
        ({frozenset(brace.joints): brace for brace in model.braces}, _alike),
        ({frozenset(sum(infill.diagonals, ())): infill for infill in model.infills}, _alike),
    ]
    return all(
        (other := parts.get(frozenset(images[joint] for joint in joints))) is not None and matches(part, other)
        for parts, matches in groups
        for joints, part in parts.items()
    )


def note_polarity(model: Model, notes: Notes) -> None:
    if not is_symmetric(model):
        notes.assume(
            "The frame is not symmetric, and each record is run with one sign: reversed, it gives another response."
        )
