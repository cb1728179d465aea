"""Find the kernels that real work calls and `giati compile` does not.

Usage: python -m tests.compile_check RECIPE FOLDER. It works in the folder, and writes `kernels.json` there.

A process asks the cache once for each kernel and signature. So whatever it first asks for after `giati compile` would
have had to be compiled. The check therefore works with a warm cache too.
"""

import json
import os
import sys
from pathlib import Path

from giati import cli
from giati.arrays.kernel_cache import KernelCache
from giati.training.settings import RECIPES

SAMPLE = Path(__file__).parent.parent / "data" / "sample"


def record_requests():
    """Return a list that gets the name and the signature of each kernel that the cache is asked for."""
    requests = []
    load = KernelCache.load_overload

    def record_and_load(cache, signature, context):
        requests.append((cache.name.removeprefix("giati."), str(signature)))
        return load(cache, signature, context)

    KernelCache.load_overload = record_and_load
    return requests


def run(command):
    assert cli.run(command.split()) == 0, command


def sample_pairs(part, count):
    sides = ((SAMPLE / f"{part}.{side}").read_text("utf-8").splitlines()[:count] for side in ("en", "es"))
    return list(zip(*sides, strict=True))


def write_lines(name, lines):
    Path(name).write_text("".join(f"{line}\n" for line in lines), "utf-8")


def train_and_use(recipe, pairs, flags):
    """Train on all but the last pairs, and use the model on those."""
    write_lines("train.tsv", map("\t".join, pairs[:-30]))
    write_lines("dev.tsv", map("\t".join, pairs[-30:]))
    write_lines("input.txt", [source for source, _ in pairs[-5:]] + ["zorblat"])
    is_timed = "time_budget" in RECIPES[recipe].system.allows
    flags += " --time-budget 0.01" if is_timed else " --keep-counts"
    run(f"train --recipe {recipe} --bitext train.tsv --output model {flags}")
    for decode_flags in ("", "--json --nbest 5", "--explain", "--search fast", "--search wide", "--no-recall"):
        run(f"decode model --input input.txt --output output.txt {decode_flags}")
    run("translate model input.txt --output output.txt")
    if not is_timed:
        run("update model --bitext dev.tsv --output updated")
        run("decode updated --input input.txt --output output.txt --json --no-recall")
        run("update model --bitext dev.tsv --output updated --fold")


def fill_project():
    """Draft the last strings of a catalogue."""
    pairs = sample_pairs("train", 300)
    Path("project").mkdir()
    for name, side, count in (("en", 0, 300), ("es", 1, 290)):
        strings = {f"key{number}": pair[side] for number, pair in enumerate(pairs[:count])}
        Path(f"project/{name}.json").write_text(json.dumps(strings))
    run("fill project")
    assert len(json.loads(Path("project/es.json").read_text("utf-8"))) > 290


def do_real_work(recipe):
    pairs = sample_pairs("train", 600 if recipe == "full" else 200)
    if RECIPES[recipe].system.letters:
        words = sorted({word for source, _ in pairs for word in source.lower().split() if word.isalpha()})
        train_and_use(recipe, [(word, " ".join(word.upper())) for word in words], "")
        return
    train_and_use(recipe, pairs, "")
    if "time_budget" in RECIPES[recipe].system.allows:  # These take longest, and read their corpus as `full` does.
        return
    tokenised = [tuple(side.lower().replace(".", " .") for side in pair) for pair in pairs[:200]]
    train_and_use(recipe, tokenised, "--dev-bitext dev.tsv --tokenize none")
    if recipe == "full":
        fill_project()


def main(recipe, folder):
    os.chdir(folder)
    requests = record_requests()
    run(f"compile {recipe}")
    count = len(requests)
    do_real_work(recipe)
    Path("kernels.json").write_text(json.dumps({"compiled": requests[:count], "missed": requests[count:]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
