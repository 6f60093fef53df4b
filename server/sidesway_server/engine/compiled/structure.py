"""A mesh in the compiled engine: gravity, modes, load cases, pushes and time histories."""

from collections.abc import Callable, Hashable, Sequence
from math import inf

import numpy as np

from sidesway_server.engine.compiled import frame as modes
from sidesway_server.engine.compiled.entries import advance, move_law, solve
from sidesway_server.engine.compiled.jit import as_records
from sidesway_server.engine.compiled.laws import LawList, Laws
from sidesway_server.engine.compiled.packing import pack
from sidesway_server.engine.compiled.reading import Reading, Sum, Sums
from sidesway_server.engine.interface import Array, Pusher, Shaker, Shaking, Steps, force_tolerance
from sidesway_server.engine.mesh.elements import SWAY, Bar, Stage
from sidesway_server.engine.mesh.laws import Law, Parallel
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.mesh.probes import Channel
from sidesway_server.formulas.constants import GRAVITY

_GRAVITY_STEPS = 5
# Gravity is balanced to this share of a floor's weight or, where members are so stiff that rounding forbids that, until
# no correction is as large as the next, in metres and radians.
_GRAVITY_TOLERANCE, _LEAST_MOVE = 1e-8, 1e-11
# With more masses than this, only the lowest modes are sought, by Lanczos's method.
_MOST_DENSE_MASSES = 300
_NO_STEPS = np.zeros(0, np.int64)


class CompiledStructure:
    """A Structure."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, self._packed = mesh, pack(mesh)
        self.frame, self.sums = self._packed.frame, Sums(mesh, self._packed)
        self.analysis = self.frame.analysis[0]
        self._readings: dict[Hashable, Reading] = {}

    def reading(self, key: Hashable, sums: Callable[[], Sequence[Sum]]) -> Reading:
        if (reading := self._readings.get(key)) is None:
            reading = self._readings[key] = Reading(self.frame.memory, sums())
        return reading

    def of_channels(self, channels: Sequence[Channel]) -> Reading:
        return self.reading(tuple(channels), lambda: self.sums.of_channels(channels))

    def begin(self, mode: int, tolerance: float = 0.0, **settings: float) -> None:
        """Start an analysis, which is static unless it is given a `step`."""
        usual = {"step": inf, "least_move": 0.0, "stale_from": 0, "fallback_steps": 0, "drive": 0.0}
        for name, value in {**usual, "mode": mode, "tolerance": tolerance, **settings}.items():
            self.analysis[name] = value

    def drive(self, *values: float) -> bool:
        """Take a static step to each value. Returns whether they all stood."""
        terms, table = self.of_channels(()).terms, np.zeros((len(values), 0))
        return advance(self.frame, np.array(values, float), terms, table, _NO_STEPS, terms, table) == len(values)

    def equation(self, node: int) -> int:
        """That of its sway."""
        return self._packed.equations[node, SWAY]

    def _set_pattern(self, forces: Sequence[float] | Array) -> None:
        shares = [force * share for force, floor in zip(forces, self.mesh.floors, strict=True) for _, share in floor]
        self.frame.pattern[self.frame.masses["equation"]] = shares

    def _set_stage(self, stage: Stage, *, present: bool) -> None:
        """Bars come into the frame unstrained."""
        links = self.frame.links
        for index, element in enumerate(self.mesh.elements):
            if isinstance(element, Bar) and element.stage is stage:
                for row in self._packed.rows[index]:
                    links["origin"][row] += links["deformation"][row]
                    links["area"][row] = element.area * present
                    links["force"][row] = links["deformation"][row] = links["committed"][row] = 0.0

    def _is_positive_definite(self) -> bool:
        pivots = self.frame.factors[self.frame.diagonals[1:]]
        return bool(((pivots > 0) & (pivots < inf)).all())

    def carry_gravity(self) -> bool:
        """Equilibrium can be found past buckling too, so it stands only if every pivot is positive."""
        self.begin(modes.GRAVITY, force_tolerance(self.mesh.model, _GRAVITY_TOLERANCE), least_move=_LEAST_MOVE)
        steps = _GRAVITY_STEPS if self.mesh.probes else 1
        if not self.drive(*np.arange(1, steps + 1) / steps):
            return False
        self._set_stage(Stage.STAND_IN, present=True)
        self.begin(modes.LINEAR)
        return self.drive(0.0) and self._is_positive_definite()

    def _flexibility_times(self, cases: Array) -> Array:
        """The masses' sways under each row of forces on them."""
        at, vectors = self.frame.masses["equation"], np.zeros((len(cases), len(self.frame.displacements)))
        vectors[:, at] = cases
        solve(self.frame.factors, self.frame.diagonals, vectors)
        return vectors[:, at]

    def eigenpairs(self, count: int) -> list[tuple[float, Array]]:
        roots = np.sqrt(self.frame.masses["mass"])
        if len(roots) <= max(_MOST_DENSE_MASSES, 2 * count):
            values, vectors = np.linalg.eigh(self._flexibility_times(np.diag(roots)) * roots)
        else:
            from scipy.sparse.linalg import LinearOperator, eigsh

            def product(vector: Array) -> Array:
                return np.asarray(roots * self._flexibility_times(roots * vector.reshape(1, -1))[0])

            start = np.random.default_rng(0).random(len(roots))
            values, vectors = eigsh(LinearOperator((len(roots),) * 2, product, dtype=float), count, v0=start)
        return [(1 / float(values[mode]), vectors[:, mode] / roots) for mode in np.argsort(-values)[:count]]

    def build_in(self) -> None:
        self._set_stage(Stage.STAND_IN, present=False)
        self._set_stage(Stage.BUILT_IN, present=True)

    def checkpoint(self) -> Callable[[], None]:
        memory, saved = self.frame.memory, self.frame.memory.copy()
        return lambda: np.copyto(memory, saved)

    def load_cases(self, cases: Array, channels: Sequence[Channel]) -> tuple[Array, Array] | None:
        self.begin(modes.LINEAR)
        sways, values, reading = [], [], self.of_channels(channels)
        for forces in cases:
            self._set_pattern(forces)
            if not self.drive(1.0) or not self._is_positive_definite():
                return None
            sways.append(self.sways())
            values.append(reading.now())
        return np.array(sways), np.array(values)

    def sways(self) -> Array:
        return self.reading("sways", self.sums.sways).now()

    def read(self, channels: Sequence[Channel]) -> Array:
        return self.of_channels(channels).now()

    def start_push(self, forces: Sequence[float], tolerance: float) -> Pusher:
        self._set_pattern(forces)
        self.begin(modes.PUSH, tolerance)
        return _Pusher(self)

    def start_shaking(self, shaking: Shaking) -> Shaker:
        self.frame.pattern[self.frame.masses["equation"]] = -GRAVITY * self.frame.masses["mass"]
        self.begin(
            modes.SHAKE,
            shaking.tolerance,
            step=shaking.step,
            drive=shaking.ground[0],
            mass_damping=shaking.mass_damping,
            stiffness_damping=shaking.stiffness_damping,
            collapse_drift=shaking.collapse_drift,
            storeys=self.mesh.model.storeys,
        )
        return _Shaker(self, shaking)


class _Pusher:
    def __init__(self, structure: CompiledStructure) -> None:
        self._structure = structure

    def advance(self, floor: int, step: float) -> bool:
        structure, analysis = self._structure, self._structure.analysis
        analysis["steered"] = equation = structure.equation(structure.mesh.steered_node(floor))
        analysis["drive"] = start = structure.frame.displacements[equation]
        return structure.drive(start + step)

    def load_factor(self) -> float:
        return float(self._structure.analysis["pattern_factor"])


class _Shaker:
    stride = 256

    def __init__(self, structure: CompiledStructure, shaking: Shaking) -> None:
        def columns() -> list[Sum]:
            sums = structure.sums
            accelerations = sums.accelerations() if shaking.accelerations else []
            return [
                sums.base_shear(),
                *sums.sways(),
                *sums.drifts(),
                *accelerations,
                *sums.of_channels(shaking.channels),
            ]

        self._structure, self._shaking, self._done, self.fallback_steps = structure, shaking, 0, 0
        self._columns = structure.reading((shaking.accelerations, shaking.channels), columns)
        self._gauges, self._storeys = structure.of_channels(shaking.gauged), structure.mesh.model.storeys
        self._start = -self._columns.now()
        self._start[1 + 2 * self._storeys :] = 0.0

    def advance(self, count: int, gauged: range) -> Steps:
        ground, drives = self._shaking.ground[self._done + 1 :][:count], np.zeros(count)
        drives[: len(ground)] = ground
        table, readings = np.empty((count, len(self._start))), np.zeros((len(gauged), self._gauges.size))
        table[:] = self._start
        numbers = np.array(gauged, np.int64) if gauged else _NO_STEPS
        done = advance(self._structure.frame, drives, self._columns.terms, table, numbers, self._gauges.terms, readings)
        self._done, self.fallback_steps = self._done + done, int(self._structure.analysis["fallback_steps"])
        # A frame that has collapsed stops short too, and then nobody asks whether it converged.
        return Steps(self._storeys, table[:done], readings[: np.searchsorted(numbers, done)], done == count)


def law_alone(law: Law) -> Callable[[float], float]:
    if isinstance(law, Parallel):
        parts = [law_alone(part) for part in law.parts]
        return lambda deformation: sum(part(deformation) for part in parts)
    laws = LawList()
    kind, states = laws.add(law)[0], Laws(*map(as_records, laws.tables()))
    return lambda deformation: move_law(states, kind, float(deformation))
