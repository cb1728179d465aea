"""Show that a change leaves models and translations the same, byte for byte.

Record before the change, and compare after it:

    python benchmarks/same_outputs.py record FOLDER [NAME ...]
    python benchmarks/same_outputs.py compare FOLDER [NAME ...]

A name of `SMALL` trains a model on a slice of a real corpus, so it tests training and decoding in a few seconds.
A name of `SAVED` translates whole test sets with a model of a whole corpus. That model is trained once and kept in
FOLDER. With no name, all are run.
"""

import argparse
import hashlib
import json
import logging
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common import ROOT, corpora, giati, lines, scratch

Pairs = list[tuple[str, str]]
CATEGORIES = ROOT / "data" / "categories" / "es-en.txt"
GLOSSARY = {"page": "Blatt", "image": "Abbildung", "user account": "Nutzerkonto"}
SECOND_PASS = ["stupid-backoff", "kneser-ney", "phrase-bigram", "model1", "mbr"]

# For each name: the corpus, the number of training pairs, and the settings.
SMALL: dict[str, tuple[str, int, dict[str, Any]]] = {
    "word": ("multi30k-en-fr", 2000, {"recipe": "word"}),
    "phrase": ("multi30k-en-fr", 4000, {"recipe": "phrase"}),
    "all-segmentations": ("multi30k-en-fr", 1000, {"recipe": "phrase", "segmentation": "all"}),
    "decoded-segmentation": ("multi30k-en-fr", 1000, {"recipe": "phrase", "segmentation": "decoded"}),
    "preordered": ("tanaka-ja-en", 1500, {"recipe": "phrase", "preorder": True}),
    "full": ("multi30k-en-fr", 2500, {}),
    "raw": ("wagtail-de", 1400, {"keep_counts": True}),
    "pieces": ("wagtail-de", 800, {"units": "pieces"}),
    "japanese": ("catalogues-ja", 1500, {}),
    "second-pass": ("eutrans", 800, {"recipe": "phrase", "rescorers": SECOND_PASS}),
    "single-word": ("eutrans", 800, {"recipe": "single-word"}),
    "templates": ("eutrans", 800, {"recipe": "templates"}),
    "wfst": ("eutrans", 500, {"recipe": "wfst"}),
    "cascade": ("eutrans", 800, {"recipe": "cascade", "categories": CATEGORIES}),
    "categories": ("eutrans", 800, {"categories": CATEGORIES}),
    "g2p": ("sigmorphon-fre", 1500, {"recipe": "g2p"}),
}
SAVED = [
    *("eutrans", "multi30k-en-fr", "tanaka-ja-en"),
    *("catalogues-de", "catalogues-ja", "catalogues-ru", "wagtail-de", "wagtail-ru"),
]
TOKENISED = {
    "eutrans": ("eutrans", "es", "en"),
    "multi30k-en-fr": ("multi30k", "en", "fr"),
    "tanaka-ja-en": ("tanaka", "ja", "en"),
}


def read_part(corpus: str, part: str) -> Any:
    """Return the "train", "dev" or "test" part of a corpus. Wagtail's later release is its dev and test part."""
    if corpus in TOKENISED:
        folder, *languages = TOKENISED[corpus]
        source, target = (corpora() / folder / f"{part}.{language}" for language in languages)
        return giati.read_corpus(source=source, target=target)
    name, language = corpus.split("-")
    files = {
        "wagtail": f"wagtail/{'5.2.8' if part == 'train' else '6.3.2'}/{language}.po",
        "catalogues": f"catalogues/{language}/{part}.po",
        "sigmorphon": f"sigmorphon/{language}.{part}.tsv",
    }
    return giati.read_corpus(bitext=corpora() / files[name])


def read_pairs(corpus: str, part: str) -> Pairs:
    return [(pair.source, pair.target) for pair in read_part(corpus, part)]


def new_strings(language: str) -> Pairs:
    """Return the strings that five real projects added in a later release, with their translations."""
    files = sorted((corpora() / "releases").glob(f"*/{language}.new.jsonl"))
    rows = [json.loads(line) for file in files for line in lines(file)]
    return [(row["en"], row[language]) for row in rows]


def described(translation: giati.Translation) -> list[Any]:
    """Return all that a user can see of a translation."""
    return [translation.text, translation.unmet, translation.score, translation.confidence, translation.segments]


def digest(model: giati.Model) -> str:
    model.save(scratch("model.giati"))
    return hashlib.sha256(scratch("model.giati").read_bytes()).hexdigest()


def translations(model: giati.Model, pairs: Pairs, **options: Any) -> Iterator[list[Any]]:
    sources = [source for source, _ in pairs]
    for source, translation in zip(sources, model.translate_all(sources, threads=1, **options), strict=True):
        yield [source, *described(translation)]


def other_routes(model: giati.Model, pairs: Pairs) -> Iterator[list[Any]]:
    """Yield the n-best lists, completions, explanations and lattices of some sources."""
    for source, target in pairs:
        yield ["n-best", source, *map(described, model.nbest(source, 5))]
        yield ["explanation", source, str(model.explain(source))]
        for name, route in {
            "prefix": lambda text, typed: described(model.translate(text, prefix=typed)),
            "glossary": lambda text, _: described(model.translate(text, glossary=GLOSSARY)),
            "lattice": lambda text, _: model.lattice(text).text,
        }.items():
            try:
                yield [name, source, route(source, target[: len(target) // 3])]
            except giati.InputError as error:
                yield [name, source, str(error)]


def learning(model: giati.Model, pairs: Pairs) -> Iterator[list[Any]]:
    """Translate the pairs in order, and learn each one after it is translated."""
    for source, target in pairs:
        yield ["learning", source, *described(model.translate(source))]
        try:
            model = model.update([(source, target)])
        except giati.InputError as error:
            yield ["refused", source, str(error)]
    yield ["the model that learnt", digest(model)]


def small_outputs(name: str) -> Iterator[list[Any]]:
    """Train a small model, and yield its checksum and what it answers."""
    corpus, size, settings = SMALL[name]
    if corpus in TOKENISED:
        settings = settings | {"tokenize": "none"}
    pairs = read_pairs(corpus, "train")[:size]
    test = read_pairs(corpus, "test")[::-1][:150]
    model = giati.train(pairs, threads=1, **settings)
    yield ["the model", digest(model)]
    file_size = scratch("model.giati").stat().st_size
    yield from translations(model, test)
    yield from other_routes(model, test[:8])
    yield from learning(model, test[:20])
    if name in ("full", "preordered"):
        yield ["the student", digest(giati.distill(model, [source for source, _ in pairs[:600]], threads=1))]
        yield ["the pruned model", digest(model.prune(file_size * 9 // 10))]
    if name == "raw":
        yield ["the folded model", digest(model.update(test, fold=True, skip_bad=True, threads=1))]


def saved_model(name: str, folder: Path) -> giati.Model:
    """Return the default model of a whole corpus, which is trained only if the folder lacks it."""
    path = folder / f"{name}.giati"
    if not path.exists():
        dev = None if name.startswith("wagtail") else read_part(name, "dev")
        giati.train(read_part(name, "train"), dev=dev, tokenize="none" if name in TOKENISED else None).save(path)
    return giati.load(path)


def saved_outputs(name: str, folder: Path) -> Iterator[list[Any]]:
    """Yield what the model of a whole corpus answers."""
    model = saved_model(name, folder)
    test = read_pairs(name, "test")
    yield from translations(model, test)
    yield from other_routes(model, test[:: len(test) // 60])
    if name not in TOKENISED:
        strings = new_strings(name.split("-")[1])
        yield from translations(model, strings)
        yield from learning(model, strings[:300])


def differences(recorded: list[str], current: list[str]) -> list[str]:
    """Return a description of each line that changed."""
    if len(recorded) != len(current):
        return [f"{len(recorded)} lines were recorded, and there are {len(current)} now"]
    pairs = zip(recorded, current, strict=True)
    return [f"  was: {old[:400]}\n  now: {new[:400]}" for old, new in pairs if old != new]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("action", choices=["record", "compare"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", help=", ".join([*SMALL, *SAVED]))
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    logging.getLogger("giati").setLevel(logging.ERROR)
    status = 0
    for name in arguments.names or [*SMALL, *SAVED]:
        rows = small_outputs(name) if name in SMALL else saved_outputs(name, arguments.folder)
        current = [json.dumps(row) for row in rows]
        record = arguments.folder / f"{name}.jsonl"
        if arguments.action == "record":
            record.write_text("".join(f"{line}\n" for line in current), "utf-8")
            print(f"{name}: {len(current)} outputs recorded", flush=True)
        elif changed := differences(lines(record), current):
            print(f"{name}: {len(changed)} of {len(current)} outputs differ", *changed[:3], sep="\n", flush=True)
            status = 1
        else:
            print(f"{name}: all {len(current)} outputs are the same", flush=True)
    return status


if __name__ == "__main__":
    sys.exit(main())
