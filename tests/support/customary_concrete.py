"""The customary script, with fibre members and masonry struts.

Sections are meshed as in the OpenSees examples: ten layers in the core and in each side cover, two in the top and in
the bottom cover, and every bar a fibre. The material curves and the hinge lengths are the model's.

All P-Delta is on the leaning column. A strut's thrust stretches the columns beside it, so with the P-Delta
transformation on those the struts would cancel most of the gravity load.
"""

from math import hypot

from sidesway_server.engine.mesh.fibres import hinge_rule
from sidesway_server.engine.opensees import ops
from sidesway_server.model.concrete.fibres import BAR_HARDENING, core_curve, cover_curve
from sidesway_server.model.concrete.layout import lay_out
from sidesway_server.model.parts import Kind
from tests.support.customary import Script

# The tag of the script's linear transformation.
LINEAR = 1


class ConcreteScript(Script):
    def __init__(self, model, frame, system="UmfPack"):
        super().__init__(model, system)
        self.sections = {name: lay_out(section.concrete, name) for name, section in frame.sections.items()}

    def bar(self, a, b, modulus, area, inertia, transform):
        return super().bar(a, b, modulus, area, inertia, LINEAR)

    def leaning_column(self):
        return [(node, load) for (node, _), load in zip(super().leaning_column(), self.model.floor_loads, strict=True)]

    def concrete(self, strength, peak_strain, residual_strength, residual_strain):
        tag = self.tag()
        ops.uniaxialMaterial("Concrete01", tag, -strength, -peak_strain, -residual_strength, -residual_strain)
        return tag

    def section(self, section):
        core, cover = (self.concrete(**vars(curve)) for curve in (core_curve(section)[0], cover_curve(section)))
        steel, tag = self.tag(), self.tag()
        ops.uniaxialMaterial(
            "Steel02", steel, section.bar_strength, section.bar_modulus, BAR_HARDENING, 20, 0.925, 0.15
        )
        z, y, core_z, core_y = (size / 2 for size in (section.width, section.depth, *section.core))
        ops.section("Fiber", tag, "-noCentroid")
        ops.patch("rect", core, 10, 1, -core_y, -core_z, core_y, core_z)
        ops.patch("rect", cover, 10, 1, -y, core_z, y, z)
        ops.patch("rect", cover, 10, 1, -y, -z, y, -core_z)
        ops.patch("rect", cover, 2, 1, -y, -core_z, -core_y, core_z)
        ops.patch("rect", cover, 2, 1, core_y, -core_z, y, core_z)
        for layer in section.layers:
            ops.layer("straight", steel, layer.count, layer.area / layer.count, layer.y, core_z, layer.y, -core_z)
        return tag

    def fibre_element(self, member, a, b, transform):
        if member.place.kind is Kind.BEAM and self.model.rigid_floors:
            held, b = b, self.node(*ops.nodeCoord(b))
            ops.equalDOF(held, b, 2, 3)
        section, integration, tag = self.section(self.sections[member.section]), self.tag(), self.tag()
        positions, weights = hinge_rule(member.properties.fibres.hinge_length / member.hinge_span)
        ops.beamIntegration("UserDefined", integration, 4, *[section] * 4, *positions, *weights)
        ops.element("forceBeamColumn", tag, a, b, LINEAR, integration)
        return tag

    def diagonals(self):
        for infill in self.model.infills:
            for bottom, top in infill.diagonals:
                a, b = self.model.joints[bottom], self.model.joints[top]
                length = hypot(b.x - a.x, b.y - a.y)
                yield infill.strut, (bottom + 1, top + 1), length, abs(b.x - a.x) / length

    def linear_struts(self):
        # UmfPack keeps its old pattern of non-zeros when elements are added, and the periods come out as nonsense.
        self.solver()
        ops.integrator("LoadControl", 0.0)
        ops.analysis("Static")
        tags = []
        for strut, nodes, length, cosine in self.diagonals():
            tags.append(self.tag())
            ops.uniaxialMaterial("Elastic", tags[-1], strut.stiffness * length / cosine**2)
            ops.element("Truss", tags[-1], *nodes, 0.5, tags[-1])
        return tags

    def struts(self):
        for strut, nodes, length, cosine in self.diagonals():
            peak = strut.strength / cosine, strut.peak_sway * cosine / length
            residual = strut.residual_strength / cosine, strut.residual_sway * cosine / length
            ops.element("Truss", self.tag(), *nodes, 1.0, self.concrete(*peak, *residual))
