"""Running giati in another process, for tests of signals, pipes, forks and caches."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent

# A module with a kernel and a part, which each test compiles in a process of its own.
KERNEL_MODULE = """
from giati.arrays.jit import inline, kernel
@inline
def _double(n):
    return 2 * n
@kernel
def step(n):
    return _double(n) + 1
"""


def run_python(script, folder, **variables):
    """Run a script in `folder`, which also takes its temporary files, with more environment `variables`."""
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1", "TMPDIR": str(folder)}
    return subprocess.run(
        [sys.executable, "-c", script],
        cwd=folder,
        env=environment | variables,
        capture_output=True,
        text=True,
        timeout=300,
    )


def start_giati(*arguments, **variables):
    """Start the command line with pipes for all three streams, and with more environment `variables`."""
    return subprocess.Popen(
        [sys.executable, "-m", "giati", *map(str, arguments)],
        cwd=ROOT,
        env=os.environ | variables,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    )
