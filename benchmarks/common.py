"""What the benchmarks share: the corpora, timed runs of a command, scores and tables."""

import argparse
import functools
import gzip
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

import giati  # noqa: E402

# Folder, source language, target language, and how many training pairs to take.
TASKS = {
    "eutrans": ("eutrans", "es", "en", None),
    "multi30k-en-fr": ("multi30k", "en", "fr", None),
    "multi30k-en-de": ("multi30k", "en", "de", None),
    "multi30k-de-en": ("multi30k", "de", "en", None),
    "tanaka-ja-en": ("tanaka", "ja", "en", None),
    "tanaka-en-ja": ("tanaka", "en", "ja", None),
    "europarl-100k": ("europarl", "fr", "en", 100_000),
    "europarl": ("europarl", "fr", "en", None),
}
GIATI = (sys.executable, "-m", "giati")


def corpora() -> Path:
    if not os.environ.get("GIATI_CORPORA"):
        sys.exit("Set GIATI_CORPORA to the folder of corpora that docs/benchmarks.md describes.")
    return Path(os.environ["GIATI_CORPORA"]).resolve()


@functools.cache
def _scratch() -> tempfile.TemporaryDirectory:
    return tempfile.TemporaryDirectory(prefix="giati-benchmark-")


def scratch(name: str) -> Path:
    """A path in a folder that is removed when the benchmark ends."""
    return Path(_scratch().name) / name


def lines(path: Path, most: int | None = None) -> list[str]:
    """The first lines of a file, or of its gzipped twin."""
    with open(path, "rb") if path.exists() else gzip.open(f"{path}.gz") as file:
        return [line.decode().rstrip("\n") for line in itertools.islice(file, most)]


def write(name: str, texts: Iterable[str]) -> Path:
    with open(scratch(name), "w", encoding="utf-8") as file:
        file.writelines(text + "\n" for text in texts)
    return scratch(name)


@functools.cache
def files(task: str, part: str, pairs: int | None = None) -> tuple[Path, Path]:
    """The source and target file of a task's "train", "dev" or "test" part, cut to `pairs` if given."""
    folder, *languages, most = TASKS[task]
    most = pairs or (most if part == "train" else None)
    source, target = (
        write(f"{task}.{part}.{most}.{x}", lines(corpora() / folder / f"{part}.{x}", most)) for x in languages
    )
    return source, target


class Usage(NamedTuple):
    """Seconds of CPU and of wall time, and peak resident memory in MB."""

    cpu: float
    wall: float
    memory: float


# A child's peak memory starts from its parent's, so a small process in between starts the command.
_LAUNCHER = """
import os, sys
_, status, usage = os.wait4(os.spawnvp(os.P_NOWAIT, sys.argv[2], sys.argv[2:]), 0)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6, file=open(sys.argv[1], "w"))
sys.exit(bool(status))
"""


def measure(command: Sequence[Any], **options: Any) -> Usage:
    """Run a command to its end, with its children."""
    launch, start = [sys.executable, "-S", "-c", _LAUNCHER, scratch("usage"), *command], time.perf_counter()
    if subprocess.run(list(map(str, launch)), **{"cwd": ROOT, "stdout": subprocess.DEVNULL, **options}).returncode:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    cpu, memory = map(float, scratch("usage").read_text().split())
    return Usage(cpu, time.perf_counter() - start, memory)


def train(task: str, *flags: Any, dev: bool = False, threads: int = 1, pairs: int | None = None) -> tuple[Path, Usage]:
    """`giati train --tokenize none` on a task, to a new file."""
    handle, model = tempfile.mkstemp(".giati", dir=scratch(""))
    os.close(handle)
    source, target = files(task, "train", pairs)
    tuning = ["--dev-source", files(task, "dev")[0], "--dev-target", files(task, "dev")[1]] if dev else []
    data = ["--source", source, "--target", target, *tuning, "--tokenize", "none"]
    return Path(model), measure([*GIATI, "train", *data, "--threads", threads, "--output", model, *flags])


def decode(model: Path, task: str, part: str = "test", **options: Any) -> tuple[list[str], float]:
    """A model's translations, and the source words it reads in a CPU second on one thread, after start-up."""
    loaded, sources = giati.load(model), lines(files(task, part)[0])
    list(loaded.translate_all(sources[:50], threads=1, **options))
    start, rounds = time.process_time(), 0
    while not rounds or time.process_time() - start < 0.5:
        texts, rounds = [t.text for t in loaded.translate_all(sources, threads=1, **options)], rounds + 1
    return texts, rounds * sum(len(source.split()) for source in sources) / (time.process_time() - start)


def scores(texts: Sequence[str], task: str, *metrics: str, part: str = "test", **options: Any) -> dict[str, Any]:
    """As `giati evaluate --tokenize none`."""
    return giati.evaluate(texts, lines(files(task, part)[1]), metrics=metrics or ["bleu"], tokenize="none", **options)


def table(titles: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Print a Markdown table, each row as soon as it is measured."""

    def cell(value: Any) -> str:
        if isinstance(value, float):
            return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.2f}"
        return f"{value:,}" if isinstance(value, int) else str(value)

    for row in itertools.chain([titles, ["---"] * len(titles)], rows):
        print("| " + " | ".join(map(cell, row)) + " |", flush=True)
    print()


def print_tables(tables: dict[str, tuple[Sequence[Any], Any]], names: Sequence[str]) -> None:
    """Print the named tables, or all. Each is its titles and a function that gives its rows."""
    if unknown := set(names) - set(tables):
        sys.exit(f"There is no table {min(unknown)!r}. Choose from: {', '.join(tables)}.")
    for name in names or tables:
        table(tables[name][0], tables[name][1]())


def hansards() -> tuple[Path, Path]:
    """The alignment set: the Hansards pairs, the first 447 of which have gold links, and then Europarl-100k."""
    sides = zip(("fr", "en"), files("europarl-100k", "train"), strict=True)
    french, english = (
        write(f"hansards.{x}", lines(corpora() / "hansards" / f"text.{x}") + lines(rest)) for x, rest in sides
    )
    return french, english


def alignment_error(links: Path) -> float:
    gold = corpora() / "hansards" / "gold.first447"
    scored = write("scored.links", lines(links, 447))
    command = [*GIATI, "evaluate", "--hypothesis", scored, "--reference", gold, "--metrics", "aer", "--json"]
    return json.loads(subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout)["aer"]


def align_hansards() -> tuple[float, Usage]:
    """The error rate and the cost of `giati align` with default settings, on one thread."""
    french, english = hansards()
    links = scratch("giati.links")
    usage = measure([*GIATI, "align", "--source", french, "--target", english, "--threads", 1, "--output", links])
    return alignment_error(links), usage


def warm_up() -> None:
    """Compile the kernels, so that no measurement includes it."""
    for recipe in ("phrase", "full"):
        decode(train("eutrans", "--recipe", recipe, pairs=600)[0], "eutrans", "dev")


def run_parts(description: str | None, parts: dict[str, Callable[[], None]]) -> None:
    """Run the parts named on the command line, or all."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--only", nargs="+", choices=list(parts), default=list(parts), help="default: all")
    wanted = parser.parse_args().only
    warm_up()
    for name in wanted:
        parts[name]()
