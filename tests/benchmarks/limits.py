"""A server with default limits and capped memory: the largest requests, a full queue, and a burst that expires."""

import multiprocessing
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache

import grpc
import numpy as np
import psutil

from sidesway.v1.history_pb2 import OUTCOME_FAILED, RunTimeHistoryResponse
from sidesway_server.service.rpcs import RPCS
from sidesway_server.service.settings import MIB, Settings
from tests.benchmarks.timing import timed
from tests.support.heavy_calls import channel_to, heavy_requests, long_study, start
from tests.support.jobs import frame_of, records_of, small_frame
from tests.support.processes import Server, health, wait_until

# The manual's rule for the server process. The cap is on data, of which a part is reserved and never resident.
RULE_BYTES = (350 + 3 * Settings().max_queue_mib) * MIB
CAP_BYTES = RULE_BYTES + 512 * MIB
TIME_LIMIT_S, DRAIN_S = 20, 2


def packed(name, **fields):
    [rpc] = [rpc for rpc in RPCS if rpc.name == name]
    return name, rpc.request_type(**fields).SerializeToString()


def edges():
    """For each limit, what makes its largest request when given 0, and the next size up when given 1."""

    def spectra(records, periods=1):
        return packed("ComputeSpectra", records=records, periods_s=np.geomspace(0.1, 3, periods))

    def history(record, **fields):
        return packed("RunTimeHistory", frame=small_frame(), record=record, settings={"time_step_s": 1e-4}, **fields)

    def study(more):
        ida = long_study(1000 + more, 100)
        return packed("RunPsda", ida=ida, hazard={"power_law": {"k": 1e-4, "t": -2}}, drift_ratios=[0.01])

    def levels(more):
        return packed("RunIda", frame=small_frame(), records=records_of(10), levels_g=np.linspace(0.1, 1, 100 + more))

    def messages(more):
        return "ComputeSpectra", b"\x0a\x00" * (15 * MIB if more else 499_999)

    return {
        "200 storeys and 50 bays": lambda more: packed("AnalyzeModes", frame=frame_of(200 + more, 50)),
        "1,000 records": lambda more: spectra(records_of(*[10] * (1000 + more))),
        "500,000 points, 1,000 periods": lambda more: spectra(records_of(500_000 + more), 1000),
        "15,000,000 points": lambda more: spectra(records_of(*[500_000] * 30, *[2] * more)),
        "100 runs a record": levels,
        "a PSDA of 100,000 runs": study,
        "5,000,000 steps": lambda more: history(*records_of(100_002 if more else 96_000)),
        "128 MiB of histories": lambda more: history(*records_of(40_000 if more else 36_000), histories=True),
        "500,000 messages": messages,
    }


def ending(channel, name, content, timeout=300):
    """The status of a call that is read to its end."""
    call = start(channel, name, content, timeout)
    with suppress(grpc.RpcError):
        for response in call:
            if (
                name == "RunTimeHistory"
                and RunTimeHistoryResponse.FromString(response).result.outcome == OUTCOME_FAILED
            ):
                return "failed run"
    return call.code().name


@cache
def prober():
    """A process of its own, as the kubelet is. On our connection a check would wait behind our own large messages."""
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


@contextmanager
def watching(server):
    """Yields the server's greatest memory and slowest health check, which are final once the block ends."""
    worst, done, process = {"MiB": 0, "health": 0.0}, threading.Event(), psutil.Process(server.process.pid)

    def watch():
        while not done.wait(0.05):
            worst["health"] = max(worst["health"], prober().submit(timed, health, server.address).result()[1])
            worst["MiB"] = max(worst["MiB"], process.memory_info().rss // MIB)

    prober().submit(health, server.address).result()
    with ThreadPoolExecutor(1) as thread:
        watcher = thread.submit(watch)
        try:
            yield worst
        finally:
            done.set()
        watcher.result()


def largest_requests(server, channel):
    print(f"{'limit':32}{'largest request':28}{'next size up':28}server MiB  slowest health")
    for limit, request in edges().items():
        requests = [request(0), request(1)]
        with watching(server) as worst:
            ends = ["{} {:.2f} s".format(*timed(ending, channel, *each)) for each in requests]
        print(f"{limit:32}{ends[0]:28}{ends[1]:28}{worst['MiB']:10}{worst['health']:14.2f} s", flush=True)


def full_queues(server, channel):
    long_runs = {"frame": small_frame(), "records": records_of(*[500_000] * 8), "levels_g": [0.01]}
    floods = {"records": packed("RunIda", **long_runs), "frames": packed("AnalyzeModes", frame=frame_of(200, 50))}
    for kind, request in floods.items():
        with watching(server) as worst, ThreadPoolExecutor(40) as threads:
            ends = list(threads.map(lambda each: ending(channel, *each, 40), [request] * 40))
        print(
            f"40 calls with large {kind}: {ends.count('RESOURCE_EXHAUSTED')} turned away, {worst['MiB']} MiB of the "
            f"rule's {RULE_BYTES // MIB}, slowest health {worst['health']:.2f} s",
            flush=True,
        )


def burst(server, channel):
    small, heavy = packed("AnalyzeModes", frame=small_frame()), list(heavy_requests().items())
    wait_until(lambda: not server.metric("calls_in_progress"))
    usual = min(timed(ending, channel, *small)[1] for _ in range(3))
    with watching(server) as worst, ThreadPoolExecutor(6 * len(heavy)) as threads:
        list(threads.map(lambda each: ending(channel, *each, 3), 6 * heavy))
        code, after = timed(ending, channel, *small)
    print(f"after six heavy calls of every RPC expire, a small call is {code} in {after:.2f} s ({usual:.3f} s if idle)")
    print(f"slowest health meanwhile: {worst['health']:.2f} s")
    calls = [start(channel, *each, 600) for each in 2 * heavy]
    time.sleep(3)
    server.process.terminate()
    print(f"SIGTERM amid {len(calls)} calls, with {DRAIN_S} s to drain: {timed(server.process.wait, 60)[1]:.2f} s")


def main():
    options = ("--workers=1", "--no-store", f"--run-time-limit-s={TIME_LIMIT_S}", f"--drain-s={DRAIN_S}")
    with Server(*options) as server, channel_to(server) as channel:
        psutil.Process(server.process.pid).rlimit(psutil.RLIMIT_DATA, (CAP_BYTES, CAP_BYTES))
        for part in (largest_requests, full_queues, burst):
            part(server, channel)
        print("errors:", *{entry["error"] for entry in server.log("call") if entry["code"] == "INTERNAL"}, sep="\n  ")


if __name__ == "__main__":
    main()
