"""Plates too thin for parts that cannot buckle locally in the model: braces and fibre columns.

The limits are those of AISC 360 (table B4.1) and AISC 341 (table D1.1), recalled and not read from the standards.
"""

from math import sqrt

from sidesway.v1.ida_pb2 import UNMODELLED_FAILURE_BUCKLING
from sidesway.v1.section_pb2 import Section
from sidesway_server.formulas.steel_shapes import Shape
from sidesway_server.model.notes import Notes
from sidesway_server.model.steel.section import Steel, shape_of, steel_of

# On the flat width of a box, the diameter of a round tube, and the flange and the web of an I.
_Limits = tuple[float, float, float, float]
_SLENDER_STRUT: _Limits = (1.40, 0.11, 0.56, 1.49)
_SLENDER_COLUMN: _Limits = (1.40, 0.11, 0.56, 3.76)
_MODERATELY_DUCTILE: _Limits = (0.76, 0.062, 0.40, 1.57)


def _excess(shape: Shape, steel: Steel, limits: _Limits) -> tuple[float, str]:
    """The worst width-to-thickness ratio over its limit, and the two in words."""
    shape, strains = shape.upright or shape, steel.modulus / steel.nominal_strength
    box, tube, flange, web = limits
    if shape.is_round:
        plates = [(shape.flange_slenderness, tube * strains)]
    elif shape.is_box:
        plates = [(shape.flange_slenderness - 3, box * sqrt(strains))]
    else:
        plates = [(shape.flange_slenderness, flange * sqrt(strains)), (shape.web_slenderness, web * sqrt(strains))]
    ratio, limit = max(plates, key=lambda plate: plate[0] / plate[1])
    return ratio / limit, f"its width-to-thickness ratio is {ratio:.1f}, against a limit of {limit:.1f}"


def note_thin_column(name: str, shape: Shape, steel: Steel, notes: Notes) -> None:
    excess, figures = _excess(shape, steel, _SLENDER_COLUMN)
    if excess > 1:
        sentence = (
            f"Columns of section {name!r} would buckle locally before they yield: {figures}. Fibres cannot show that, "
            "so strength and ductility are overstated."
        )
        notes.warn_of("thin column", name, sentence, excess)
        notes.unmodelled.add(UNMODELLED_FAILURE_BUCKLING)


def note_thin_brace(name: str, section: Section, field: str, notes: Notes) -> None:
    """Values that the caller gave are taken to allow for it."""
    shape, steel = shape_of(section.steel, field), steel_of(section.steel, field)
    slender, figures = _excess(shape, steel, _SLENDER_STRUT)
    brittle, ductile_figures = _excess(shape, steel, _MODERATELY_DUCTILE)
    if slender > 1 and not section.axial.compression_n:
        sentence = (
            f"Braces of section {name!r} are slender in compression: {figures}. Their buckling load and ductility "
            "ignore local buckling, and are overstated: give them as `compression` and `ductility` under `axial`."
        )
        notes.warn_of("thin brace", name, sentence, 100 * slender)
        notes.unmodelled.add(UNMODELLED_FAILURE_BUCKLING)
    elif brittle > 1 and not section.axial.HasField("ductility") and section.axial.residual_ratio < 1:
        sentence = (
            f"Braces of section {name!r} are too thin to be ductile: {ductile_figures}. They fracture soon after they "
            "buckle, so the default ductility overstates them: give a `ductility` under `axial`."
        )
        notes.warn_of("thin brace", name, sentence, brittle)
