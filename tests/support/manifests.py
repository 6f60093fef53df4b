"""The Kubernetes manifests, as Kustomize renders them."""

import json
import os
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

from ruamel.yaml import YAML

from tests.support.processes import ROOT
from tests.support.programs import program

DEPLOY = ROOT / "deploy"
OVERLAYS = ("base", "redis", "dask")


def kubectl(*arguments, **options):
    """It is given no configuration, so it can reach no cluster of the developer's."""
    environment = os.environ | {"KUBECONFIG": os.devnull, "NO_PROXY": "*"}
    command = [program("kubectl"), *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120, **options)


@cache
def render_text(*folders, prefix="", components=()):
    """What a user's own kustomization makes of these folders."""
    with tempfile.TemporaryDirectory() as own:
        shutil.copytree(DEPLOY / "kubernetes", own, dirs_exist_ok=True)
        parts = {"resources": folders, "namePrefix": prefix, "components": [f"components/{c}" for c in components]}
        (Path(own) / "kustomization.yaml").write_text(json.dumps(parts))
        rendered = kubectl("kustomize", own)
    assert not rendered.returncode and not rendered.stderr, rendered.stderr
    return rendered.stdout


def render(*folders, **options):
    return list(YAML(typ="safe").load_all(render_text(*folders, **options)))


def pods(resources, kinds=("Deployment",)):
    return {each["metadata"]["name"]: each["spec"]["template"] for each in resources if each["kind"] in kinds}
