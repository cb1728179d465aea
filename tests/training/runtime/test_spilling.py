"""Training within a bound on memory gives the usual model, and leaves no scratch files."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import giati

ROOT = Path(__file__).parents[3]
SAMPLE = ["--source", ROOT / "data/sample/train.es", "--target", ROOT / "data/sample/train.en"]


def test_a_memory_bound_spills_to_disk_and_cleans_up(sample, plain_run, file_bytes, monkeypatch):
    scratch_files = []
    real_mkstemp = tempfile.mkstemp

    def recording_mkstemp(**options):
        handle, path = real_mkstemp(**options)
        scratch_files.append(Path(path))
        return handle, path

    monkeypatch.setattr(tempfile, "mkstemp", recording_mkstemp)
    assert file_bytes(giati.train(sample["train"], tune=False, threads=2, memory="1M")) == plain_run
    assert len(scratch_files) > 10
    assert not scratch_files[0].parent.exists()


def test_ctrl_c_leaves_no_files(tmp_path):
    scratch = tmp_path / "tmp"
    scratch.mkdir()
    command = [sys.executable, "-m", "giati", "train", *SAMPLE, "--memory", "1M", "--output", tmp_path / "model"]
    process = subprocess.Popen(
        command,
        cwd=ROOT,
        env=os.environ | {"TMPDIR": str(scratch)},
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while process.poll() is None and not any(files for _, _, files in os.walk(scratch)):
        time.sleep(0.005)
    process.send_signal(signal.SIGINT)
    _, errors = process.communicate(timeout=60)
    assert b"Traceback" not in errors
    assert process.returncode == 130
    assert list(tmp_path.rglob("*")) == [scratch]
