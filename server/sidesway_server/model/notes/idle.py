"""Input that changes nothing, which is most often a slip."""

from collections.abc import Collection
from difflib import get_close_matches

from sidesway.v1.frame_pb2 import PLASTICITY_HINGES, Frame
from sidesway_server.model.layout import Layout, overruled_rules
from sidesway_server.model.notes import Notes, listed
from sidesway_server.model.parts import Kind


def _note_unused(noun: str, defined: Collection[str], used: Collection[str], notes: Notes) -> None:
    if unused := sorted(set(defined) - set(used)):
        nearest = get_close_matches(unused[0], sorted(used), n=1, cutoff=0.75) if len(unused) == 1 else []
        cure = f"did you mean {nearest[0]!r}?" if nearest else "name it in a rule, or remove it."
        notes.warn(f"No part has {noun} {listed(list(map(repr, unused)))}, so it changes nothing: {cure}")


def note_idle_input(frame: Frame, layout: Layout, notes: Notes) -> None:
    if overruled := overruled_rules(frame, layout.grid):
        notes.warn(
            f"Later rules win, and leave nothing of {', '.join(overruled[:6])}: put the general rule first, and its "
            "exceptions after it."
        )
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
