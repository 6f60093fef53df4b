"""There is no cluster here. The manifests are rendered and validated, and their containers' own commands, variables
and probes are run as processes, with addresses, ports and mounted paths moved onto this machine's loopback."""

import json
import os
import re
import shutil
import subprocess
import sys
import urllib.request
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

import grpc
import kubernetes_validate
import promql_parser
import psutil
import pytest
import redis
from grpc_health.v1 import health_pb2, health_pb2_grpc
from prometheus_client.parser import text_string_to_metric_families
from ruamel.yaml import YAML

import sidesway
from tests.support.certificates import certify
from tests.support.jobs import suite
from tests.support.manifests import DEPLOY, OVERLAYS, pods, render
from tests.support.portals import shaking
from tests.support.processes import ROOT, Server, clean_environment, free_port, wait_until
from tests.support.programs import program

BIN = Path(sys.executable).parent
TOKEN = "a-token-from-the-mounted-secret"
PORTS = ("50051", "50052", "9090", "8786", "8790", "6379")


class Node:
    """Stands in for the kubelet."""

    def __init__(self, folder):
        self.folder, self.ports = folder, {port: str(free_port()) for port in PORTS}
        certify(folder, "server", certify(folder, "ca"))

    def local(self, text):
        text = re.sub(r"0\.0\.0\.0|^sidesway(-dask|-redis)?$", "127.0.0.1", text)
        text = re.sub(rf"\b({'|'.join(PORTS)})\b", lambda port: self.ports[port[0]], text)
        return re.sub(r"^/(etc|mnt|tmp)\b", lambda root: f"{self.folder}{root[0]}", text)

    def mount(self, pod):
        cert, key = self.folder / "server.pem", self.folder / "server.key"
        secrets = {
            "sidesway-tokens": {"tokens": f"study: {TOKEN}"},
            "sidesway-job": {"token": TOKEN, "ca.crt": (self.folder / "ca.pem").read_text()},
            "sidesway-tls": {"tls.crt": cert.read_text(), "tls.key": key.read_text()},
        }
        volumes = {volume["name"]: volume for volume in pod.get("volumes", ())}
        for mount in pod["containers"][0].get("volumeMounts", ()):
            (folder := Path(self.local(mount["mountPath"]))).mkdir(parents=True, exist_ok=True)
            if secret := volumes[mount["name"]].get("secret"):
                for name, content in secrets[secret["secretName"]].items():
                    (folder / name).write_text(content)

    @contextmanager
    def run(self, pod):
        self.mount(pod)
        [container], variables = pod["containers"], {}

        def expand(text):
            return self.local(re.sub(r"\$\((\w+)\)", lambda name: variables[name[1]], text))

        for variable in container.get("env", ()):
            injected = "127.0.0.1" if "fieldRef" in variable.get("valueFrom", ()) else "password1"
            variables[variable["name"]] = expand(variable["value"]) if "value" in variable else injected
        name, *arguments = container["command"][0], *map(expand, container["command"][1:])
        environment = clean_environment(**variables, TMPDIR=str(self.folder), HOME=str(self.folder))
        environment["PATH"] = f"{BIN}{os.pathsep}{environment['PATH']}"
        folder = self.local(container.get("workingDir", "/tmp"))
        Path(folder).mkdir(exist_ok=True)
        # In place of the CPU limit, which would start four engines.
        arguments = [argument.replace("nthreads=4", "nthreads=1") for argument in arguments]
        environment |= {} if "SIDESWAY_DASK" in variables else {"SIDESWAY_WORKERS": "1"}
        command = [BIN / name if (BIN / name).exists() else program(name), *arguments]
        process = psutil.Popen(command, env=environment, cwd=folder, stdout=subprocess.DEVNULL)
        try:
            yield process
        finally:
            for each in [*process.children(recursive=True), process] if process.poll() is None else []:
                with suppress(psutil.NoSuchProcess):
                    each.kill()
            process.wait()

    def passes(self, probe):
        if get := probe.get("httpGet"):
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with suppress(OSError), direct.open(self.local(f"http://0.0.0.0:{get['port']}{get['path']}"), timeout=5):
                return True
            return False
        target = f"127.0.0.1:{self.ports[str(probe['grpc']['port'])]}"
        request = health_pb2.HealthCheckRequest(service=probe["grpc"].get("service", ""))
        options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]
        with grpc.insecure_channel(target, options) as channel:
            try:
                return health_pb2_grpc.HealthStub(channel).Check(request, timeout=5).status == 1
            except grpc.RpcError:
                return False


@pytest.mark.parametrize("name", OVERLAYS)
def test_the_manifests_fit_the_schemas_and_each_other(name):
    resources = render(name, "job", prefix="")
    for resource in resources:
        kubernetes_validate.validate(resource, "1.34", strict=True)
    assert "Secret" not in {resource["kind"] for resource in resources}
    templates = pods(resources, ("Deployment", "Job"))
    for template in templates.values():
        [container] = template["spec"]["containers"]
        assert template["spec"]["securityContext"]["runAsNonRoot"]
        assert container["securityContext"]["readOnlyRootFilesystem"]
        assert "memory" in container["resources"]["limits"]
    for resource in resources:
        spec = resource["spec"]
        if selector := spec.get("selector") or spec.get("podSelector"):
            wanted = selector.get("matchLabels", selector).items()
            assert any(wanted <= each["metadata"]["labels"].items() for each in templates.values()), resource
        if "scaleTargetRef" in spec:
            assert spec["scaleTargetRef"]["name"] in templates


@pytest.mark.parametrize("name", ["base", "dask"])
def test_the_pods_start_pass_their_probes_and_serve(name, tmp_path, client, frame):
    node, templates = Node(tmp_path), pods(render(name))
    [container] = templates["sidesway"]["spec"]["containers"]
    arguments = (frame("two-storey-hinges"), [shaking()])
    with ExitStack() as stack:
        running = {pod: stack.enter_context(node.run(template["spec"])) for pod, template in templates.items()}
        for probe in ("startupProbe", "readinessProbe", "livenessProbe"):
            for template in (templates[pod] for pod in ("sidesway", "sidesway-worker") if pod in templates):
                wait_until(partial(node.passes, template["spec"]["containers"][0][probe]), limit=120, pause=0.2)
        address, tls = f"127.0.0.1:{node.ports['50051']}", sidesway.Tls(ca=tmp_path / "ca.pem")
        with sidesway.connect(address, token=TOKEN, tls=tls) as remote:
            assert remote.ida(*arguments, levels_g=[0.2, 0.6]) == client.ida(*arguments, levels_g=[0.2, 0.6])
        assert all(process.poll() is None for process in running.values())
        running["sidesway"].terminate()
        wait_until(lambda: not node.passes(container["readinessProbe"]))
        assert running["sidesway"].wait(templates["sidesway"]["spec"]["terminationGracePeriodSeconds"]) == 0


@pytest.mark.parametrize("overlay", OVERLAYS)
def test_a_name_prefix_reaches_every_address(overlay):
    resources = render(overlay, "job", prefix="team-")
    services = {
        (each["metadata"]["name"], each["spec"]["ports"][0]["port"]) for each in resources if each["kind"] == "Service"
    }
    called = set()
    for template in pods(resources, ("Deployment", "Job")).values():
        [container], known = template["spec"]["containers"], {}
        for variable in [*container.get("env", ()), {"name": "", "value": " ".join(container["command"])}]:
            value = re.sub(r"\$\((\w+)\)", lambda name, known=known: known[name[1]], variable.get("value", ""))
            known[variable["name"]] = value
            called |= {(host, int(port)) for host, port in re.findall(r"([a-z][a-z-]*):(\d+)", value)}
    assert called == services and all(name.startswith("team-") for name, _ in services)


def test_the_pod_monitor_finds_the_metrics_port():
    resources = render("dask", prefix="team-", components=("pod-monitor",))
    [monitor] = [each["spec"] for each in resources if each["kind"] == "PodMonitor"]
    wanted = monitor["selector"]["matchLabels"].items()
    [pod] = [each for each in pods(resources).values() if wanted <= each["metadata"]["labels"].items()]
    [container] = pod["spec"]["containers"]
    [port] = [each for each in container["ports"] if each["name"] == monitor["podMetricsEndpoints"][0]["port"]]
    assert {"name": "SIDESWAY_METRICS_PORT", "value": str(port["containerPort"])} in container["env"]


def test_the_job_assesses_the_frames_that_are_left_and_the_replica_keeps_its_runs_in_redis(tmp_path):
    node, resources, study = Node(tmp_path), render("redis", "job", prefix=""), tmp_path / "mnt" / "study"
    for folder in ("frames", "records", "results"):
        (study / folder).mkdir(parents=True)
    for name in ("north wing", "done before"):
        shutil.copy(ROOT / "tests/frames/two-storey-hinges.yaml", study / "frames" / f"{name}.yaml")
    (study / "frames" / "broken.yaml").write_text("storeys: none")
    (study / "results" / "done before.done").touch()
    (study / "hazard.csv").write_text("sa_g,annual_rate\n0.01,0.1\n0.1,0.01\n1,0.0001\n10,0.0000001\n")
    rows = (f"{0.01 * number:.2f},{value:.6f}" for number, value in enumerate(suite(1, 200)[0].accelerations_g))
    (study / "records" / "noise.csv").write_text("\n".join(["time (s),acceleration (g)", *rows]))
    templates = pods(resources)
    with node.run(templates["sidesway-redis"]["spec"]), node.run(templates["sidesway"]["spec"]):
        wait_until(partial(node.passes, templates["sidesway"]["spec"]["containers"][0]["readinessProbe"]), pause=0.2)
        with node.run(pods(resources, ("Job",))["sidesway-assess"]["spec"]) as job:
            assert job.wait(240) == 1
        with redis.Redis("127.0.0.1", int(node.ports["6379"]), password="password1") as store:
            assert store.dbsize() > 5
    assert {each.name for each in (study / "results").iterdir()} == {
        "done before.done",
        "north wing",
        "north wing.done",
    }
    assert (study / "results" / "north wing" / "report.html").exists()


def test_the_dashboard_and_alerts_ask_for_metrics_and_labels_that_exist(tmp_path):
    panels = json.loads((DEPLOY / "monitoring" / "dashboard.json").read_text())["panels"]
    [group] = YAML(typ="safe").load(DEPLOY / "monitoring" / "alerts.yaml")["groups"]
    queries = [each["expr"] for each in (*(target for panel in panels for target in panel["targets"]), *group["rules"])]
    (tmp_path / "tokens").write_text(TOKEN)
    with Server("--workers=1", "--no-store", f"--token-file={tmp_path}/tokens") as server:
        with server.connect(token=TOKEN) as remote:
            remote.spectra(shaking(), periods_s=[1])
        assert server.wait_for("call")["caller"] == "line-1"
        samples = [each for family in text_string_to_metric_families(server.metrics_text()) for each in family.samples]
    for query in queries:
        promql_parser.parse(query.replace("$__rate_interval", "5m"))
        grouped = {label for labels in re.findall(r"by \((.*?)\)", query) for label in labels.split(", ")}
        for name, matchers in re.findall(r"(sidesway_\w+)(\{.*?\})?", query):
            wanted = dict(re.findall(r'(\w+)="(\w+)"', matchers)).items()
            labels = [sample.labels for sample in samples if sample.name == name]
            assert any(wanted <= each.items() and grouped <= set(each) for each in labels), query
