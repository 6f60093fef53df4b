"""Every overlay is applied to a real Kubernetes API server on loopback. It has no node, so no pod runs."""

import json
import secrets
import shutil
import subprocess
from contextlib import ExitStack

import pytest

from tests.support.certificates import certify
from tests.support.manifests import OVERLAYS, kubectl, pods, render, render_text
from tests.support.processes import free_port, wait_until


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """Runs kubectl against the API server."""
    if not (shutil.which("etcd") and shutil.which("kube-apiserver")):
        pytest.skip("etcd and kube-apiserver are missing: .ci/run installs them where micromamba is present")
    folder, token, port = tmp_path_factory.mktemp("cluster"), secrets.token_hex(16), free_port()
    certify(folder, "api", certify(folder, "ca"))
    (folder / "tokens.csv").write_text(f"{token},admin,1,system:masters\n")
    clients, peers, api = *(f"http://127.0.0.1:{free_port()}" for _ in range(2)), f"https://127.0.0.1:{port}"
    etcd = (
        f"etcd --data-dir=etcd --unsafe-no-fsync --listen-client-urls={clients} --advertise-client-urls={clients} "
        f"--listen-peer-urls={peers} --initial-advertise-peer-urls={peers} --initial-cluster=default={peers}"
    )
    api_server = (
        f"kube-apiserver --etcd-servers={clients} --bind-address=127.0.0.1 --advertise-address=127.0.0.1 "
        f"--secure-port={port} --endpoint-reconciler-type=none --tls-cert-file=api.pem --tls-private-key-file=api.key "
        "--token-auth-file=tokens.csv --authorization-mode=RBAC --service-account-key-file=api.pem "
        f"--service-account-signing-key-file=api.key --service-account-issuer={api} "
        # No controller is there to make each namespace its service account.
        "--disable-admission-plugins=ServiceAccount"
    )

    def call(*arguments, **options):
        access = (f"--server={api}", f"--certificate-authority={folder}/ca.pem", f"--token={token}")
        return kubectl(*arguments, *access, f"--cache-dir={folder}/cache", **options)

    def is_ready():
        assert all(process.poll() is None for process in processes), (folder / "log").read_text()[-3000:]
        return call("get", "--raw=/readyz").returncode == 0

    with ExitStack() as stack, (folder / "log").open("w") as log:
        processes = []
        for command in (etcd, api_server):
            processes.append(stack.enter_context(subprocess.Popen(command.split(), cwd=folder, stderr=log)))
            stack.callback(processes[-1].kill)
        wait_until(is_ready, limit=120, pause=1.0)
        yield call


def apply(cluster, namespace, text):
    labels = {f"pod-security.kubernetes.io/{mode}": "restricted" for mode in ("enforce", "warn")}
    own = {"apiVersion": "v1", "kind": "Namespace", "metadata": {"name": namespace, "labels": labels}}
    everything = f"---\n{json.dumps(own)}\n---\n{text}"
    return cluster("apply", "--server-side", "--validate=strict", "-n", namespace, "-f", "-", input=everything)


def as_pods(templates):
    """Pod security only warns of a Deployment or a Job. It refuses their pods."""
    made = [
        {"apiVersion": "v1", "kind": "Pod", "metadata": {"name": n}, "spec": t["spec"]} for n, t in templates.items()
    ]
    return "".join(f"\n---\n{json.dumps(pod)}" for pod in made)


@pytest.mark.parametrize("prefix", ["", "team-"])
@pytest.mark.parametrize("overlay", OVERLAYS)
def test_an_overlay_and_the_job_apply_under_restricted_pod_security(cluster, overlay, prefix):
    resources = render(overlay, "job", prefix=prefix)
    templates = pods(resources, ("Deployment", "Job"))
    applied = apply(cluster, prefix + overlay, render_text(overlay, "job", prefix=prefix) + as_pods(templates))
    assert (applied.returncode, applied.stderr) == (0, "")
    assert applied.stdout.count(f"/{prefix}sidesway") == len(resources) + len(templates)


def test_that_level_refuses_a_pod_that_may_be_root(cluster):
    templates = pods(render("base"))
    del templates["sidesway"]["spec"]["securityContext"]["runAsNonRoot"]
    assert 'violates PodSecurity "restricted' in apply(cluster, "careless", as_pods(templates)).stderr
