"""Real servers, Redis and Dask on loopback, for tests and benchmarks."""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

import grpc
import psutil
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from prometheus_client.parser import text_string_to_metric_families

import sidesway

ROOT = Path(__file__).parents[2]


def wait_until(condition, limit=60.0, pause=0.02):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + limit
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still false after {limit} s"
        time.sleep(pause)
    return value


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def engines_under(pid):
    found = []
    for child in psutil.Process(pid).children(recursive=True):
        with suppress(psutil.Error):
            if "sidesway_server.workers.child" in child.cmdline():
                found.append(child)
    return found


def health(address, service=""):
    with grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel:
        answer = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest(service=service), 30)
    return answer.ServingStatus.Name(answer.status)


def clean_environment(**extra):
    kept = (name for name in os.environ if not name.startswith("SIDESWAY_") or name == "SIDESWAY_ENGINE_CACHE")
    return {name: os.environ[name] for name in kept} | extra


def _end(process):
    """Kills a process that we started, with whatever it started."""
    with suppress(psutil.NoSuchProcess):
        children = psutil.Process(process.pid).children(recursive=True) if process.poll() is None else []
        process.kill()
        for child in children:
            with suppress(psutil.NoSuchProcess):
                child.kill()
    process.wait()


class Server:
    """`python -m sidesway_server` on free ports, with its log and metrics at hand."""

    def __init__(self, *arguments, ready=True, prefix=(), **environment):
        command = [*prefix, sys.executable, "-m", "sidesway_server", "--port=0", "--metrics-port=0"]
        self.lines = []
        self.process = subprocess.Popen(
            [*command, *map(str, arguments)], stderr=subprocess.PIPE, text=True, env=clean_environment(**environment)
        )
        self._reader = threading.Thread(target=lambda: self.lines.extend(self.process.stderr), daemon=True)
        self._reader.start()
        try:
            self.ports = self.wait_for("listening")
            if ready:
                self.wait_for("ready")
        except BaseException:
            self.close()
            raise
        self.port = self.ports["port"]
        self.address = f"127.0.0.1:{self.port}"

    def log(self, event=None):
        entries = [json.loads(line) for line in list(self.lines) if line.startswith("{")]
        return [entry for entry in entries if event in (None, entry["event"])]

    def wait_for(self, event, **details):
        def seen():
            alive = self._reader.is_alive()
            found = [entry for entry in self.log(event) if details.items() <= entry.items()]
            assert found or alive, "".join(self.lines)
            return found

        return wait_until(seen)[-1]

    def connect(self, **options):
        return sidesway.connect(self.address, **options)

    def metrics_text(self):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"http://127.0.0.1:{self.ports['metrics_port']}/metrics", timeout=30) as page:
            return page.read().decode()

    def metric(self, name, **labels):
        """The sum of the samples of `sidesway_NAME` that have these labels."""
        samples = [each for family in text_string_to_metric_families(self.metrics_text()) for each in family.samples]
        named = [sample for sample in samples if sample.name == f"sidesway_{name}"]
        assert named, f"there is no metric {name}"
        return sum(sample.value for sample in named if labels.items() <= sample.labels.items())

    def engines(self):
        return engines_under(self.process.pid)

    def close(self):
        _end(self.process)
        self._reader.join(10)
        self.process.stderr.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


def _accepts(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def redis_server(*arguments, port=None):
    """Yields the port and the process."""
    if not shutil.which("redis-server"):
        pytest.skip("system program redis-server is missing")
    port = port or free_port()
    with tempfile.TemporaryDirectory() as folder:
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", folder]
        process = subprocess.Popen([*command, *arguments], stdout=subprocess.DEVNULL)
        try:
            wait_until(lambda: _accepts(port))
            yield port, process
        finally:
            _end(process)


class Cluster:
    """The stock `dask scheduler`, and stock `dask worker` commands of one thread each, with the image's settings."""

    def __init__(self, workers):
        self._folder = tempfile.TemporaryDirectory()
        self._started = []
        self._port = free_port()
        self.address = f"tcp://127.0.0.1:{self._port}"
        self.start_scheduler()
        self.workers = []
        for _ in range(workers):
            self.add_worker()

    def start_scheduler(self):
        self.scheduler = self._dask("scheduler", "--port", str(self._port))

    def add_worker(self, *arguments, **environment):
        self.workers.append(self._dask("worker", self.address, "--nthreads", "1", *arguments, **environment))
        return self.workers[-1]

    def kill(self, process):
        _end(process)

    def _dask(self, *arguments, **environment):
        # Even without a dashboard each has an HTTP port, on every interface unless it is told otherwise.
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        settings = {"DASK_TEMPORARY_DIRECTORY": self._folder.name, "DASK_CONFIG": str(ROOT / "deploy" / "dask.yaml")}
        with (Path(self._folder.name) / "log").open("a") as log:
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *local],
                stderr=log,
                cwd=self._folder.name,
                env=clean_environment(**settings, **environment),
            )
        self._started.append(process)
        return process

    def log(self):
        return (Path(self._folder.name) / "log").read_text()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self._started:
            _end(process)
        self._folder.cleanup()
