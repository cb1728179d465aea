"""Threads, and the aligner and n-gram queries beside the peers that pip installs."""

import importlib.util
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from common import (
    GIATI,
    align_hansards,
    alignment_error,
    files,
    giati,
    hansards,
    lines,
    measure,
    run_parts,
    scratch,
    table,
    train,
    write,
)

TASK = "multi30k-en-fr"


def _decode_command(model: Path, source: Path, *flags: object) -> list:
    return [*GIATI, "decode", model, "--input", source, *flags]


def _training_rows() -> Iterator[list]:
    for recipe, task in (("full", TASK), ("phrase", TASK), ("phrase", "europarl-100k")):
        one, two = (train(task, "--recipe", recipe, dev=recipe == "full", threads=n)[1] for n in (1, 2))
        yield [f"`{recipe}`, {task}", one.wall, two.wall, one.wall / two.wall]


def training_threads() -> None:
    table(["Training, wall time", "One thread, s", "Two, s", "Ratio"], _training_rows())


def _decoding_rows() -> Iterator[list]:
    for recipe, copies in (("full", 20), ("phrase", 200)):
        model = train(TASK, "--recipe", recipe, dev=recipe == "full", threads=2)[0]
        many = write("many", lines(files(TASK, "test")[0]) * copies)
        one, two = (measure(_decode_command(model, many, "--threads", n)) for n in (1, 2))
        yield [f"`{recipe}`", one.wall, two.wall, one.wall / two.wall]


def decoding_threads() -> None:
    table(["Decoding, wall time", "One thread, s", "Two, s", "Ratio"], _decoding_rows())


def _eflomal() -> list:
    french, english = hansards()
    ahead, back = scratch("ahead.links"), scratch("back.links")
    program = Path(sys.executable).parent / "eflomal-align"
    usage = measure(
        [program, "-s", french, "-t", english, "-f", ahead, "-r", back], env=os.environ | {"OMP_NUM_THREADS": "1"}
    )
    both = (" ".join(set(a.split()) & set(b.split())) for a, b in zip(lines(ahead), lines(back), strict=True))
    return ["eflomal, intersection", alignment_error(write("eflomal.links", both)), usage.cpu, usage.memory]


def alignment() -> None:
    error, usage = align_hansards()
    rows = [["giati", error, usage.cpu, usage.memory]] + ([_eflomal()] if importlib.util.find_spec("eflomal") else [])
    table(
        ["Hansards set", "AER", "CPU, s", "Peak, MB", "Time against the last row"],
        [[*row, row[2] / rows[-1][2]] for row in rows],
    )


def queries() -> None:
    """The target 5-gram scoring whole sentences from strings, in giati's automaton and in KenLM."""
    if not importlib.util.find_spec("kenlm"):
        return
    import kenlm

    from giati.streams import get_streams

    model = giati.load(train(TASK, "--no-tune")[0])
    model.export("arpa", scratch("arpa"))
    peer, ours = kenlm.Model(str(scratch("arpa") / "target.arpa")), get_streams(model._contents)["lm"].automaton
    texts, target = lines(files(TASK, "train")[1]) * 5, model._translator.vocabularies[1]
    runs = {
        "giati": lambda: ours.score(target.encode(list(map(str.split, texts)))),
        "kenlm": lambda: list(map(peer.score, texts)),
    }
    speeds = {}
    for name, run in runs.items():
        run()
        start = time.process_time()
        run()
        speeds[name] = sum(len(text.split()) for text in texts) / (time.process_time() - start)
    table(
        ["5-gram queries", "Words/s", "Against kenlm"],
        [[name, speed, speed / speeds["kenlm"]] for name, speed in speeds.items()],
    )


if __name__ == "__main__":
    run_parts(
        __doc__,
        {
            "training-threads": training_threads,
            "decoding-threads": decoding_threads,
            "alignment": alignment,
            "queries": queries,
        },
    )
