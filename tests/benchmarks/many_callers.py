"""Fifty callers for a minute, and a stiffness call during an IDA that holds every worker."""

import asyncio
import random
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from statistics import median

import numpy as np
import psutil

import sidesway
from tests.benchmarks.hinge_frame import FRAME, records_spread_over_the_set
from tests.benchmarks.timing import timed
from tests.support.jobs import small_frame, suite
from tests.support.processes import Cluster, Server, wait_until

CALLS = {
    "modes": lambda client: client.modes(small_frame()),
    "stiffness": lambda client: client.stiffness(small_frame()),
    "spectra": lambda client: client.spectra(suite(2, 4000), periods_s=[0.2, 1.0]),
    "history": lambda client: client.history(small_frame(), suite(1)[0], scale=3, histories=True),
    "ida": lambda client: client.ida(small_frame(), suite(2), levels_g=[0.2, 0.8]),
}


async def crowd(server, callers, seconds):
    """Each caller has its own connection. Counts answers by whether they are those of a quiet server."""
    async with sidesway.connect_async(server.address) as client:
        expected = {name: await call(client) for name, call in CALLS.items()}
    counts, memory, end = Counter(), [], time.monotonic() + seconds

    async def caller(seed):
        choose = random.Random(seed).choice
        async with sidesway.connect_async(server.address) as client:
            while time.monotonic() < end:
                name = choose(list(CALLS))
                try:
                    counts["right" if await CALLS[name](client) == expected[name] else "wrong"] += 1
                except sidesway.SideswayError:
                    counts["lost"] += 1

    async def watch():
        while time.monotonic() < end:
            memory.append(psutil.Process(server.process.pid).memory_info().rss / 1e6)
            await asyncio.sleep(0.25)

    await asyncio.gather(watch(), *map(caller, range(callers)))
    return counts, memory


def waits(server, probes):
    """What each stiffness call takes more than on an idle server, the mean run, and the time to free the workers."""
    frame, records, pause = sidesway.load_frame(FRAME), records_spread_over_the_set(44), random.Random(0).uniform
    with ThreadPoolExecutor(1) as thread, server.connect() as client:
        idle = median(timed(client.stiffness, frame)[1] for _ in range(9))
        ida = thread.submit(client.ida, frame, records, levels_g=np.linspace(0.1, 1, 50))
        wait_until(lambda: server.metric("runs_total") >= 2)
        extra = []
        for _ in range(probes):
            time.sleep(pause(0.1, 0.4))
            extra.append(timed(client.stiffness, frame)[1] - idle)
        assert not ida.done()
        run = server.metric("run_seconds_total") / server.metric("runs_total")
        client.close()
        return extra, run, timed(wait_until, lambda: server.metric("busy_workers") == 0)[1]


def report_waits(server, probes, *, is_local):
    place = "two local workers" if is_local else "two Dask workers"
    extra, run, freeing = waits(server, probes)
    print(
        f"| A stiffness call's wait during an IDA, {place}, in mean runs of {run:.2f} s: median, longest of {probes} "
        f"| {median(extra) / run:.2f}, {max(extra) / run:.2f} | one run |"
    )
    if is_local:
        print(f"| Freeing the workers when the IDA's caller leaves | {freeing:.2f} s | 1 s |")


def main(callers=50, seconds=60, probes=40):
    print("| Figure | Measured | Target |\n|---|---|---|")
    with Server("--workers=2", "--no-store") as server:
        counts, memory = asyncio.run(crowd(server, callers, seconds))
        unsuccessful = server.metric("calls_total") - server.metric("calls_total", code="OK")
    quarter = len(memory) // 4
    early, late = median(memory[quarter : 2 * quarter]), median(memory[-quarter:])
    print(
        f"| {callers} callers for {seconds} s: calls right, wrong, lost, tried again "
        f"| {counts['right']:,}, {counts['wrong']}, {counts['lost']}, {unsuccessful:.0f} | none lost |"
    )
    print(f"| The server's memory, second quarter and last | {early:.0f} MB, {late:.0f} MB | flat |")
    with Server("--workers=2", "--no-store") as server:
        report_waits(server, probes, is_local=True)
    with Cluster(2) as cluster, Server(f"--dask={cluster.address}", "--no-store") as server:
        server.wait_for("ready", workers=2)
        report_waits(server, probes, is_local=False)
    assert counts.keys() == {"right"}


if __name__ == "__main__":
    main()
