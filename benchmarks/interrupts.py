"""Stops `giati train` by Ctrl-C or SIGTERM, again and again, and counts the runs that do not end cleanly.

Run it while something else keeps the cores busy.
"""

import argparse
import os
import random
import signal
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path

from common import GIATI, ROOT, table

SAMPLE = ROOT / "data" / "sample"


def outcome(number: signal.Signals, delay: float, checkout: Path) -> str:
    """The signal comes `delay` seconds after the first temporary file or folder appears."""
    with tempfile.TemporaryDirectory() as folder:
        data = ["--source", SAMPLE / "train.es", "--target", SAMPLE / "train.en", "--memory", "1M"]
        process = subprocess.Popen(
            [*GIATI, "train", *data, "--output", Path(folder, "model")],
            cwd=checkout,
            env=os.environ | {"TMPDIR": folder, "PYTHONPATH": str(checkout)},
            stderr=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        while process.poll() is None and not os.listdir(folder):
            time.sleep(0.001)
        time.sleep(delay)
        process.send_signal(number)
        errors = process.communicate()[1]
        if process.returncode != 130:
            return f"exit status {process.returncode}"
        return "traceback" if b"Traceback" in errors else "files left" if os.listdir(folder) else "clean"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--checkout", type=Path, default=ROOT, help="another version's, to compare with")
    args, draw = parser.parse_args(), random.Random(1)
    signals = [(signal.SIGINT, signal.SIGTERM)[run % 4 == 3] for run in range(args.runs)]
    counts = Counter((number.name, outcome(number, draw.random() ** 3, args.checkout)) for number in signals)
    table(["Signal", "Outcome", "Runs"], [[*key, count] for key, count in sorted(counts.items())])


if __name__ == "__main__":
    main()
