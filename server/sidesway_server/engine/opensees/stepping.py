"""Finding equilibrium in a hard step: shorter steps and other algorithms, but never a looser tolerance."""

from collections.abc import Callable

from sidesway_server.engine.opensees import ops

# Each algorithm with the iterations that it gets. The first is the everyday one.
_ALGORITHMS = (
    (("Newton",), 15),
    (("KrylovNewton", "-maxDim", 6), 40),
    (("NewtonLineSearch", "-type", "Bisection"), 20),
)
_LAST_RESORT = (("KrylovNewton", "-iterate", "initial", "-increment", "initial", "-maxDim", 20), 300)
_SHORTEST = 1 / 256
_MOST_ATTEMPTS = 600


def start_analysis(system: str) -> None:
    """The Transformation handler gives wrong answers with these elements, and the nodes are already in a good order."""
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system(system)


class Solver:
    """Converges on the unbalanced force, which takes one iteration in a step where nothing yields."""

    def __init__(self, tolerance: float) -> None:
        self._tolerance = tolerance
        self._use(*_ALGORITHMS[0])

    def _use(self, algorithm: tuple[str | int, ...], iterations: int) -> None:
        ops.test("NormUnbalance", self._tolerance, iterations)
        ops.algorithm(*algorithm)

    def rescue(self, advance: Callable[[float], int]) -> bool:
        """Complete a step that failed. `advance(share)` tries that share of it, and returns zero on success."""
        left, share, attempts = 1.0, 0.25, 0
        while left > 0 and share >= _SHORTEST and attempts < _MOST_ATTEMPTS:
            share = min(share, left)
            for algorithm in (*_ALGORITHMS, _LAST_RESORT) if share <= 1 / 16 else _ALGORITHMS:
                self._use(*algorithm)
                attempts += 1
                if advance(share) == 0:
                    left, share = left - share, min(2 * share, 0.25)
                    break
            else:
                share = max(share / 4, _SHORTEST) if share > _SHORTEST else 0.0
        self._use(*_ALGORITHMS[0])
        return left <= 0
