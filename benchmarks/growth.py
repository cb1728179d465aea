"""CPU time and peak memory of each kind of input, at a usual size and at ten times that size.

Each runs in a fork of this warmed-up process, so start-up is not counted. A ratio near 10 is linear.
Then the time to refuse what is past a limit, and a served model's memory as its file is replaced again and again.
"""

import argparse
import functools
import gc
import itertools
import json
import os
import random
import re
import resource
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from unittest import mock

import babel.localedata
from common import GIATI, ROOT, lines, scratch, table, write

import giati
from giati import cli
from giati.drafting.training import DrafterFactory

SOURCES, TARGETS = (lines(ROOT / "data" / "sample" / f"train.{side}") for side in ("es", "en"))
WORDS = " ".join(SOURCES).split()
MODEL = scratch("model.giati")
Work = Callable[[], Any]


def pairs(n: int) -> Iterator[tuple[str, str, int]]:
    """Numbered, so that no cache of sentences helps."""
    sample = itertools.cycle(zip(SOURCES, TARGETS, strict=True))
    return ((f"{k} {source}", f"{k} {target}", k) for k, (source, target) in zip(range(n), sample, strict=False))


def repeated(name: str, row: str, n: int, head: str = "", foot: str = "") -> Path:
    return write(name, filter(None, [head, *(row.format(*pair) for pair in pairs(n)), foot]))


def command(*arguments: Any) -> Work:
    def run() -> None:
        if cli.run(list(map(str, arguments))):
            raise RuntimeError(arguments)

    return run


def corpus(*form: str) -> Callable[[int], Work]:
    return lambda n: functools.partial(read, bitext=repeated(*form[:2], n, *form[2:]))


def read(**paths: Path) -> int:
    return sum(1 for _ in giati.read_corpus(**paths))


def workbook(n: int) -> Work:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for pair in pairs(n):
        sheet.append(pair[:2])
    book.save(scratch("a.xlsx"))
    return functools.partial(read, bitext=scratch("a.xlsx"))


def string_files(n: int) -> Work:
    source, target = (write(f"{k}.json", [json.dumps({str(p[2]): p[k] for p in pairs(n)})]) for k in (0, 1))
    return functools.partial(read, source=source, target=target)


def document(*form: str) -> Callable[[int], Work]:
    flags = ["--output", scratch("out"), "--threads", 1]
    return lambda n: command("translate", MODEL, repeated(*form[:2], n, *form[2:]), *flags)


def folder(names: Sequence[str]) -> Work:
    """Return the work of translating a folder of JSON files with these names, each of which has one string."""
    root = scratch("folder")
    output = scratch("translated-folder")
    for earlier in (root, output):
        shutil.rmtree(earlier, ignore_errors=True)
    for name, (source, _, _) in zip(names, pairs(len(names)), strict=True):
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(json.dumps({"a": source}))
    return command("translate", MODEL, root, "--output", output, "--threads", 1)


def folder_of_languages(n: int) -> Work:
    """Return the work for a folder that has Spanish and `n` other languages, with three files in each."""
    languages = ["es", *sorted(babel.localedata.locale_identifiers())[:n]]
    return folder([f"locales/{language}/{k}.json" for language in languages for k in range(3)])


def decode(texts: Any, *flags: Any) -> Work:
    return command("decode", MODEL, "--input", write("input", texts), "--threads", 1, *flags)


def slots(n: int) -> Iterator[list[tuple[str, float]]]:
    draw = random.Random(1)
    return ([(word, 0.9), (draw.choice(WORDS), 0.099), ("", 0.001)] for word in WORDS[:n])


def plf(n: int, arcs: int) -> Work:
    columns = (tuple((word or "*EPS*", p, 1) for word, p in slot[:arcs]) for slot in slots(n))
    return decode([repr(tuple(columns))], "--input-format", "plf")


def slf(n: int) -> Work:
    arcs = [(k, word or "!NULL", p) for k, slot in enumerate(slots(n)) for word, p in slot]
    links = (f"J={j} S={k} E={k + 1} W={word} p={p}" for j, (k, word, p) in enumerate(arcs))
    return decode([f"N={n + 1} L={len(arcs)}", *links], "--input-format", "slf")


def openfst(n: int) -> Work:
    arcs = (f"{k} {k + 1} {word or '<eps>'} {7 * (1 - p)}" for k, slot in enumerate(slots(n)) for word, p in slot)
    return decode([*arcs, str(n)], "--input-format", "openfst")


def evaluate(outputs: list[str], references: list[str]) -> Work:
    return command("evaluate", "--hypothesis", write("outputs", outputs), "--reference", write("wanted", references))


def sentence(n: int) -> str:
    return re.sub(r"[^\w ]", "", " ".join(WORDS[:n])).lower()


def prefixed(n: int) -> Work:
    start = giati.load(MODEL).translate(sentence(2 * n)).text.split()[:n]
    return decode([f"{sentence(2 * n)}\t{' '.join(start)}"], "--prefixed")


def train(n: int, *flags: Any) -> Work:
    data = ["--bitext", repeated("train.tsv", "{0}\t{1}", n), "--no-tune", "--threads", 1]
    return command("train", *data, "--output", scratch("out"), *flags)


def arpa(n: int) -> Path:
    head = f"\\data\\\nngram 1={n + 3}\n\n\\1-grams:\n-99\t<s>\n-1\t</s>\n-5\t<unk>"
    return repeated("lm.arpa", "-5\tword{2}", n, head, "\n\\end\\")


TMX = '<tu><tuv xml:lang="es"><seg>{0}</seg></tuv><tuv xml:lang="en"><seg>{1}</seg></tuv></tu>'
XLIFF = '<xliff><file source-language="es"><body>', "</body></file></xliff>"
CUE = "{2}\n00:00:01,000 --> 00:00:02,000\n{0}\n"
# What is counted, its usual number, and the work for a number of them.
INPUTS: dict[str, tuple[int, Callable[[int], Work]]] = {
    "corpus: TSV rows": (20_000, corpus("a.tsv", "{0}\t{1}")),
    "corpus: CSV rows": (20_000, corpus("a.csv", '"{0}","{1}"')),
    "corpus: JSON array items": (10_000, corpus("a.json", '["{0}", "{1}"],', "[", '["a", "b"]]')),
    "corpus: TMX units": (3000, corpus("a.tmx", TMX, "<tmx><body>", "</body></tmx>")),
    "corpus: XLIFF units": (
        2000,
        corpus("a.xlf", "<trans-unit><source>{0}</source><target>{1}</target></trans-unit>", *XLIFF),
    ),
    "corpus: PO entries": (3000, corpus("a.po", 'msgid "{0}"\nmsgstr "{1}"\n')),
    "corpus: lexicon entries": (10_000, corpus("a.dict", "word{2} 1.0 K AE T")),
    "corpus: workbook rows": (2000, workbook),
    "corpus: keyed strings": (5000, string_files),
    "translate: PO entries": (300, document("a.po", 'msgid "{0}"\nmsgstr ""\n')),
    "translate: XLIFF units": (300, document("a.xlf", "<trans-unit><source>{0}</source></trans-unit>", *XLIFF)),
    "translate: JSON strings": (300, document("a.json", '"{2}": "{0}",', "{", '"a": 1}')),
    "translate: Android strings": (300, document("a.xml", "<string>{0}</string>", "<resources>", "</resources>")),
    "translate: files in a folder": (200, lambda n: folder([f"locales/es/{k}.json" for k in range(n)])),
    "translate: languages in a folder": (80, folder_of_languages),
    "translate: subtitles": (300, document("a.srt", CUE)),
    "translate: HTML paragraphs": (300, document("a.html", "<p><b>{2}</b> {0}")),
    "translate: Markdown paragraphs": (300, document("a.md", "*{2}* {0}\n")),
    "translate: lines of one paragraph": (100, document("a.md", "a *{2}* {0}")),
    "decode: lines": (500, lambda n: decode(pair[0] for pair in pairs(n))),
    "decode: words in a line": (1000, lambda n: decode([sentence(n)])),
    "decode: placeholders in a line": (200, lambda n: decode([" ".join(f"la silla {{{k}}}" for k in range(n))])),
    "decode: n-best": (100, lambda n: decode(SOURCES[:20], "--nbest", n)),
    "decode: glossary entries": (1000, lambda n: decode(SOURCES[:100], "--glossary", repeated("terms", "{0}\t{1}", n))),
    "decode: words in a prefix": (50, prefixed),
    "decode: words explained": (100, lambda n: decode([sentence(n)], "--explain")),
    "lattice: PLF slots": (300, lambda n: plf(n, 2)),
    "lattice: PLF slots with *EPS*": (300, lambda n: plf(n, 3)),
    "lattice: SLF slots with !NULL": (300, slf),
    "lattice: OpenFst slots with <eps>": (300, openfst),
    "evaluate: lines": (200, lambda n: evaluate(TARGETS[1 : n + 1], TARGETS[:n])),
    "evaluate: words in a line": (500, lambda n: evaluate([" ".join(WORDS[5 : n + 5][::-1])], [" ".join(WORDS[:n])])),
    "train: pairs, phrase": (2000, lambda n: train(n, "--recipe", "phrase")),
    "train: pairs, full": (1000, train),
    "train: lines of links": (
        2000,
        lambda n: train(n, "--recipe", "phrase", "--alignments", write("links", ["0-0 1-1"] * n)),
    ),
    "train: patterns": (
        500,
        lambda n: train(500, "--recipe", "phrase", "--categories", repeated("patterns", "NAME # a{2} # b{2}", n)),
    ),
    "train: n-grams of --lm-arpa": (10_000, lambda n: train(200, "--lm-arpa", arpa(n))),
    "train: lines of --lm-text": (5000, lambda n: train(200, "--lm-text", repeated("text", "{1}", n))),
}

# For each format of catalogue: the path of a language's file, and its head, one entry and its foot. In these, L stands
# for the language, N for the file's number, K for a key, S for the source and T for the text in that language.
CATALOGUES = {
    "JSON": ("locales/<L>/<N>.json", "{", '"<K>": "<T>",', '"last": "Hello"}'),
    "Android": ("values-<L>/<N>.xml", "<resources>", '<string name="<K>"><T></string>', "</resources>"),
    "properties": ("<N>_<L>.properties", "", "<K> = <T>", ""),
    "strings": ("<L>.lproj/<N>.strings", "", '"<K>" = "<T>";', ""),
    "stringsdict": (
        "<L>.lproj/<N>.stringsdict",
        "<plist><dict>",
        "<key><K></key><dict><key>NSStringLocalizedFormatKey</key><string><T></string></dict>",
        "</dict></plist>",
    ),
    "YAML": ("config/locales/<N>.<L>.yml", "<L>:", '  <K>: "<T>"', ""),
    "RESX": ("<N>.<L>.resx", "<root>", '<data name="<K>"><value><T></value></data>', "</root>"),
    "Fluent": ("l10n/<L>/<N>.ftl", "", "<K> = <T>", ""),
    "PO": ("locale/<L>/LC_MESSAGES/<N>.po", "", 'msgid "<S>"\nmsgstr "<T>"\n', ""),
    "XLIFF": (
        "<N>.<L>.xlf",
        '<xliff version="1.2"><file source-language="en" target-language="<L>"><body>',
        '<trans-unit id="<K>"><source><S></source><target><T></target></trans-unit>',
        "</body></file></xliff>",
    ),
    "Qt": (
        "<N>_<L>.ts",
        '<TS language="<L>"><context>',
        "<message><source><S></source><translation><T></translation></message>",
        "</context></TS>",
    ),
}
LANGUAGES = "de es fr it nl pl pt ru sv tr cs da el fi hu ja ko ro sk uk bg ca et hr lt lv sl th vi ar".split()


def write_catalogues(kind: str, keys: int, files: int, languages: int) -> Path:
    """Write a project in which each language lacks every second message."""
    project = scratch("project")
    shutil.rmtree(project, ignore_errors=True)
    if kind == "xcstrings":
        write_string_catalogues(project, keys, files, languages)
        return project
    path_pattern, head, entry, foot = CATALOGUES[kind]
    for number, language in itertools.product(range(files), ["en", *LANGUAGES[:languages]]):
        rows = [head]
        for k in range(0, keys, 1 if language == "en" else 2):
            source = f"Open file {number} {k}"
            text = source if language == "en" else f"Abrir ficha {number} {k}"
            rows.append(entry.replace("<K>", f"key{number}x{k}").replace("<S>", source).replace("<T>", text))
        name = path_pattern.replace("<N>", f"texts{number}").replace("<L>", language).replace("values-en", "values")
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        (project / name).write_text("\n".join([*rows, foot]).replace("<L>", language).strip() + "\n", "utf-8")
    return project


def write_string_catalogues(project: Path, keys: int, files: int, languages: int) -> None:
    translated = {"stringUnit": {"state": "translated", "value": "Abrir ficha"}}
    localisations = {"localizations": dict.fromkeys(LANGUAGES[:languages], translated)}
    strings = {f"Open file {k}": {} if k % 2 else localisations for k in range(keys)}
    project.mkdir()
    for number in range(files):
        text = json.dumps({"sourceLanguage": "en", "strings": strings}, indent=2)
        (project / f"Texts{number}.xcstrings").write_text(text, "utf-8")


def fill_without_training(project: Path) -> None:
    """Fill a project with each source in capitals as its draft. `fill.py` times the training, which this leaves out."""

    def in_capitals(messages: Sequence[Any]) -> list[Any]:
        answer = functools.partial(SimpleNamespace, unmet=(), confidence=1.0, _is_untranslated=False)
        return [[answer(text=message.spelling(message.text.upper()))] for message in messages]

    drafter = SimpleNamespace(run=in_capitals, trial_chrf=0, expected_chrf=0, helper=None)
    # Collecting garbage frees a language's models, of which there are none here.
    with mock.patch.object(DrafterFactory, "make", return_value=drafter), mock.patch("gc.collect"):
        outcomes = giati.fill(project, min_confidence=0).languages.values()
    if not outcomes or any(outcome.left or not outcome.drafted for outcome in outcomes):
        raise RuntimeError(project)


def filling(kind: str, counted: str, n: int) -> Work:
    sizes = {"keys": 200, "files": 1, "languages": 1} | {counted: n}
    return functools.partial(fill_without_training, write_catalogues(kind, **sizes))


def checking(kind: str, counted: str, n: int) -> Work:
    sizes = {"keys": 200, "files": 1, "languages": 1} | {counted: n}
    return functools.partial(giati.fill, write_catalogues(kind, **sizes), check=True)


for _kind in (*CATALOGUES, "xcstrings"):
    for _counted, _usual in {"keys": 1000, "files": 4, "languages": 3}.items():
        INPUTS[f"fill: {_counted} of {_kind}"] = _usual, functools.partial(filling, _kind, _counted)
        INPUTS[f"fill --check: {_counted} of {_kind}"] = _usual, functools.partial(checking, _kind, _counted)

# A run of each of these lies within one line, or within one paragraph of each kind of document.
RUNS = {
    "spaces": (12_000, " "),
    "no-break spaces": (2000, "\xa0"),
    "wide spaces": (2000, "\u3000"),
    "tabs": (2000, "\t"),
    "full stops": (1500, "."),
    "question marks": (1500, "?"),
    "backticks": (1500, "`"),
    "quotes": (1500, '"'),
    "asterisks": (1500, "*"),
    "open brackets": (1500, "("),
    "unknown marks": (500, "la silla ≠ "),
    "bars": (500, "la silla | "),
    "%s": (340, "%s "),
    "%s and words": (340, "la silla %s "),
    "parentheses": (340, "la (silla) "),
    "pairs of tags": (200, "la <b>silla</b> "),
    "open tags": (340, "<b>"),
    "line-break tags": (200, "la silla<br>"),
    "digits of a reference": (440, "0"),
}


def running(kind: str, name: str, n: int) -> Work:
    run = RUNS[kind][1] * n
    text = f"La silla &#{run}65; blanca." if run.isdigit() else f"La silla {run} blanca."
    if not name:
        return decode([text])
    return command("translate", MODEL, write(name, [text]), "--output", scratch("out"), "--threads", 1)


for _kind, (_usual, _) in RUNS.items():
    for _route, _name in {"a line": "", "HTML": "a.html", "Markdown": "a.md"}.items():
        INPUTS[f"run of {_kind} in {_route}"] = _usual, functools.partial(running, _kind, _name)
INPUTS["run of line breaks in a text"] = (
    3000,
    lambda n: command(
        "translate", MODEL, write("a.txt", ["La silla", *[""] * n, "blanca."]), "--output", scratch("out")
    ),
)
TOO_LARGE = {
    "20,001 tokens in a line": lambda: "la " * 20_001,
    "3 million tokens in a line": lambda: "la " * 3_000_000,
    "a line of over 10 million characters": lambda: "a" * 10_000_001,
    "40,000 placeholders in a line": lambda: "%s " * 40_000,
}


def refusal(name: str) -> list[Any]:
    """In an address space of 6 GB, as under `ulimit -v 6000000`."""
    arguments = ["decode", str(MODEL), "--input", str(write("input", [TOO_LARGE[name]()]))]

    def refused() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (6_000_000 * 1024,) * 2)
        if cli.run(arguments) != 2:
            raise RuntimeError(name)

    return [name, forked(refused)[0]]


def reloads(count: int = 200) -> Iterator[list[Any]]:
    """The server's resident memory after every 50."""
    shutil.copy(MODEL, path := scratch("served.giati"))
    with subprocess.Popen(
        [*GIATI, "serve", path, "--port", "0"], cwd=ROOT, stderr=subprocess.PIPE, text=True
    ) as server:
        assert server.stderr
        for done in range(count + 1):
            next(line for line in server.stderr if "serving" in line)
            if done % 50 == 0:
                pages = int(Path(f"/proc/{server.pid}/statm").read_text().split()[1])
                yield [done, pages * resource.getpagesize() / 1e6]
            os.replace(shutil.copy(MODEL, scratch("new.giati")), path)
        server.terminate()


def forked(work: Work) -> tuple[float, float]:
    """CPU seconds, and MB of peak memory beyond what the fork began with."""
    if not (child := os.fork()):
        status = 1
        try:
            for descriptor in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
            before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
            work()
            scratch("peak").write_text(str(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before))
            status = 0
        finally:
            os._exit(status)
    _, status, usage = os.wait4(child, 0)
    if status:
        sys.exit("The work failed.")
    return usage.ru_utime + usage.ru_stime, int(scratch("peak").read_text()) * 1024 / 1e6


def row(name: str, rounds: int) -> list[Any]:
    """Measure one input. The two sizes take turns, and each gets its least time, since noise only ever adds."""
    usual, prepare = INPUTS[name]
    turns = [[forked(prepare(n)) for n in (usual, 10 * usual)] for _ in range(rounds)]
    (time, memory), (more_time, more_memory) = map(min, zip(*turns, strict=True))
    return [name, usual, time, more_time, more_time / time, memory, more_memory]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", metavar="REGEX", default="", help="the inputs whose name matches; refusals; reloads")
    parser.add_argument("--rounds", metavar="N", type=int, default=1, help="how often each input is timed")
    args = parser.parse_args()
    only = re.compile(args.only).search
    gc.set_threshold(500_000)  # As the program has it.
    model = giati.train(zip(SOURCES, TARGETS, strict=True), threads=1)
    model.save(MODEL)
    model.nbest(next(giati.read_lattices(write("warm", [repr(((("a", 0, 1), ("b", 0, 1)),) * 5)]), "plf")), 2)
    giati.train(zip(SOURCES[:500], TARGETS, strict=False), recipe="phrase", threads=1)
    train(500, "--recipe", "phrase", "--categories", repeated("patterns", "NAME # a{2} # b{2}", 5))()
    giati.evaluate(["a"], ["a"])
    model.translate_file(write("warm.md", ["La <b>silla</b> zorro %s 1. A"]), scratch("out"))
    for kind in (*CATALOGUES, "xcstrings"):
        fill_without_training(write_catalogues(kind, keys=2, files=1, languages=len(LANGUAGES)))
    gc.freeze()  # Else a fork's first collection would go through all of this process's objects, and copy their pages.
    rows = (row(name, args.rounds) for name in filter(only, INPUTS))
    table(["Input", "Usual", "CPU s", "CPU s at 10×", "Ratio", "MB", "MB at 10×"], rows)
    if only("refusals"):
        table(["Refused", "CPU s"], map(refusal, TOO_LARGE))
    if only("reloads"):
        table(["Reloads", "Resident MB"], reloads())


if __name__ == "__main__":
    main()
