import re
import subprocess

import pytest

from tests.support.portals import portal
from tests.support.processes import ROOT, Server, clean_environment
from tests.support.programs import program

FOLDER = ROOT / "clients" / "node"


def test_a_client_built_from_the_proto_files_alone(tmp_path):
    node = program("node")
    if not (FOLDER / "node_modules").is_dir():
        pytest.skip("system program npm is missing, or has not installed the example's packages")
    (tmp_path / "tokens").write_text("a-token-for-the-node-example\n")

    with Server("--workers=1", "--no-store", "--token-file", tmp_path / "tokens") as server:

        def run(token):
            environment = clean_environment(SIDESWAY_TOKEN=token, no_grpc_proxy="127.0.0.1")
            command = [node, "example.js", server.address]
            return subprocess.run(command, cwd=FOLDER, env=environment, capture_output=True, text=True, timeout=120)

        refused, ended = run("not-the-right-token-at-all"), run("a-token-for-the-node-example")
        sections = [{"elastic": {"modulus_pa": 2e11, "area_m2": 0.015, "inertia_m4": i}} for i in (2.5e-4, 3.4e-4)]
        with server.connect(token="a-token-for-the-node-example") as client:
            expected = client.stiffness(portal(*sections, bays=2, storey_heights_m=[5, 3, 3]))

    assert refused.returncode == 1 and "UNAUTHENTICATED" in refused.stderr
    assert ended.returncode == 0, ended.stderr
    stiffnesses = [float(value) for value in re.findall(r"storey \d: (\S+) N/m", ended.stdout)]
    assert stiffnesses == pytest.approx([storey.stiffness_n_per_m for storey in expected.storeys], rel=1e-5)
    assert ended.stdout.count("run: ") == 24
    assert "OUTCOME_COLLAPSED" in ended.stdout
    assert re.search(r"median LIMIT_STATE_COLLAPSE: \d", ended.stdout)
