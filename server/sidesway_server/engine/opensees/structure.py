"""A mesh in OpenSees: gravity, modes, load cases and pushes."""

from collections.abc import Sequence

import numpy as np

from sidesway_server.engine.interface import Array, Pusher, Shaker, Shaking
from sidesway_server.engine.mesh.elements import SWAY, Stage
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.mesh.probes import Channel
from sidesway_server.engine.opensees import ops
from sidesway_server.engine.opensees.domain import Domain
from sidesway_server.engine.opensees.shaking import OpenSeesShaker
from sidesway_server.engine.opensees.stepping import Solver, start_analysis

_GRAVITY_STEPS = 5
_LAST_SHARE = 1e-5


def _start_loading(step: float, system: str, *, linear: bool) -> None:
    """An analysis whose load factor grows by `step`."""
    start_analysis(system)
    ops.test("NormDispIncr", 1e-9, 50)
    ops.algorithm("Linear" if linear else "Newton")
    ops.integrator("LoadControl", step)
    ops.analysis("Static")


class _Pusher:
    def __init__(self, mesh: Mesh, tolerance: float) -> None:
        start_analysis("BandGeneral")
        self._mesh, self._solver = mesh, Solver(tolerance)
        self._control: tuple[int, float] | None = None
        self._steer(-1, 1.0)
        ops.analysis("Static")

    def _steer(self, floor: int, step: float) -> None:
        if self._control != (floor, step):
            self._control = floor, step
            ops.integrator("DisplacementControl", self._mesh.steered_node(floor), SWAY, step)

    def advance(self, floor: int, step: float) -> bool:
        def attempt(share: float) -> int:
            self._steer(floor, share * step)
            return int(ops.analyze(1))

        return attempt(1.0) == 0 or self._solver.rescue(attempt)

    def load_factor(self) -> float:
        return float(ops.getTime())


class OpenSeesStructure:
    """A Structure. It lives inside one `session`."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, self._domain = mesh, Domain(mesh)

    def carry_gravity(self) -> bool:
        """Equilibrium can be found past buckling too, so the last of the load goes through Cholesky's factorisation,
        which succeeds only if the frame is stable. A step with no load would not do: an IMK hinge reports the secant
        of its last step as its tangent, and that of a step made of rounding errors is anything.
        """
        yields = any(probe.channel.element in self._domain.tags for probe in self.mesh.probes)
        steps = _GRAVITY_STEPS if yields else 1
        self._domain.add_gravity()
        _start_loading((1 - _LAST_SHARE) / steps, "BandGeneral", linear=not yields)
        for _ in range(steps):
            if ops.analyze(1):
                ops.algorithm("KrylovNewton")
                if ops.analyze(1):
                    return False
        self._domain.add(Stage.STAND_IN)
        _start_loading(_LAST_SHARE, "BandSPD", linear=True)
        if ops.analyze(1):
            return False
        ops.loadConst("-time", 0.0)
        return True

    def eigenpairs(self, count: int) -> list[tuple[float, Array]]:
        mesh, model = self.mesh, self.mesh.model
        # ARPACK needs twice as many freedoms with mass as it finds modes, so the others get a trace for a moment.
        nodes = [mesh.node(index) for index, joint in enumerate(model.joints) if joint.floor]
        masses, trace = [ops.nodeMass(node, SWAY) for node in nodes], 1e-10 * min(model.floor_masses)
        for node, mass in zip(nodes, masses, strict=True):
            ops.mass(node, mass, trace, trace)
        pairs = [
            (value, np.array([ops.nodeEigenvector(node, mode, SWAY) for floor in mesh.floors for node, _ in floor]))
            for mode, value in enumerate(ops.eigen(count), 1)
        ]
        for node, mass in zip(nodes, masses, strict=True):
            ops.mass(node, mass, 0.0, 0.0)
        return pairs

    def build_in(self) -> None:
        ops.wipeAnalysis()
        self._domain.remove(Stage.STAND_IN)
        self._domain.add(Stage.BUILT_IN)

    def checkpoint(self) -> None:
        return None

    def load_cases(self, cases: Array, channels: Sequence[Channel]) -> tuple[Array, Array] | None:
        for number, forces in enumerate(cases.tolist()):
            series = self._domain.new_tag()
            ops.timeSeries("Rectangular", series, number + 0.5, number + 1.5)
            self._domain.add_floor_forces(forces, series)
        start_analysis("ProfileSPD")
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        sways, values = [], []
        for _ in cases:
            if ops.analyze(1):
                return None
            sways.append(self.sways())
            values.append(self.read(channels))
        return np.array(sways), np.array(values)

    def sways(self) -> Array:
        return np.array([sum(share * ops.nodeDisp(node, SWAY) for node, share in floor) for floor in self.mesh.floors])

    def read(self, channels: Sequence[Channel]) -> Array:
        return np.array(self._domain.read(channels))

    def start_push(self, forces: Sequence[float], tolerance: float) -> Pusher:
        self._domain.add_floor_forces(forces)
        return _Pusher(self.mesh, tolerance)

    def start_shaking(self, shaking: Shaking) -> Shaker:
        return OpenSeesShaker(self._domain, shaking)
