"""The customary script, with fibre steel columns."""

import sidesway
from sidesway.v1.frame_pb2 import PLASTICITY_FIBRES
from sidesway_server.engine.opensees import ops
from sidesway_server.model.steel.section import shape_of
from tests.support.commands import FRAMES
from tests.support.customary import Script


class SteelScript(Script):
    """Columns as in the OpenSees examples: five Lobatto points, 16 layers in the web and 4 in each flange."""

    def __init__(self, model, frame, system="UmfPack"):
        super().__init__(model, system)
        self.shapes = {name: shape_of(section.steel, name) for name, section in frame.sections.items()}

    def fibre_element(self, member, a, b, transform):
        shape, curve = self.shapes[member.section], member.properties.fibres.fibres[0].curve
        steel, section, integration, tag = (self.tag() for _ in range(4))
        outer, inner = shape.depth / 2, shape.depth / 2 - shape.flange_thickness
        # The flanges are widened by the fillets' area, or the two frames would not be the same.
        flange = (shape.area / 2 - inner * shape.web_thickness) / shape.flange_thickness / 2
        ops.uniaxialMaterial("Steel01", steel, curve.strength, curve.modulus, curve.hardening)
        ops.section("Fiber", section)
        ops.patch("rect", steel, 16, 1, -inner, -shape.web_thickness / 2, inner, shape.web_thickness / 2)
        ops.patch("rect", steel, 4, 1, inner, -flange, outer, flange)
        ops.patch("rect", steel, 4, 1, -outer, -flange, -inner, flange)
        ops.beamIntegration("Lobatto", integration, section, 5)
        ops.element("forceBeamColumn", tag, a, b, transform, integration)
        return tag


def fibre_frame():
    """Without the panel zones that the script lacks."""
    frame = sidesway.load_frame(FRAMES / "four-storey-steel.yaml")
    frame.modelling.panel_zones, frame.modelling.steel_columns = False, PLASTICITY_FIBRES
    return frame
