from sidesway.cli import progress
from sidesway.v1.ida_pb2 import IdaCurve, IdaRun, IdaStart, RunIdaResponse


def test_time_left_allows_for_the_runs_that_a_finished_record_did_not_need(monkeypatch, capsys):
    now = [0.0]
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])
    with progress.following("IDA") as on_event:
        on_event(RunIdaResponse(start=IdaStart(records=2, runs=24)))
        for _ in range(6):
            now[0] += 1
            on_event(RunIdaResponse(run=IdaRun()))
        now[0] = 11
        on_event(RunIdaResponse(curve=IdaCurve(runs=[IdaRun()] * 6)))
    assert capsys.readouterr().err == "IDA: 6 of about 18 runs, 24 s left\n"


def test_time_left_leaves_out_the_wait_for_the_first_run(monkeypatch, capsys):
    now = [0.0]
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])
    with progress.following("IDA") as on_event:
        on_event(RunIdaResponse(start=IdaStart(records=2, runs=24)))
        for now[0] in range(100, 111):
            on_event(RunIdaResponse(run=IdaRun()))
    assert capsys.readouterr().err == "IDA: 1 of about 24 runs\nIDA: 11 of about 24 runs, 13 s left\n"
