"""The two distributions are described in two files, which must agree."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]


def project(folder):
    return tomllib.loads((ROOT / folder / "pyproject.toml").read_text("utf-8"))["project"]


def test_the_whole_distribution_holds_all_that_the_client_does():
    whole, client = project("."), project("clients/python")
    assert set(client["dependencies"]) < set(whole["dependencies"])
    assert client["optional-dependencies"].items() <= whole["optional-dependencies"].items()
    for key in ("version", "requires-python", "license", "scripts"):
        assert client[key] == whole[key]


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [("linux", "x86_64", True), ("win32", "AMD64", True), ("darwin", "arm64", True), ("linux", "aarch64", False)],
)
def test_openseespy_is_required_only_where_it_has_a_wheel(system, machine, has_wheel):
    [wanted] = [each for each in map(Requirement, project(".")["dependencies"]) if each.name == "openseespy"]
    assert wanted.marker.evaluate({"sys_platform": system, "platform_machine": machine}) == has_wheel
