"""A time history in OpenSees."""

import numpy as np

from sidesway_server.engine.interface import Array, Shaking, Steps
from sidesway_server.engine.mesh.elements import SWAY
from sidesway_server.engine.opensees import ops
from sidesway_server.engine.opensees.domain import Domain
from sidesway_server.engine.opensees.stepping import Solver, start_analysis
from sidesway_server.formulas.constants import GRAVITY


class OpenSeesShaker:
    """A Shaker. `_read` runs at every step, so it only collects; `_table` does the arithmetic."""

    stride = 25

    def __init__(self, domain: Domain, shaking: Shaking) -> None:
        mesh, series = domain.mesh, domain.new_tag()
        self._domain, self._shaking, self.fallback_steps = domain, shaking, 0
        ops.rayleigh(shaking.mass_damping, 0.0, 0.0, shaking.stiffness_damping)
        ops.timeSeries(
            "Path", series, "-dt", shaking.step, "-values", *shaking.ground.tolist(), 0.0, "-factor", GRAVITY
        )
        domain.add_floor_forces([-mass for mass in mesh.model.floor_masses], series)
        start_analysis("ProfileSPD")
        self._solver = Solver(shaking.tolerance)
        # Solving for velocity starts each step from a guess that has moved. From one that has not, an IMK hinge's
        # tangent is a quotient of rounding errors, and every step takes a second iteration.
        ops.integrator("Newmark", 0.5, 0.25, "-form", "V")
        ops.analysis("Transient")
        self._nodes = [node for floor in mesh.floors for node, _ in floor]
        self._shares = np.array([share for floor in mesh.floors for _, share in floor])
        self._floor_starts = np.cumsum([0, *map(len, mesh.floors[:-1])])
        self._feet = [domain.tags[foot] for foot in mesh.feet]
        self._accelerated = self._nodes if shaking.accelerations else []
        self._rest = np.array(self._read())
        self._rest[len(self._nodes) + len(self._feet) :] = 0.0

    def _read(self) -> list[float]:
        sway, force = ops.nodeDisp, ops.eleForce
        row = [sway(node, SWAY) for node in self._nodes]
        row += [force(foot, SWAY) for foot in self._feet]
        if self._accelerated:
            row += [ops.nodeAccel(node, SWAY) for node in self._accelerated]
        return row + self._domain.read(self._shaking.channels)

    def _by_floor(self, values: Array) -> Array:
        return np.add.reduceat(values * self._shares, self._floor_starts, axis=1) if values.shape[1] else values

    def _table(self, rows: list[list[float]]) -> Array:
        model = self._domain.mesh.model
        edges = np.cumsum([len(self._nodes), len(self._feet), len(self._accelerated)])
        changes = np.reshape(rows, (-1, len(self._rest))) - self._rest
        at_nodes, at_feet, accelerations, values = np.hsplit(changes, edges)
        sways = self._by_floor(at_nodes)
        shears = -at_feet.sum(axis=1) - self._domain.mesh.ground_softening * sways[:, 0]
        drifts = np.diff(sways, axis=1, prepend=0.0) / model.storey_heights
        return np.column_stack([shears, sways, drifts, self._by_floor(accelerations), values])

    def advance(self, count: int, gauged: range) -> Steps:
        analyze, shaking, storeys = ops.analyze, self._shaking, len(self._floor_starts)
        rows: list[list[float]] = []
        readings, converged = [], True
        for number in range(count):
            if analyze(1, shaking.step):
                # No step is worth rescuing once the frame has collapsed.
                if (np.abs(self._table(rows)[:, 1 + storeys : 1 + 2 * storeys]) >= shaking.collapse_drift).any():
                    break
                self.fallback_steps += 1
                if not (converged := self._solver.rescue(lambda share: analyze(1, share * shaking.step))):
                    break
            rows.append(self._read())
            if number in gauged:
                readings.append(self._domain.read(shaking.gauged))
        return Steps(storeys, self._table(rows), np.array(readings), converged)
