"""The packages that setup.cfg asks for on each system, for the tests and for `.ci/wheels`."""

import configparser
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement


class System(NamedTuple):
    """A system as markers see it, by `sys.platform` and `platform.machine()`, and the tags of its wheels."""

    platform: str
    machine: str
    tags: tuple[str, ...]


def _linux(machine):
    return System("linux", machine, tuple(f"manylinux{age}_{machine}" for age in ("_2_28", "_2_27", "_2_26", "2014")))


SYSTEMS = {
    "Linux, x86-64": _linux("x86_64"),
    "Linux, Arm": _linux("aarch64"),
    "macOS, Apple silicon": System("darwin", "arm64", ("macosx_14_0_arm64",)),
    "macOS, Intel": System("darwin", "x86_64", ("macosx_14_0_x86_64",)),
    "Windows, x86-64": System("win32", "AMD64", ("win_amd64",)),
    "Windows, Arm": System("win32", "ARM64", ("win_arm64",)),
}


def requirements_on(system, extra):
    """Return what installing giati with an `extra` needs on one of the `SYSTEMS`, as in "numba>=0.60"."""
    setup = configparser.ConfigParser()
    setup.read(Path(__file__).parent.parent / "setup.cfg")
    lines = setup["options"]["install_requires"] + "\n" + setup["options.extras_require"][extra]
    environment = {"sys_platform": SYSTEMS[system].platform, "platform_machine": SYSTEMS[system].machine}
    needed = []
    for line in filter(None, lines.splitlines()):
        requirement = Requirement(line)
        if not requirement.marker or requirement.marker.evaluate(environment):
            extras = "".join(f"[{name}]" for name in requirement.extras)
            needed.append(f"{requirement.name}{extras}{requirement.specifier}")
    return needed
