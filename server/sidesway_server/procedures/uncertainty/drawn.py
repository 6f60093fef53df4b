"""The drawn models: which of them stand, and the tracing of those under their records."""

import asyncio
from collections import Counter
from collections.abc import AsyncGenerator, Callable, Iterator, Mapping, Sequence
from contextlib import aclosing
from dataclasses import dataclass, field
from functools import partial

from sidesway.v1.history_pb2 import RunResult, RunSettings
from sidesway.v1.ida_pb2 import Capacity, IdaCurve, IdaRun
from sidesway.v1.uncertainty_pb2 import DrawnModel
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.modes import find_modes
from sidesway_server.faults import UnstableFrame
from sidesway_server.model.structure import Model
from sidesway_server.procedures.ida.intensity import MeasuredRecord
from sidesway_server.procedures.ida.limit_states import Limits, read_curve
from sidesway_server.procedures.ida.tracing import Plan, Trace, survived, trace_records
from sidesway_server.procedures.uncertainty.perturbation import perturbed
from sidesway_server.workers.interface import Workers

# The models that one job puts under gravity.
_BATCH = 8


@dataclass
class Tally:
    """What must be said of the traces, whose runs are not kept. The counters are by limit state."""

    runs: int = 0
    failed_runs: int = 0
    bounded: Counter[int] = field(default_factory=Counter)
    stalled: Counter[int] = field(default_factory=Counter)

    def add(self, runs: Sequence[IdaRun], capacities: Sequence[Capacity]) -> None:
        self.runs += len(runs)
        self.failed_runs += sum(survived(run.result) is None for run in runs)
        self.bounded.update(each.limit_state for each in capacities if each.censored or each.below_first_run)
        self.stalled.update(each.limit_state for each in capacities if each.rests_on_non_convergence)


class _Deferred:
    """A model that is made for its first run, in a thread: many start together, and a large one takes a while."""

    def __init__(self, make: Callable[[], Model]) -> None:
        self._make = make
        self._making = asyncio.Lock()
        self._model: Model | None = None

    async def made(self) -> Model:
        async with self._making:
            if self._model is None:
                self._model = await asyncio.to_thread(self._make)
            return self._model


@dataclass(frozen=True)
class _Pairing(MeasuredRecord):
    """A record, and the model that it is to shake."""

    model: _Deferred


def _falls(model: Model, draws: Sequence[Mapping[str, float]], engine: Engine) -> list[str]:
    """Runs in a worker. Why each model falls under gravity, or nothing."""
    reasons = []
    for factors in draws:
        try:
            find_modes(perturbed(model, factors, refit=False), 1, engine)
            reasons.append("")
        except UnstableFrame as fall:
            reasons.append(str(fall))
    return reasons


@dataclass(frozen=True)
class Draw:
    """`factors` and `hands` are by model: its factor on each parameter, and the indices of its records."""

    model: Model
    factors: Sequence[Mapping[str, float]]
    hands: Sequence[Sequence[int]]
    engine: Engine

    async def stand(self, workers: Workers) -> list[DrawnModel]:
        """The models, with their falls under gravity and no capacities yet."""
        reasons: list[str] = []
        while rest := self.factors[len(reasons) : len(reasons) + _BATCH * max(workers.size, 1)]:
            batches = (rest[start : start + _BATCH] for start in range(0, len(rest), _BATCH))
            for found in await asyncio.gather(*(workers.call(_falls, self.model, b, self.engine) for b in batches)):
                reasons += found
        return [DrawnModel(fall=reason) for reason in reasons]

    def _traces(self, models: Sequence[DrawnModel], records: Sequence[MeasuredRecord], plan: Plan) -> Iterator[Trace]:
        """A model is made only when its turn comes, and dropped with its last trace."""
        for number, (drawn, factors, hand) in enumerate(zip(models, self.factors, self.hands, strict=True)):
            if not drawn.fall:
                model = _Deferred(partial(perturbed, self.model, factors, refit=self.engine is Engine.OPENSEES))
                for index in hand:
                    record = records[index]
                    pairing = _Pairing(record.name, record.motion, record.intensity, model)
                    yield Trace(number * len(records) + index, pairing, plan)

    async def trace(
        self,
        models: Sequence[DrawnModel],
        records: Sequence[MeasuredRecord],
        plan: Plan,
        settings: RunSettings,
        limits: Limits,
        tally: Tally,
        workers: Workers,
    ) -> AsyncGenerator[IdaRun, None]:
        """Yields each run, and fills in the capacities of `models` and the `tally`."""

        async def run(pairing: MeasuredRecord, level: float) -> RunResult:
            assert isinstance(pairing, _Pairing)
            model = await pairing.model.made()
            return await workers.run(model, pairing.motion, pairing.scale(level), settings, self.engine)

        async with aclosing(trace_records(self._traces(models, records, plan), run, workers)) as events:
            async for event in events:
                if isinstance(event, IdaRun):
                    trace, _, level = event.id.partition(":")
                    number, index = divmod(int(trace), len(records))
                    event.id = f"{number + 1}/{index}:{level}"
                    yield event
                    continue
                runs, (number, index) = event.runs(), divmod(event.index, len(records))
                reading = read_curve(IdaCurve(runs=runs))
                capacities = [reading.capacity(state, limits) for state in limits] if reading else []
                tally.add(runs, capacities)
                if capacities:
                    models[number].capacities.add(record=index, sa_g=[each.sa_g for each in capacities])
        for model in models:
            model.capacities.sort(key=lambda each: each.record)
