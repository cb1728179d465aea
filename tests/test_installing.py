"""No system is asked for a package that has no wheel there. `.ci/wheels` checks that against the index."""

import platform
import sys

import pytest
from requirements import SYSTEMS, requirements_on

from giati.errors import missing_extra


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("extra, package", [("wfst", "pynini"), ("neural", "torch"), ("serve", "fastapi")])
def test_a_missing_extra_names_pip_only_where_pip_installs_it(system, extra, package, monkeypatch):
    is_installed = any(name.startswith(package) for name in requirements_on(system, "all"))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", SYSTEMS[system].platform)
        patch.setattr(platform, "machine", lambda: SYSTEMS[system].machine)
        message = str(missing_extra(extra, "This"))
    assert ("In giati's folder, run: pip install" in message) == is_installed


def systems_that_get(requirement):
    return [system for system in SYSTEMS if requirement in requirements_on(system, "all")]


def test_what_has_no_wheel_is_left_out():
    assert systems_that_get("pynini>=2.1.6") == ["Linux, x86-64"]
    assert systems_that_get("numba<0.63") == ["macOS, Intel"]
    assert set(SYSTEMS) - set(systems_that_get("torch>=2.13")) == {"macOS, Intel", "Windows, Arm"}
