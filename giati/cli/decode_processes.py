"""Translating a large file in several processes, for `giati decode`.

Threads share the search, but only one of them can run Python at a time, and on raw text that is half of the work. So
for a large file, each thread hands its pieces to a *worker*: a process that has loaded the same model. Run as a script,
this module is such a worker. It reads pickled tasks on standard input, and ends when that is closed.
"""

import contextlib
import gc
import logging
import os
import pickle
import queue
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

from .decode_input import InputPiece
from .decode_task import DecodeTask, PieceResult

_log = logging.getLogger("giati")

# A worker takes half a second to start, so there is one only for so many bytes of input.
_BYTES_A_WORKER = 200_000
# Each has its own copy of the model's words, and of the libraries, so there are never more than this many.
_MAX_WORKERS = 16


def worker_count(input_path: str, model_path: str, threads: int) -> int:
    """Return how many workers are worth starting, which may be none."""
    if not os.path.isfile(input_path) or not os.path.isfile(model_path):
        return 0
    count = min(threads, os.path.getsize(input_path) // _BYTES_A_WORKER, _MAX_WORKERS)
    return count if count > 1 else 0


class Workers:
    """Some workers. A piece for which none is free, or whose worker has died, is translated in this process."""

    def __init__(self, processes: list[subprocess.Popen]) -> None:
        self._free = queue.SimpleQueue[Any]()
        for process in processes:
            self._free.put(process)

    def run(self, task: DecodeTask, model: Any, piece: InputPiece) -> PieceResult:
        """Do as `task.run`, from any thread."""
        try:
            process = self._free.get_nowait()
        except queue.Empty:
            return task.run(model, piece)
        try:
            pickle.dump((task, piece), process.stdin)
            process.stdin.flush()
            result = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.PickleError):
            _log.debug("a worker process has ended, so its lines are translated here")
            return task.run(model, piece)  # If the piece itself is at fault, this raises the error.
        self._free.put(process)
        return result


@contextlib.contextmanager
def start_workers(model_path: str, count: int) -> Iterator[Workers]:
    """Start workers that load a model, without waiting for them, and end them after the block."""
    # They must import what this process does, and nothing from the current folder, which -P prevents.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-P", "-m", __name__, os.path.realpath(model_path)]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    processes = []
    try:
        with contextlib.suppress(OSError):  # The system may allow no more processes.
            for _ in range(count):
                processes.append(subprocess.Popen(command, env=environment, **pipes))
        yield Workers(processes)
    finally:
        for process in processes:
            process.kill()
            process.wait()


def _work(model_path: str) -> None:
    """Load the model, and answer tasks until reading the next one fails."""
    from ..model import load

    answers = sys.stdout.buffer
    sys.stdout = sys.stderr  # Nothing else may get between the answers.
    model = load(model_path)
    gc.freeze()  # The model lives to the end, so the collector need not look at it again.
    while True:
        task, piece = pickle.load(sys.stdin.buffer)
        pickle.dump(task.run(model, piece), answers)
        answers.flush()


if __name__ == "__main__":
    _work(sys.argv[1])
