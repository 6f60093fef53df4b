"""Which runs are repeated on OpenSeesPy, and what is said of them. The engines follow formulas here."""

import asyncio

import numpy as np
import pytest

import sidesway
from sidesway.report.engine_tables import check_tables
from sidesway.v1 import engine_pb2 as pb
from sidesway.v1.ida_pb2 import RunIdaRequest
from sidesway_server.engine.choice import Engine
from sidesway_server.procedures.engines import side_plates
from sidesway_server.procedures.ida import run_ida
from tests.support.portals import portal, section, shaking
from tests.support.scripted import ScriptedWorkers, collapsed, completed, events_of, failed, stalled
from tests.support.steel import steel_portal

# By its length, the drift at which a record brings the frame down. The shortest does so too early for the check.
LAST_DRIFTS = {390: 0.08, 300: 0.012, 350: 0.08, 320: 0.08, 340: 0.08, **dict.fromkeys(range(360, 372), 0.08)}


class TwoEngines(ScriptedWorkers):
    """The drift is 5 % for each g. `reference` makes OpenSeesPy's result from the compiled engine's."""

    engine = None

    def __init__(self, reference=lambda run: completed(run.peak_drift_ratio / 1.01), size=1, trouble=None):
        super().__init__(self._drift, size, seed=size)
        self.reference, self.trouble, self.log = reference, trouble, []

    @staticmethod
    def _drift(model, motion, scale):
        drift = 0.05 * scale * np.abs(motion.accelerations).max()
        return completed(drift) if drift < LAST_DRIFTS[len(motion.accelerations)] else collapsed()

    async def opensees_trouble(self):
        return self.trouble

    async def run(self, model, motion, scale, settings, engine):
        self.log.append((engine, model))
        result = await super().run(model, motion, scale, settings, engine)
        return self.reference(result) if engine is Engine.OPENSEES else result


def request(count=None, frame=None, **fields):
    values = shaking(duration=4).accelerations_g
    records = [sidesway.record(f"n{size}", 0.01, values[:size]) for size in list(LAST_DRIFTS)[:count]]
    frame, hunt = frame or portal(section(1e-4, 1e5, area=100)), {"first_sa_g": 0.01, "step_g": 0.2}
    fields = fields if "levels_g" in fields else fields | {"hunt_and_fill": hunt}
    return sidesway.build(RunIdaRequest, frame=frame, records=records, intensity_measure="pga", **fields)


def traced(workers, count=5, **fields):
    return events_of(run_ida(request(count, **fields), workers))[-1].result


def test_three_yielded_survivors_of_the_shortest_records_are_repeated_whatever_the_workers():
    result = traced(TwoEngines())
    check = result.engine_check
    assert [run.record for run in check.runs] == ["n320", "n340", "n350"]
    assert all(0.015 <= run.compiled_drift_ratio <= 0.05 for run in check.runs)
    assert [run.difference for run in check.runs] == pytest.approx([0.01] * 3)
    assert (result.engine, check.verdict) == (pb.ENGINE_COMPILED, pb.CHECK_VERDICT_AGREES)
    assert check.worst_difference == pytest.approx(0.01) and check.summary not in result.warnings
    assert all(traced(TwoEngines(size=size)) == result for size in (2, 7, 40))


@pytest.mark.parametrize(
    ("ratio", "words", "cell"), [(1 - 1e-6, "by less than 0.01 %", "+0.00"), (0.99993, "by at most 0.01 %", "-0.01")]
)
def test_a_difference_too_small_to_print_is_not_called_nothing_or_negative(ratio, words, cell):
    (table,) = check_tables(result := traced(TwoEngines(lambda run: completed(run.peak_drift_ratio / ratio))))
    assert words in result.engine_check.summary
    assert {row[-1] for row in table.rows} == {cell}


@pytest.mark.parametrize("size", [1, 9])
def test_the_check_starts_while_the_records_are_traced_even_if_they_all_advance_together(size):
    traced(workers := TwoEngines(size=size), count=None)
    engines = [engine for engine, _ in workers.log]
    assert engines.count(Engine.OPENSEES) == 3 and Engine.OPENSEES not in engines[-len(engines) // 5 :]


def test_fixed_levels_that_end_in_any_order_give_the_same_check():
    checks = [traced(TwoEngines(size=size), levels_g=np.arange(1, 11) / 5).engine_check for size in (1, 5, 30)]
    assert checks[0] == checks[1] == checks[2] and [run.sa_g for run in checks[0].runs] == [0.6] * 3


def test_too_few_suitable_records_are_made_up_by_the_rest():
    assert [run.record for run in traced(TwoEngines(), count=2).engine_check.runs] == ["n390", "n300"]


@pytest.mark.parametrize(
    ("reference", "verdict", "words"),
    [
        (lambda run: completed(run.peak_drift_ratio * 1.06), pb.CHECK_VERDICT_DIFFERS, "--engine opensees"),
        (lambda run: collapsed(), pb.CHECK_VERDICT_DIFFERS, "--engine opensees"),
        (lambda run: stalled(0.01), pb.CHECK_VERDICT_INCOMPLETE, "3 could not be compared"),
        (lambda run: failed(), pb.CHECK_VERDICT_INCOMPLETE, "On OpenSeesPy: The worker died."),
    ],
)
def test_a_check_that_does_not_agree_is_a_warning(reference, verdict, words):
    result = traced(TwoEngines(reference))
    assert result.engine_check.verdict == verdict
    assert words in result.engine_check.summary and result.engine_check.summary in result.warnings


def test_a_check_that_cannot_be_made_is_said_and_is_a_warning_unless_opensees_is_simply_absent():
    absent = "OpenSeesPy is not installed."
    usual, asked = (traced(TwoEngines(trouble=absent), check_runs=runs) for runs in (None, 2))
    fallen = traced(TwoEngines(), levels_g=[5])
    assert {each.engine_check.verdict for each in (usual, asked, fallen)} == {pb.CHECK_VERDICT_IMPOSSIBLE}
    assert absent in usual.engine_check.summary and usual.engine_check.summary in usual.assumptions
    assert all(each.engine_check.summary in each.warnings for each in (asked, fallen))


@pytest.mark.parametrize(
    ("fields", "repeated"),
    [({"check_runs": 0}, 0), ({"engine": "compiled"}, 0), ({"engine": "compiled", "check_runs": 1}, 1)],
)
def test_the_compiled_engine_by_name_is_checked_only_if_asked(fields, repeated):
    result = traced(workers := TwoEngines(), **fields)
    assert len(result.engine_check.runs) == [engine for engine, _ in workers.log].count(Engine.OPENSEES) == repeated
    assert result.HasField("engine_check") == bool(repeated)


def test_with_side_plates_both_engines_repeat_the_run_with_the_fitted_spring():
    result = traced(workers := TwoEngines(), count=1, frame=steel_portal(connection={"side_plate": {}}))
    own = workers.log[0][1]
    (first, ours), (second, theirs) = (run for run in workers.log if run[1] is not own)
    assert side_plates(own) and ours == theirs == own.with_fitted_springs() != own
    assert (first, second) == (Engine.COMPILED, Engine.OPENSEES)
    assert result.engine_check.fitted_springs and "fitted IMK spring" in result.engine_check.summary


def test_closing_the_stream_stops_the_check():
    class Stuck(TwoEngines):
        waiting = 0

        async def opensees_trouble(self):
            self.waiting += 1
            try:
                await asyncio.Event().wait()
            finally:
                self.waiting -= 1

    async def leave_early(workers):
        async for _ in (stream := run_ida(request(), workers)):
            if workers.waiting:
                await stream.aclose()
                return workers.waiting, workers.running

    assert asyncio.run(leave_early(Stuck())) == (0, 0)
