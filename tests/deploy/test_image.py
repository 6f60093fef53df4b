"""The image is not built here. Its Dockerfile and its lock are read."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.manifests import DEPLOY
from tests.support.processes import ROOT


def test_the_dockerfile_is_clean_and_drops_root():
    subprocess.run([Path(sys.executable).parent / "hadolint", DEPLOY / "Dockerfile"], check=True)
    text = (DEPLOY / "Dockerfile").read_text()
    assert re.search(r"^USER [1-9]", text.rpartition("\nFROM ")[2], re.MULTILINE)
    copied = [path for line in re.findall(r"^COPY (?!--)(.*) \S+$", text, re.MULTILINE) for path in line.split()]
    admitted = (ROOT / ".dockerignore").read_text().split()
    assert copied and all((ROOT / path).exists() and f"!{path}" in admitted for path in copied)


def test_the_image_s_base_is_pinned_and_its_lock_meets_the_project_s_needs():
    assert re.fullmatch(
        r"\S+@sha256:[0-9a-f]{64}", re.findall(r"^FROM (\S+)", (DEPLOY / "Dockerfile").read_text(), re.M)[0]
    )
    lock, described = (
        (DEPLOY / "requirements.txt").read_text(),
        tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8")),
    )
    pins = dict(re.findall(r"^([\w-]+)==(\S+) \\\n +--hash=sha256:", lock, re.MULTILINE))
    assert len(pins) == len(re.findall(r"^[^ #]", lock, re.MULTILINE)) and "://" not in lock
    project, extras = described["project"], described["project"]["optional-dependencies"]
    needs = [*project["dependencies"], *extras["dask"], *extras["redis"], *described["build-system"]["requires"]]
    for need in map(Requirement, needs):
        version = pins.get(canonicalize_name(need.name))
        assert version and version in need.specifier, f"{need} is not locked: run `make lock`"
