"""Model sizes and decoding speed, beside an earlier release of giati and a small Transformer, in one run.

The release is installed from this repository's git history, unless GIATI_RELEASE names a folder that has it.
GIATI_MODELS may name a folder in which to keep the trained models, for later runs. The Transformer is read from
`peers/transformer` beside the corpora, and needs ctranslate2 and sentencepiece.
"""

import functools
import json
import os
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common import GIATI, ROOT, corpora, files, giati, lines, measure, print_tables, scratch, write

from giati.evaluation.pronunciation import score_pronunciations

RELEASE = "ca617dd"
ROUNDS = 5
# Each translates a file, and prints its lines with the CPU seconds to the first translation and for all of them.
_TIMED = """
import json, sys, time
sources = open(sys.argv[2], encoding="utf-8").read().splitlines()
{}
translate(["a"])
start = time.process_time()
texts = translate(sources)
print(json.dumps([texts, start, time.process_time() - start]))
"""
_GIATI = _TIMED.format("""
import giati
model = giati.load(sys.argv[1])
translate = lambda sources: [found.text for found in model.translate_all(sources, threads=1)]
""")
_TRANSFORMER = _TIMED.format("""
sys.modules["torch"] = None  # CTranslate2 would import it for its converters.
import ctranslate2, sentencepiece
model = ctranslate2.Translator(sys.argv[1] + "/model", compute_type="int8", inter_threads=1, intra_threads=1)
source, target = (sentencepiece.SentencePieceProcessor(f"{sys.argv[1]}/sp.{x}.model") for x in ("en", "de"))
def translate(sources):
    found = model.translate_batch(source.encode(sources, out_type=str, num_threads=1), beam_size=1, max_batch_size=64)
    return [target.decode(result.hypotheses[0]) for result in found]
""")


@functools.cache
def _place(version: str) -> dict[str, Any]:
    """The options of a process that imports this `version`: "current" or `RELEASE`."""
    folder = ROOT if version == "current" else Path(os.environ.get("GIATI_RELEASE") or scratch("release"))
    if not folder.exists():
        install = ["install", "--quiet", "--no-deps", "--target", folder, f"git+{ROOT.as_uri()}@{RELEASE}"]
        measure([sys.executable, "-m", "pip", *install])
    return {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(folder)}}


def _data(task: str) -> tuple[list[Any], Path, Path]:
    """The flags that train a task's default model, its test sources and their references."""
    if task == "cmudict":
        train, test = (corpora() / "cmudict" / f"{part}.tsv" for part in ("train", "test"))
        words = dict.fromkeys(line.split("\t")[0] for line in lines(test))
        return ["--recipe", "g2p", "--bitext", train], write("words", words), test
    raw = task == "mafand-fr-bam"
    train, dev, test = (
        [corpora() / "mafand" / "fr-bam" / f"{part}.{side}" for side in ("fr", "bam")] if raw else files(task, part)
        for part in ("train", "dev", "test")
    )
    flags = ["--source", train[0], "--target", train[1], "--dev-source", dev[0], "--dev-target", dev[1]]
    return flags if raw else [*flags, "--tokenize", "none"], *test


def _model(version: str, task: str) -> Path:
    path = Path(os.environ.get("GIATI_MODELS") or scratch("")).resolve() / f"{task}.{version}.giati"
    if not path.exists():
        measure([*GIATI, "train", *_data(task)[0], "--output", path], **_place(version))
    return path


def _translate(version: str, model: Path, sources: Path, script: str = _GIATI) -> tuple[list[str], float, float]:
    command = [sys.executable, "-c", script, str(model), str(sources)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True, **_place(version)).stdout)


def _quality(task: str, texts: list[str]) -> tuple[str, float]:
    _, sources, references = _data(task)
    if task == "cmudict":
        answers = [f"{word}\t{text}" for word, text in zip(lines(sources), texts, strict=True)]
        entries = list(giati.read_corpus(bitext=references))
        return "word errors, %", score_pronunciations(answers, entries)["word_error_rate"]
    if task == "mafand-fr-bam":
        return "chrF", giati.evaluate(texts, lines(references), metrics=["chrf"])["chrf"]
    return "BLEU", giati.evaluate(texts, lines(references), metrics=["bleu"], tokenize="none")["bleu"]


def sizes() -> Iterator[list[Any]]:
    for task in ("multi30k-en-fr", "europarl-100k", "mafand-fr-bam", "cmudict"):
        models = {version: _model(version, task) for version in (RELEASE, "current")}
        scores = [_quality(task, _translate(version, path, _data(task)[1])[0]) for version, path in models.items()]
        megabytes = [path.stat().st_size / 1e6 for path in models.values()]
        yield [task, *megabytes, scores[0][0], *(score for _, score in scores)]


def speed() -> Iterator[list[Any]]:
    """On the test set and then the dev set, so no sentence is repeated or was trained on. The systems take turns."""
    for task in ("multi30k-en-fr", "multi30k-en-de"):
        systems = {
            RELEASE: (RELEASE, _model(RELEASE, task), _GIATI),
            f"current, model of {RELEASE}": ("current", _model(RELEASE, task), _GIATI),
            "current": ("current", _model("current", task), _GIATI),
        }
        if task == "multi30k-en-de" and (peer := corpora().parent / "peers" / "transformer").exists():
            systems["Transformer"] = "current", peer, _TRANSFORMER
        test, dev = (lines(files(task, part)[0]) for part in ("test", "dev"))
        sources, words = write("sources", test + dev), len(" ".join(test + dev).split())
        turns = [
            {name: _translate(version, model, sources, script) for name, (version, model, script) in systems.items()}
            for _ in range(ROUNDS)
        ]
        for name in systems:
            start, seconds = (statistics.median(turn[name][k] for turn in turns) for k in (1, 2))
            ratio = statistics.median(turn[name][2] / turn["current"][2] for turn in turns)
            yield [task, name, _quality(task, turns[0][name][0][: len(test)])[1], words / seconds, ratio, start]


TABLES = {
    "sizes": (["Task", f"MB, {RELEASE}", "MB", "Metric", RELEASE, "Current"], sizes),
    "speed": (["Task", "System", "BLEU", "Words/s", "Current against it", "Start-up, s"], speed),
}

if __name__ == "__main__":
    print_tables(TABLES, sys.argv[1:])
