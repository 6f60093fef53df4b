"""The customary OpenSeesPy script, which is the baseline of every speed figure and a second opinion on the engine.

Hinges are zeroLength springs tied by equalDOF; columns have the P-Delta transformation, and a leaning column carries
the rest of the weight; rigid ends are stiff members. It runs UmfPack and KrylovNewton at the record's step over the
whole record, reads the floors after every step, and stops at 10 % drift.
"""

from dataclasses import dataclass
from itertools import count, pairwise

import numpy as np

from sidesway_server.engine.mesh.hinges import imk_law
from sidesway_server.engine.opensees import ops, session
from sidesway_server.engine.opensees.laws import Materials
from sidesway_server.model.parts import Kind

G = 9.80665


@dataclass
class Run:
    outcome: str
    drifts: np.ndarray
    accelerations: np.ndarray
    periods: list


class Script:
    """Subclasses add fibre members and struts by overriding `fibre_element`, `linear_struts` and `struts`."""

    algorithm = "KrylovNewton"

    def __init__(self, model, system="UmfPack"):
        self.model, self.system = model, system

    def tag(self):
        return next(self.tags)

    def node(self, x, y):
        tag = self.tag()
        ops.node(tag, x, y)
        return tag

    def bar(self, a, b, modulus, area, inertia, transform):
        tag = self.tag()
        ops.element("elasticBeamColumn", tag, a, b, area, modulus, inertia, transform)
        self.damped.append(tag)
        return tag

    def fibre_element(self, member, a, b, transform):
        """Adds the element between nodes a and b, and returns its tag."""
        raise NotImplementedError

    def linear_struts(self):
        """Adds elements that stand for the struts while the periods are found, and returns their tags."""
        return []

    def struts(self):
        """Adds the struts, after gravity. Joint i of the model is node i + 1."""

    def spring(self, node, hinge, stiffness, flipped):
        """Returns the member's own node. The spring's rotation is positive when sagging."""
        inner, material = self.node(*ops.nodeCoord(node)), Materials(self.tag).tag(imk_law(hinge, stiffness))
        ops.element(
            "zeroLength", self.tag(), *((inner, node) if flipped else (node, inner)), "-mat", material, "-dir", 3
        )
        ops.equalDOF(self.sway_master.get(node, node), inner, 1)
        ops.equalDOF(node, inner, 2)
        return inner

    def member(self, member):
        elastic, is_beam = member.properties.elastic, member.place.kind is Kind.BEAM
        transform = 1 if is_beam or not self.model.p_delta else 2
        section = (elastic.modulus, elastic.area)
        nodes, elements = [], []
        for side, (joint, end) in enumerate(zip(member.joints, member.properties.ends, strict=True)):
            node = joint + 1
            for length, inertia in ((end.rigid_length, 1e3 * elastic.inertia), (end.stub_length, end.stub_inertia)):
                if length:
                    (x, y), step = ops.nodeCoord(node), -length if side else length
                    tip = self.node(x + step, y) if is_beam else self.node(x, y + step)
                    area = elastic.area * (1e3 if inertia > 100 * elastic.inertia else 1)
                    ends = (tip, node) if side else (node, tip)
                    elements.append(self.bar(*ends, elastic.modulus, area, inertia, transform))
                    node = tip
            if end.hinge:
                node = self.spring(node, end.hinge, 66 * elastic.modulus * elastic.inertia / member.hinge_span, side)
            nodes.append(node)
        if member.properties.fibres:
            elements.append(self.fibre_element(member, *nodes, transform))
            self.damped_as_committed.append(elements[-1])
        else:
            stiffening = 1.1 if member.properties.ends[0].hinge else 1.0
            elements.append(self.bar(*nodes, *section, stiffening * elastic.inertia, transform))
        if member.load:
            self.loaded += [(element, member.load) for element in elements]

    def leaning_column(self):
        """Pin-ended bars beside the frame. Returns each node with its load."""
        model, material, loads = self.model, self.tag(), []
        ops.uniaxialMaterial("Elastic", material, 2e11)
        below = self.node(-5.0, 0.0)
        ops.fix(below, 1, 1, 1)
        for floor, (height, total) in enumerate(zip(model.floor_heights, model.floor_loads, strict=True), 1):
            on_frame = sum(joint.load for joint in model.joints if joint.floor == floor)
            on_frame += sum(member.load * member.length for member in model.members if member.place.storey == floor)
            node = self.node(-5.0, height)
            ops.fix(node, 0, 0, 1)
            ops.equalDOF(self.floors[floor - 1], node, 1)
            ops.element("corotTruss", self.tag(), below, node, 10.0, material)
            loads.append((node, total - on_frame))
            below = node
        return loads

    def build(self):
        model = self.model
        assert not model.braces and not model.of_kind(Kind.WALL), "the script has no braces or walls"
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        self.tags = count(len(model.joints) + 1)
        self.damped, self.damped_as_committed, self.loaded, self.floors, self.sway_master = [], [], [], [], {}
        ops.geomTransf("Linear", 1)
        ops.geomTransf("PDelta", 2)
        for node, joint in enumerate(model.joints, 1):
            ops.node(node, joint.x, joint.y)
            ops.mass(node, joint.mass, 0.0, 0.0)
            if joint.floor == 0:
                ops.fix(node, 1, 1, int(not model.pinned_base))
            elif joint.floor > len(self.floors):
                self.floors.append(node)
            elif model.rigid_floors:
                self.sway_master[node] = self.floors[-1]
                ops.equalDOF(self.floors[-1], node, 1)
        for member in model.members:
            self.member(member)
        loads = [(node, joint.load) for node, joint in enumerate(model.joints, 1)]
        loads += self.leaning_column() if model.p_delta else []
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        for node, load in loads:
            ops.load(node, 0.0, -load, 0.0)
        for element, load in self.loaded:
            ops.eleLoad("-ele", element, "-type", "-beamUniform", -load)

    def solver(self):
        ops.wipeAnalysis()
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system(self.system)
        ops.test("NormDispIncr", 1e-6, 30)
        ops.algorithm(self.algorithm)

    def stand(self):
        self.build()
        self.solver()
        ops.integrator("LoadControl", 0.1)
        ops.analysis("Static")
        assert ops.analyze(10) == 0
        ops.loadConst("-time", 0.0)
        stand_ins, highest = self.linear_struts(), max(self.model.damping_modes)
        values = ops.eigen(*(["-fullGenLapack"] if self.model.storeys < 2 * highest else []), highest)
        for element in stand_ins:
            ops.remove("element", element)
        self.struts()
        return np.sqrt(values)

    def damp(self, frequencies):
        low, high = (frequencies[mode - 1] for mode in self.model.damping_modes)
        on_stiffness = 2 * self.model.damping_ratio / (low + high)
        ops.rayleigh(on_stiffness * low * high, 0.0, 0.0, 0.0)
        # The springs are left out, or their plastic rotation would be damped; the elastic parts make up for them.
        hinged = any(member.properties.ends[0].hinge for member in self.model.members)
        if self.damped:
            ops.region(1, "-eleOnly", *self.damped, "-rayleigh", 0.0, 0.0, on_stiffness * (1.1 if hinged else 1), 0.0)
        if self.damped_as_committed:
            ops.region(2, "-eleOnly", *self.damped_as_committed, "-rayleigh", 0.0, 0.0, 0.0, on_stiffness)

    def rescue(self, dt):
        end = ops.getTime() + dt
        for pieces in (4, 20):
            for algorithm in (["KrylovNewton"], ["NewtonLineSearch"], ["Newton"], ["ModifiedNewton", "-initial"]):
                ops.algorithm(*algorithm)
                while (left := end - ops.getTime()) > 1e-6 * dt and ops.analyze(1, min(dt / pieces, left)) == 0:
                    pass
                if left <= 1e-6 * dt:
                    ops.algorithm(self.algorithm)
                    return True
        return False

    @session()
    def run(self, dt, accelerations_g, scale, floor_accelerations=False):
        frequencies = self.stand()
        self.damp(frequencies)
        ops.timeSeries("Path", 2, "-dt", dt, "-values", *accelerations_g, "-factor", scale * G)
        ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
        self.solver()
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")
        heights, outcome = self.model.storey_heights, "completed"
        at_rest = [ops.nodeDisp(node, 1) for node in self.floors]
        drifts, peaks = [0.0] * len(heights), [0.0] * len(heights)
        for ground in accelerations_g[1:]:
            if ops.analyze(1, dt) != 0 and not self.rescue(dt):
                outcome = "not_converged"
                break
            sways = [0.0] + [ops.nodeDisp(node, 1) - rest for node, rest in zip(self.floors, at_rest, strict=True)]
            drifts = [max(d, abs(b - a) / h) for d, (a, b), h in zip(drifts, pairwise(sways), heights, strict=True)]
            if floor_accelerations:
                now = (ops.nodeAccel(node, 1) / G + scale * ground for node in self.floors)
                peaks = [max(peak, abs(value)) for peak, value in zip(peaks, now, strict=True)]
            if max(drifts) >= 0.1:
                outcome = "collapsed"
                break
        return Run(outcome, np.array(drifts), np.array(peaks), list(2 * np.pi / frequencies))
