"""Quality, size and speed, beside the last release of giati and a small Transformer, in one run.

The table of recipes also draws docs/speed.png, if matplotlib is installed.

GIATI_RELEASE names another commit to compare with. It is installed from this repository's git history, unless the
folder GIATI_RELEASES has it under that name. GIATI_ROUNDS sets how many times each system is timed. GIATI_MODELS may
name a folder in which to keep the timed models, for later runs. The Transformer is read from `peers/transformer`
beside the corpora, and needs ctranslate2 and sentencepiece.
"""

import functools
import importlib.util
import itertools
import json
import os
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from common import GIATI, ROOT, corpora, files, giati, lines, measure, print_tables, scratch, write

RELEASE = os.environ.get("GIATI_RELEASE", "1001c84")
# Each with the seeds that it is trained with.
COMPARED = {"tanaka-ja-en": 3} | dict.fromkeys(
    [
        *("tanaka-en-ja", "multi30k-en-fr", "multi30k-en-de", "multi30k-de-en", "eutrans", "europarl-100k"),
        *("multi30k/raw", "catalogues/de", "catalogues/ja", "catalogues/ru", "mafand-fr-bam", "cmudict"),
    ],
    1,
)
ROUNDS = int(os.environ.get("GIATI_ROUNDS", 5))
# Each translates a file, and prints its lines with the CPU seconds to the first translation and for all of them.
_TIMED = """
import json, sys, time
text = open(sys.argv[2], encoding="utf-8").read()
sources = json.loads(text) if sys.argv[2].endswith(".json") else text.splitlines()
{}
translate(["a"])
start = time.process_time()
texts = translate(sources)
print(json.dumps([texts, start, time.process_time() - start]))
"""
_GIATI = _TIMED.format("""
import giati
model = giati.load(sys.argv[1])
translate = lambda sources: [found.text for found in model.translate_all(sources, threads=1, search=sys.argv[3])]
""")
_WITH_CONFIDENCE = _GIATI.replace("[found.text for", "[(found.text, found.confidence) for")
_TRANSFORMER = _TIMED.format("""
sys.modules["torch"] = None  # CTranslate2 would import it for its converters.
import ctranslate2, sentencepiece
model = ctranslate2.Translator(sys.argv[1] + "/model", compute_type="int8", inter_threads=1, intra_threads=1)
source, target = (sentencepiece.SentencePieceProcessor(f"{sys.argv[1]}/sp.{x}.model") for x in ("en", "de"))
def translate(sources):
    pieces = source.encode(sources, out_type=str, num_threads=1)
    found = model.translate_batch(pieces, beam_size=int(sys.argv[3]), max_batch_size=64)
    return [target.decode(result.hypotheses[0]) for result in found]
""")


@functools.cache
def _place(version: str) -> dict[str, Any]:
    """The options of a process that imports this `version`: "current", or a commit."""
    folder = ROOT if version == "current" else Path(os.environ.get("GIATI_RELEASES") or scratch("")) / version
    if not folder.exists():
        install = ["install", "--quiet", "--no-deps", "--target", folder, f"git+{ROOT.as_uri()}@{version}"]
        measure([sys.executable, "-m", "pip", *install])
    return {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(folder)}}


def _data(task: str) -> tuple[list[Any], Path, Path]:
    """The flags that train a task's default model, its test sources and their references."""
    if task == "cmudict":
        train, test = (corpora() / "cmudict" / f"{part}.tsv" for part in ("train", "test"))
        words = dict.fromkeys(line.split("\t")[0] for line in lines(test))
        return ["--recipe", "g2p", "--bitext", train], write("words", words), test
    if task.startswith("catalogues/"):
        train, dev, test = (corpora() / task / f"{part}.po" for part in ("train", "dev", "test"))
        entries = [pair.written for pair in giati.read_corpus(bitext=test)]
        sides = (write(f"{side}.json", [json.dumps([entry[side] for entry in entries])]) for side in (0, 1))
        return ["--bitext", train, "--dev-bitext", dev], *sides
    if task == "multi30k/raw":
        train, test = ([corpora() / task / f"{part}.{side}" for side in ("en", "fr")] for part in ("train", "test"))
        sides = (write(f"{side.name}.json", [json.dumps(lines(side))]) for side in test)
        return ["--source", f"{train[0]}.gz", "--target", f"{train[1]}.gz"], *sides
    raw = task == "mafand-fr-bam"
    train, dev, test = (
        [corpora() / "mafand" / "fr-bam" / f"{part}.{side}" for side in ("fr", "bam")] if raw else files(task, part)
        for part in ("train", "dev", "test")
    )
    flags = ["--source", train[0], "--target", train[1], "--dev-source", dev[0], "--dev-target", dev[1]]
    return flags if raw else [*flags, "--tokenize", "none"], *test


def _model(version: str, task: str, recipe: str = "") -> Path:
    """Return the path of the default recipe's model, or of another's. It is trained if it is not there yet."""
    path = (
        Path(os.environ.get("GIATI_MODELS") or scratch("")).resolve()
        / f"{task.replace('/', '-')}.{recipe or version}.giati"
    )
    if not path.exists():
        command = ["train", *_data(task)[0], *(["--recipe", recipe] if recipe else [])]
        measure([*GIATI, *command, "--output", path], **_place(version))
    return path


class System(NamedTuple):
    model: Path
    version: str = "current"
    search: str = "default"
    script: str = _GIATI

    def translate(self, sources: Path) -> tuple[list[str], float, float]:
        command = [sys.executable, "-c", self.script, str(self.model), str(sources), self.search]
        return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True, **_place(self.version)).stdout)

    @property
    def megabytes(self) -> float:
        """Of the file, or of all that the folder holds."""
        return sum(path.stat().st_size for path in [self.model, *self.model.rglob("*")] if path.is_file()) / 1e6


def _quality(task: str, texts: list[str]) -> float:
    """Word errors for a lexicon, chrF for raw text, and else BLEU."""
    _, sources, references = _data(task)
    if task == "cmudict":
        answers = [f"{word}\t{text}" for word, text in zip(lines(sources), texts, strict=True)]
        entries = list(giati.read_corpus(bitext=references))
        return giati.evaluate(answers, entries, reading="lexicon")["word_error_rate"]
    if task == "mafand-fr-bam" or "/" in task:
        wanted = json.loads(references.read_text("utf-8")) if "/" in task else lines(references)
        return giati.evaluate(texts, wanted, metrics=["chrf"])["chrf"]
    return giati.evaluate(texts, lines(references), metrics=["bleu"], tokenize="none")["bleu"]


def _trained(version: str, task: str, seed: int) -> list[float]:
    """The score, the CPU seconds and peak MB of training, and the MB of the model."""
    system = System(scratch("compared.giati"), version)
    flags = [*_data(task)[0], "--seed", seed, "--threads", 1, "--output", system.model]
    usage = measure([*GIATI, "train", *flags], **_place(version))
    return [_quality(task, system.translate(_data(task)[1])[0]), usage.cpu, usage.memory, system.megabytes]


def training() -> Iterator[list[Any]]:
    for task, seeds in COMPARED.items():
        old, new = (
            np.mean([_trained(version, task, seed) for seed in range(seeds)], axis=0).tolist()
            for version in (RELEASE, "current")
        )
        yield [task, old[0], new[0], *(ours / theirs for ours, theirs in zip(new[1:], old[1:], strict=True))]


def _timed(task: str, systems: dict[str, System]) -> list[list[Any]]:
    """On the test set and then the dev set, so no sentence is repeated or was trained on. The systems take turns."""
    test, dev = (lines(files(task, part)[0]) for part in ("test", "dev"))
    sources, words, rows = write("sources", test + dev), len(" ".join(test + dev).split()), []
    turns = [{name: system.translate(sources) for name, system in systems.items()} for _ in range(ROUNDS)]
    for name, system in systems.items():
        start, seconds = (statistics.median(turn[name][k] for turn in turns) for k in (1, 2))
        ratio = statistics.median(turn["`full`"][2] / turn[name][2] for turn in turns)
        bleu = _quality(task, turns[0][name][0][: len(test)])
        rows.append([name, bleu, system.megabytes, words / seconds, ratio, start])
    return rows


def _draw(rows: list[list[Any]]) -> None:
    import matplotlib.pyplot as plt

    figure, axes = plt.subplots(figsize=(7, 3.6), layout="constrained")
    for name, bleu, _, words, *_ in rows:
        colour, rise = ("#777777", -15) if name.startswith("Transformer") else ("#0b5cad", 7)
        axes.plot(words, bleu, "o", color=colour)
        axes.annotate(name.replace("`", ""), (words, bleu), (0, rise), textcoords="offset points", ha="center")
    axes.set(xscale="log", xlabel="source words a CPU second", ylabel="BLEU", title="Multi30k, English to German")
    axes.margins(0.12, 0.15)
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.grid(alpha=0.3)
    figure.savefig(ROOT / "docs" / "speed.png", dpi=110)


def recipes(task: str = "multi30k-en-de") -> list[list[Any]]:
    full = System(_model("current", task))
    systems = {
        "`phrase`": System(_model("current", task, "phrase")),
        "`distilled`": System(_model("current", task, "distilled")),
        "`full`, fast": full._replace(search="fast"),
        "`full`": full,
        "`neural`": System(_model("current", task, "neural")),
    }
    if (peer := corpora().parent / "peers" / "transformer").exists():
        systems["Transformer, greedy"] = System(peer, search="1", script=_TRANSFORMER)
        systems["Transformer, beam 5"] = System(peer, search="5", script=_TRANSFORMER)
    rows = _timed(task, systems)
    if importlib.util.find_spec("matplotlib"):
        _draw(rows)
    return rows


def speed() -> Iterator[list[Any]]:
    for task in ("multi30k-en-fr", "multi30k-en-de"):
        old = _model(RELEASE, task)
        systems = {RELEASE: System(old, RELEASE), "Its model now": System(old)}
        yield from ([task, *row] for row in _timed(task, systems | {"`full`": System(_model("current", task))}))


def _real_strings() -> Path:
    """Return a file of the English of the five projects in `releases`, with each string once."""
    records = (json.loads(line) for path in sorted(corpora().glob("releases/*/*.jsonl")) for line in lines(path))
    return write("real.json", [json.dumps(list(dict.fromkeys(record["en"] for record in records)))])


def _captions(folder: str) -> Path:
    """Return a file of the English of Multi30k's test and dev sets, from the raw or the tokenised folder."""
    captions = [line for part in ("test", "dev") for line in lines(corpora() / folder / f"{part}.en")]
    return write(f"{folder.replace('/', '-')}.json", [json.dumps(captions)])


def real_text() -> Iterator[list[Any]]:
    """Time each release's own default model on one thread. The two take turns."""
    cases = {
        "Interface strings": ("catalogues/de", _real_strings(), _GIATI),
        "The same, with confidence": ("catalogues/de", _real_strings(), _WITH_CONFIDENCE),
        "Raw Multi30k": ("multi30k/raw", _captions("multi30k/raw"), _GIATI),
        "Tokenised Multi30k": ("multi30k-en-fr", _captions("multi30k"), _GIATI),
    }
    for name, (task, sources, script) in cases.items():
        systems = [System(_model(version, task), version, script=script) for version in (RELEASE, "current")]
        turns = [[system.translate(sources)[2] for system in systems] for _ in range(ROUNDS)]
        words = len(" ".join(json.loads(sources.read_text("utf-8"))).split())
        speeds = [words / statistics.median(seconds) for seconds in zip(*turns, strict=True)]
        yield [name, *speeds, statistics.median(old / new for old, new in turns)]


def two_threads() -> Iterator[list[Any]]:
    """Compare the wall time of whole commands on one thread and on two."""
    captions = write("captions", lines(corpora() / "multi30k/raw/train.en"))
    model = scratch("threads.giati")
    commands = {
        "Decoding raw Multi30k": ["decode", _model("current", "multi30k/raw"), "--no-recall", "--input", captions],
        "Training `full` on tokenised Multi30k": ["train", *_data("multi30k-en-fr")[0], "--output", model],
    }
    for name, command in commands.items():
        one, two = (measure([*GIATI, *command, "--threads", threads]).wall for threads in (1, 2))
        yield [name, one, two, one / two]


def _first_run(version: str) -> tuple[list[Any], dict[str, Any], list[float]]:
    """Run `train` and `decode` with an empty kernel cache. Return the latter's command and options, and the times."""
    sample = ROOT / "data" / "sample"
    model = scratch(f"sample-{version}.giati")
    place = _place(version)
    place["env"] |= {"NUMBA_CACHE_DIR": str(scratch(f"cache-{version}"))}
    learning = [*GIATI, "train", "--source", sample / "train.es", "--target", sample / "train.en", "--output", model]
    decoding = [*GIATI, "decode", model, "--input", write("one", lines(sample / "test.es", 1))]
    usages = [measure(command, **place) for command in (learning, decoding)]
    return decoding, place, [sum(usage.wall for usage in usages), sum(usage.cpu for usage in usages)]


def first_run() -> Iterator[list[Any]]:
    """Time a first `train` and `decode`, and then a `decode` of one line, for which the versions take turns."""
    runs = [_first_run(version) for version in (RELEASE, "current")]
    rounds = [[measure(decoding, **place) for decoding, place, _ in runs] for _ in range(15)]
    times = [
        [*first, statistics.median(usage.wall for usage in later), statistics.median(usage.cpu for usage in later)]
        for (_, _, first), later in zip(runs, zip(*rounds, strict=True), strict=True)
    ]
    names = ("The first `train` and `decode`, wall", "The same, CPU", "A later `decode`, wall", "The same, CPU")
    for name, old, new in zip(names, *times, strict=True):
        yield [name, f"{old:.3f}", f"{new:.3f}", new / old]


def _seconds_to_serve(version: str, model: Path, journal: Path) -> float:
    """Return the CPU seconds that a server takes until it answers."""
    command = [sys.executable, "-m", "giati", "serve", model, "--source-lang", "en", "--port", "0", "--learn", journal]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **_place(version)) as server:
        next(line for line in server.stderr or () if "serving on" in line)
        server.kill()
        _, _, usage = os.wait4(server.pid, 0)
    return usage.ru_utime + usage.ru_stime


def journal_start() -> Iterator[list[Any]]:
    """Start a server with a model of Wagtail's German, and a journal of 5,000 pairs of the German catalogues."""
    pairs = itertools.islice(giati.read_corpus(bitext=corpora() / "catalogues/de/train.po"), 5000)
    records = (json.dumps({"en": pair.source, "de": pair.target}) for pair in pairs)
    journal = write("journal.jsonl", records)
    seconds = []
    for version in (RELEASE, "current"):
        model = scratch(f"wagtail-{version}.giati")
        corpus = corpora() / "wagtail/5.2.8/de.po"
        measure([sys.executable, "-m", "giati", "train", "--bitext", corpus, "--output", model], **_place(version))
        _seconds_to_serve(version, model, write("empty.jsonl", []))  # This compiles what is needed.
        seconds.append(_seconds_to_serve(version, model, journal))
    yield [5000, *seconds, f"{seconds[1] / seconds[0]:.3f}"]


_TIMES = ["System", "BLEU", "MB", "Words/s", "Against `full`", "Start-up, s"]
TABLES = {
    "training": (["Task", f"Score, {RELEASE}", "Now", "Ratio of time", "Of peak memory", "Of size"], training),
    "speed": (["Task", *_TIMES], speed),
    "first-run": (["Sample corpus", f"Seconds, {RELEASE}", "Now", "Ratio"], first_run),
    "real-text": (["Text", f"Words/s, {RELEASE}", "Now", "Times as fast"], real_text),
    "threads": (["Command", "Wall s, one thread", "Two", "Times as fast"], two_threads),
    "journal": (["Pairs in the journal", f"CPU s to start, {RELEASE}", "Now", "Ratio"], journal_start),
    "recipes": (_TIMES, recipes),
}

if __name__ == "__main__":
    print_tables(TABLES, sys.argv[1:])
