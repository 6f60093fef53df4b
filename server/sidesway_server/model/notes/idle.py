"""Input that changes nothing, or more than it seems to, which is most often a slip."""

from collections.abc import Collection, Sequence
from difflib import get_close_matches

from sidesway.v1.frame_pb2 import PLASTICITY_HINGES, BraceRule, Frame, InfillRule, WallRule
from sidesway_server.model.layout import Layout, overruled_rules
from sidesway_server.model.notes import Notes, listed
from sidesway_server.model.parts import Kind


def _note_unused(noun: str, defined: Collection[str], used: Collection[str], notes: Notes) -> None:
    if unused := sorted(set(defined) - set(used)):
        nearest = get_close_matches(unused[0], sorted(used), n=1, cutoff=0.75) if len(unused) == 1 else []
        cure = f"did you mean {nearest[0]!r}?" if nearest else "name it in a rule, or remove it."
        names = listed(list(map(repr, unused)))
        if len(unused) == 1:
            notes.warn(f"No part has {noun} {names}, so it changes nothing: {cure}")
        else:
            notes.warn(f"No part has {noun} {names}, so they change nothing: name them in rules, or remove them.")


def _note_spreading_rules(frame: Frame, layout: Layout, notes: Notes) -> None:
    """A rule that is meant to change the section of one bay's panels puts new ones in the rest, if it names no bays."""
    panels: dict[str, Sequence[BraceRule | WallRule | InfillRule]]
    panels = {"braces": frame.braces, "walls": frame.walls, "infills": frame.infills}
    for key, rules in panels.items():
        bays: set[int] = set()
        for index, rule in enumerate(rules):
            given = {field.name for field, _ in rule.ListFields()}
            if rule.omit or given.isdisjoint({"section", "masonry"}):
                continue
            if not rule.bays and "layout" not in given and 0 < len(bays) < layout.grid.bays:
                notes.warn(
                    f"frame.{key}[{index}] names no bays, so it puts {key} in every bay, where earlier rules have them "
                    f"only in bay{'s' * (len(bays) > 1)} {listed(list(map(str, sorted(bays))))}: give it `bays`."
                )
            bays.update(rule.bays or range(1, layout.grid.bays + 1))


def note_idle_input(frame: Frame, layout: Layout, notes: Notes) -> None:
    if overruled := overruled_rules(frame, layout.grid):
        notes.warn(
            f"Later rules win, and leave nothing of {', '.join(overruled[:6])}: put the general rule first, and its "
            "exceptions after it."
        )
    _note_spreading_rules(frame, layout, notes)
    members, braces = layout.member_sections, {ruling.rule.section for ruling in layout.braces.values()}
    beams = {name for place, name in layout.members.items() if place.kind is Kind.BEAM}
    _note_unused("section", frame.sections, members | braces, notes)
    _note_unused("masonry", frame.masonry, {ruling.rule.masonry for ruling in layout.infills.values()}, notes)
    if frame.modelling.concrete_deterioration and frame.modelling.concrete_members != PLASTICITY_HINGES:
        notes.warn("`concrete_deterioration` is for hinges, which fibres do not have: set `concrete_members: hinges`.")
    for name in sorted(members | braces):
        section = frame.sections[name]
        if section.HasField("axial") and name not in braces:
            sentence = f"Only braces have `axial` strengths, so those of section {name!r} are not used."
            notes.warn_of("idle axial", name, sentence)
        if section.HasField("hinge") and name not in members:
            notes.warn_of("brace hinge", name, f"Braces are pin-ended, so the `hinge` of section {name!r} is not used.")
        if section.HasField("span_hinge") and name not in beams:
            notes.warn_of(
                "idle span", name, f"Only beams have a `span_hinge`, so that of section {name!r} is not used."
            )
        if section.steel.doubler_thickness_m and not frame.modelling.panel_zones:
            sentence = f"Without `modelling.panel_zones`, the doubler plates of section {name!r} are not used."
            notes.warn_of("idle doubler", name, sentence)
