"""The nodes, elements and loads of a mesh, in the process's one OpenSees model."""

from collections.abc import Callable, Hashable, Sequence
from itertools import count

from sidesway_server.engine.mesh.elements import (
    RISE,
    SWAY,
    TURN,
    Bar,
    ElasticElement,
    Element,
    FibreElement,
    HingedElement,
    MemberElement,
    Span,
    Spring,
    Stage,
    stage_of,
)
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.mesh.probes import Channel, Quantity
from sidesway_server.engine.opensees import ops
from sidesway_server.engine.opensees.laws import Materials
from sidesway_server.model.materials import Fibre

# A fibre element's inner iteration tests only the sum of its sections' errors. When cracks close, two sections of equal
# weight can swap between far tension and far compression for ever; their errors cancel, and a ruined member is
# accepted as converged. Tilting the weights by this share keeps them from cancelling.
_TILT = 1e-4
_RESPONSES = {Quantity.DEFORMATION: "deformation", Quantity.TENSION: "axialForce", Quantity.HINGES: "hingeDefoAndForce"}


class Domain:
    def __init__(self, mesh: Mesh) -> None:
        """Defines all of the mesh that is there from the start."""
        self.mesh = mesh
        # An unused tag for an element, material, section or pattern.
        self.new_tag = count(1).__next__
        self.tags: dict[int, int] = {}
        self._shared: dict[Hashable, int] = {}
        self._material = Materials(self.new_tag).tag
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        for node, point in mesh.points.items():
            ops.node(node, *point)
        for node, held in mesh.supports.items():
            ops.fix(node, *(int(freedom in held) for freedom in (SWAY, RISE, TURN)))
        for (node, freedom), master in mesh.masters.items():
            ops.equalDOF(master, node, freedom)
        for floor, mass in zip(mesh.floors, mesh.model.floor_masses, strict=True):
            for node, share in floor:
                ops.mass(node, share * mass, 0.0, 0.0)
        self.add(Stage.ALWAYS)

    def add(self, stage: Stage) -> None:
        for index, element in enumerate(self.mesh.elements):
            if stage_of(element) is stage:
                name, *arguments = self._arguments(element)
                self.tags[index] = self.new_tag()
                ops.element(name, self.tags[index], *arguments)

    def remove(self, stage: Stage) -> None:
        for index, element in enumerate(self.mesh.elements):
            if stage_of(element) is stage:
                ops.remove("element", self.tags.pop(index))

    def add_floor_forces(self, forces: Sequence[float], series: int | None = None) -> None:
        """A load pattern of one horizontal force per floor; by default it grows with time."""
        ops.pattern("Plain", self.new_tag(), series or self._once("ramp", lambda tag: ops.timeSeries("Linear", tag)))
        for force, floor in zip(forces, self.mesh.floors, strict=True):
            for node, share in floor if force else ():
                ops.load(node, force * share, 0.0, 0.0)

    def add_gravity(self) -> None:
        """As a load pattern that grows with time."""
        self.add_floor_forces([0.0] * len(self.mesh.floors))
        for node, force, moment in self.mesh.node_loads:
            ops.load(node, 0.0, force, moment)
        for index, element in enumerate(self.mesh.elements):
            if isinstance(element, MemberElement) and element.span.load:
                ops.eleLoad("-ele", self.tags[index], "-type", "-beamUniform", -element.span.load)

    def read(self, channels: Sequence[Channel]) -> list[float]:
        values: list[float] = []
        for channel in channels:
            tag = self.tags[channel.element]
            if channel.quantity is Quantity.END_FORCES:
                _, _, first, tension, _, second = ops.eleResponse(tag, "localForce")
                values += tension, first, second
            elif channel.quantity is Quantity.SECTION:
                values += ops.eleResponse(tag, "section", channel.section + 1, "deformation")
            else:
                values += ops.eleResponse(tag, _RESPONSES[channel.quantity])
        return values

    def _once(self, key: Hashable, define: Callable[[int], object]) -> int:
        """The tag of something that many parts can share, defined by `define(tag)` on first use."""
        if (tag := self._shared.get(key)) is None:
            tag = self._shared[key] = self.new_tag()
            define(tag)
        return tag

    def _arguments(self, element: Element) -> tuple[str | float, ...]:
        match element:
            case Bar():
                damping = ("-doRayleigh", int(element.damped))
                return "Truss", *element.nodes, element.area, self._material(element.law), *damping
            case Spring():
                acting = ("-mat", self._material(element.law), "-dir", element.freedom)
                return "zeroLength", *element.nodes, *acting, "-doRayleigh", int(element.damped)
            case FibreElement():
                return "forceBeamColumn", *element.span.nodes, self._transform(element.span), self._rule(element)
            case ElasticElement():
                releases = element.pins[0] + 2 * element.pins[1]
                return "elasticBeamColumn", *self._elastic(element), *(("-release", releases) if releases else ())
            case HingedElement():
                return "componentElement2d", *self._elastic(element), *map(self._material, element.springs)

    def _elastic(self, element: ElasticElement | HingedElement) -> tuple[float, ...]:
        return *element.span.nodes, element.area, element.modulus, element.inertia, self._transform(element.span)

    def _transform(self, span: Span) -> int:
        a, b = span.offsets
        offsets = ("-jntOffset", *((0.0, a, 0.0, b) if span.upright else (a, 0.0, b, 0.0))) if a or b else ()
        return self._once(("transform", offsets), lambda tag: ops.geomTransf("Linear", tag, *offsets))

    def _section(self, fibres: tuple[Fibre, ...]) -> int:
        def define(tag: int) -> None:
            materials = [self._material(fibre.curve) for fibre in fibres]
            ops.section("Fiber", tag, "-noCentroid")
            for fibre, material in zip(fibres, materials, strict=True):
                ops.fiber(fibre.y, 0.0, fibre.area, material)

        return self._once(fibres, define)

    def _rule(self, element: FibreElement) -> int:
        sections, positions, tag = (
            [self._section(fibres) for fibres in element.sections],
            element.positions,
            self.new_tag(),
        )
        tilted = (weight * (1 + _TILT * (2 * x - 1)) for x, weight in zip(positions, element.weights, strict=True))
        ops.beamIntegration("UserDefined", tag, len(positions), *sections, *positions, *tilted)
        return tag
