"""Seeded random frames of hinged members, with setbacks, diagonals and uneven bays, and their mirror images."""

from random import Random

from sidesway.v1 import frame_pb2
from sidesway.v1.frame_pb2 import Frame
from tests.support.portals import section

_TURNED = {
    frame_pb2.BRACE_LAYOUT_DIAGONAL: frame_pb2.BRACE_LAYOUT_REVERSE_DIAGONAL,
    frame_pb2.BRACE_LAYOUT_REVERSE_DIAGONAL: frame_pb2.BRACE_LAYOUT_DIAGONAL,
}


def _hinged(chance, inertia, strength, **hinge):
    """Some break before the frame has lost much strength, and some after."""
    plastic = chance.uniform(0.01, 0.04)
    backbone = {
        "peak_ratio": chance.uniform(1.05, 1.2),
        "plastic_rotation_rad": plastic,
        "post_peak_rotation_rad": chance.uniform(0.15, 0.4),
        "ultimate_rotation_rad": plastic + chance.uniform(0.005, 0.15),
    }
    return section(inertia * chance.uniform(0.7, 1.4), strength * chance.uniform(0.7, 1.4), 0.02, **backbone, **hinge)


def lopsided_frame(seed):
    chance = Random(seed)
    storeys, bays = chance.randint(1, 3), chance.randint(2, 3)
    brace = section(1e-6, area=2e-3) | {"axial": {"tension_n": 4e5, "compression_n": chance.uniform(1e5, 3e5)}}
    sections = {f"c{line}": _hinged(chance, 4e-4, 5e5) for line in range(1, bays + 2)}
    sections |= {f"b{bay}": _hinged(chance, 3e-4, 3e5, hogging_yield_moment_n_m=4e5) for bay in range(1, bays + 1)}
    frame = Frame(
        storey_heights_m=[chance.uniform(3, 4) for _ in range(storeys)],
        bay_widths_m=[chance.uniform(4, 7) for _ in range(bays)],
        floor_weights_n=[8e5],
        sections=sections,
        columns=[{"section": f"c{line}", "lines": [line]} for line in range(1, bays + 2)],
        beams=[{"section": f"b{bay}", "bays": [bay]} for bay in range(1, bays + 1)],
        gravity={"beam_loads_n_per_m": [1.5e4], "leaning_loads_n": [5e5]},
    )
    if chance.random() < 0.6:
        frame.sections["brace"].CopyFrom(Frame(sections={"brace": brace}).sections["brace"])
        frame.braces.add(section="brace", bays=[1], layout=chance.choice([*_TURNED, frame_pb2.BRACE_LAYOUT_X]))
    if storeys > 1 and chance.random() < 0.5:
        frame.setbacks.add(storeys=[storeys], bays=[bays])
    return frame


def mirrored(frame):
    """Of a frame whose rules name their lines, bays and layouts."""
    image, bays = Frame(), len(frame.bay_widths_m)
    image.CopyFrom(frame)
    image.bay_widths_m.reverse()
    for rule in image.columns:
        rule.lines[:] = [bays + 2 - line for line in rule.lines]
    for rule in (*image.beams, *image.braces, *image.walls, *image.infills, *image.setbacks):
        rule.bays[:] = [bays + 1 - bay for bay in rule.bays]
    for rule in image.braces:
        rule.layout = _TURNED.get(rule.layout, rule.layout)
    return image
