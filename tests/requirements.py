"""What setup.cfg asks for on each system."""

import configparser
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement


class System(NamedTuple):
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
    setup = configparser.ConfigParser()
    setup.read(Path(__file__).parent.parent / "setup.cfg")
    lines = setup["options"]["install_requires"] + "\n" + setup["options.extras_require"][extra]
    environment = {"sys_platform": SYSTEMS[system].platform, "platform_machine": SYSTEMS[system].machine}
    listed = map(Requirement, filter(None, lines.splitlines()))
    return [
        f"{r.name}{''.join(f'[{e}]' for e in r.extras)}{r.specifier}"
        for r in listed
        if not r.marker or r.marker.evaluate(environment)
    ]
