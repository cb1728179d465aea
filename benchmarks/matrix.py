"""Train every recipe, and every option or command that makes another model of it, on a slice of a real corpus.

Each model must reach a floor on the corpus's dev set, which it neither learns nor is tuned on, and none may get a
warning. Toy corpora let a broken feature pass, and this does not. Name some cases to run only those.
tests/test_real_corpora.py runs the quick ones.
"""

import functools
import logging
import logging.handlers
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from common import ROOT, corpora, giati, lines, table

Pairs = list[tuple[str, str]]

# How many pairs a model learns, and how many it is scored on.
TRAINING_PAIRS = 1500
SCORED_PAIRS = 200
# How many more pairs there are for a background, an update or monolingual text.
EXTRA_PAIRS = 300
# The minutes that a neural recipe spends on its networks.
TIME_BUDGET = 0.1


class Slice(NamedTuple):
    """A corpus's source and target file, or its one table, with {} for "train" or "dev", and how to tokenise it."""

    files: tuple[str, ...]
    tokenize: str | None = None


SLICES = {
    "multi30k": Slice(("multi30k/{}.en", "multi30k/{}.fr"), "none"),
    "raw": Slice(("multi30k/raw/{}.en", "multi30k/raw/{}.fr")),
    "tanaka": Slice(("tanaka/{}.ja", "tanaka/{}.en"), "none"),
    "eutrans": Slice(("eutrans/{}.es", "eutrans/{}.en")),
    "bribri": Slice(("americasnlp/bzd/{}.es", "americasnlp/bzd/{}.bzd")),
    "french": Slice(("sigmorphon/fre.{}.tsv",)),
    "names": Slice(("names/{}.tsv",)),
}


@functools.cache
def pairs_of(corpus: str, part: str, count: int) -> Pairs:
    """Return so many evenly spaced pairs of a corpus. Its first ones would not do, since a lexicon is sorted."""
    sides = [lines(corpora() / name.format(part)) for name in SLICES[corpus].files]
    rows = zip(*sides, strict=True) if len(sides) == 2 else (line.split("\t") for line in sides[0])
    pairs = [(row[0], row[1]) for row in rows]
    return pairs[:: max(len(pairs) // count, 1)][:count]


def training_pairs(corpus: str) -> Pairs:
    return pairs_of(corpus, "train", TRAINING_PAIRS)


def extra_pairs(corpus: str) -> Pairs:
    """Return pairs of the corpus that are not among the training pairs."""
    learnt = set(training_pairs(corpus))
    return [pair for pair in pairs_of(corpus, "train", 2 * TRAINING_PAIRS + 1) if pair not in learnt][:EXTRA_PAIRS]


def trained(corpus: str, recipe: str, **settings: Any) -> giati.Model:
    settings = {"tokenize": SLICES[corpus].tokenize, **settings}
    return giati.train(training_pairs(corpus), recipe=recipe, threads=1, **settings)


@functools.cache
def base(corpus: str, recipe: str, **settings: Any) -> giati.Model:
    """Return a model that several cases start from."""
    return trained(corpus, recipe, keep_counts=True, **settings)


def with_material(corpus: str, recipe: str, material: str, **settings: Any) -> giati.Model:
    """Train with the extra pairs as the argument `material`. If that is a text, it is their targets."""
    pairs = extra_pairs(corpus)
    value = [target for _, target in pairs] if material.endswith("_text") else pairs
    return trained(corpus, recipe, **{material: value}, **settings)


def distilled(corpus: str, recipe: str, student_preorder: bool | None = None, **settings: Any) -> giati.Model:
    sources = [source for source, _ in training_pairs(corpus)]
    return giati.distill(base(corpus, recipe, **settings), sources, preorder=student_preorder, threads=1)


def pruned(corpus: str, recipe: str, keep_counts: bool = True, share: float = 2 / 3, **settings: Any) -> giati.Model:
    """Prune a model to a `share` of the size that it has without its kept counts."""
    model = base(corpus, recipe, **settings) if keep_counts else trained(corpus, recipe, **settings)
    without_counts = model.prune(model.info()["bytes"]["total"] - 1) if keep_counts else model
    return model.prune(int(share * without_counts.info()["bytes"]["total"]))


def updated(corpus: str, recipe: str, fold: bool = False, **settings: Any) -> giati.Model:
    return base(corpus, recipe, **settings).update(extra_pairs(corpus)[:100], fold=fold, threads=1)


def forgetful(corpus: str, recipe: str) -> giati.Model:
    """Fold pairs in, and take half of them back."""
    sources = [source for source, _ in extra_pairs(corpus)[:50]]
    return updated(corpus, recipe, fold=True).forget(sources, threads=1)


def retuned(corpus: str, recipe: str) -> giati.Model:
    return base(corpus, recipe).tune(extra_pairs(corpus), threads=1)


class Case(NamedTuple):
    """A model, as the function that makes it with its arguments, and the least chrF that it must reach."""

    floor: float
    make: Callable[..., giati.Model]
    corpus: str
    recipe: str
    settings: dict[str, Any] = {}  # noqa: RUF012


_FOLD = {"fold": True}
_PREORDER = {"preorder": True}
_NETWORKS = {"time_budget": TIME_BUDGET}
_PATTERNS = {"categories": ROOT / "data/categories/es-en.txt"}
_RESCORERS = {"material": "rescore_text", "rescorers": ["stupid-backoff", "kneser-ney", "phrase-bigram", "model1"]}

# Each floor is about three points under the score of the sound model.
CASES = {
    "word": Case(51, base, "multi30k", "word"),
    "phrase": Case(54, base, "multi30k", "phrase"),
    "distilled": Case(57, base, "multi30k", "distilled"),
    "distilled-raw": Case(56, trained, "raw", "distilled"),
    "distilled-ja": Case(26, trained, "tanaka", "distilled"),
    "distilled-small-language": Case(19, trained, "bribri", "distilled"),
    "distilled-eutrans": Case(89, trained, "eutrans", "distilled"),
    "full": Case(58, base, "multi30k", "full"),
    "full-raw": Case(57, base, "raw", "full"),
    "single-word": Case(55, base, "multi30k", "single-word"),
    "templates": Case(57, base, "multi30k", "templates"),
    "wfst": Case(57, base, "multi30k", "wfst"),
    "cascade": Case(56, base, "multi30k", "cascade"),
    "neural": Case(58, base, "multi30k", "neural", _NETWORKS),
    "g2p": Case(91, base, "french", "g2p"),
    "g2p-names": Case(44, base, "names", "g2p"),
    "g2p-neural": Case(83, base, "french", "g2p-neural", _NETWORKS),
    "phrase-ja": Case(20, base, "tanaka", "phrase"),
    "word-preorder": Case(23, base, "tanaka", "word", _PREORDER),
    "phrase-preorder": Case(25, base, "tanaka", "phrase", _PREORDER),
    "full-preorder": Case(28, base, "tanaka", "full", _PREORDER),
    "single-word-preorder": Case(27, trained, "tanaka", "single-word", _PREORDER),
    "templates-preorder": Case(26, trained, "tanaka", "templates", _PREORDER),
    "neural-preorder": Case(28, trained, "tanaka", "neural", _PREORDER | _NETWORKS),
    "phrase-small-language": Case(17, trained, "bribri", "phrase"),
    "full-small-language": Case(20, base, "bribri", "full"),
    "full-pieces": Case(54, base, "raw", "full", {"units": "pieces"}),
    "full-letters": Case(43, trained, "names", "full", {"units": "letters"}),
    "neural-pieces": Case(54, trained, "raw", "neural", {"units": "pieces"} | _NETWORKS),
    "phrase-decoded": Case(50, trained, "multi30k", "phrase", {"segmentation": "decoded"}),
    "phrase-all": Case(53, trained, "multi30k", "phrase", {"segmentation": "all"}),
    "phrase-categories": Case(89, trained, "eutrans", "phrase", _PATTERNS),
    "full-categories": Case(93, trained, "eutrans", "full", _PATTERNS),
    "cascade-categories": Case(91, trained, "eutrans", "cascade", _PATTERNS),
    "phrase-dev": Case(54, with_material, "multi30k", "phrase", {"material": "dev"}),
    "full-background": Case(59, with_material, "raw", "full", {"material": "background"}),
    "full-lm-text": Case(57, with_material, "multi30k", "full", {"material": "lm_text"}),
    "phrase-rescorers": Case(55, with_material, "multi30k", "phrase", _RESCORERS),
    "full-rescorers": Case(58, with_material, "multi30k", "full", _RESCORERS),
    "full-mbr": Case(58, trained, "multi30k", "full", {"rescorers": ["mbr"]}),
    "full-tune": Case(57, retuned, "multi30k", "full"),
    "distill-full": Case(52, distilled, "multi30k", "full"),
    "distill-full-preorder": Case(54, distilled, "multi30k", "full", {"student_preorder": True}),
    "distill-preordered": Case(25, distilled, "tanaka", "full", _PREORDER),
    "distill-phrase-preorder": Case(24, distilled, "tanaka", "phrase", _PREORDER),
    "distill-raw": Case(52, distilled, "raw", "full"),
    "distill-pieces": Case(52, distilled, "raw", "full", {"units": "pieces"}),
    "distill-small-language": Case(18, distilled, "bribri", "full"),
    "distill-phrase": Case(53, distilled, "multi30k", "phrase"),
    "distill-templates": Case(49, distilled, "multi30k", "templates"),
    "distill-cascade": Case(45, distilled, "multi30k", "cascade"),
    "distill-neural": Case(52, distilled, "multi30k", "neural", _NETWORKS),
    "distill-g2p": Case(86, distilled, "french", "g2p"),
    "prune-phrase": Case(54, pruned, "multi30k", "phrase", {"keep_counts": False}),
    "prune-distilled": Case(57, pruned, "multi30k", "distilled"),
    "prune-full": Case(57, pruned, "multi30k", "full"),
    "prune-raw": Case(57, pruned, "raw", "full"),
    "prune-preordered": Case(26, pruned, "tanaka", "full", _PREORDER),
    "prune-small-language": Case(19, pruned, "bribri", "full"),
    "prune-single-word": Case(54, pruned, "multi30k", "single-word"),
    "prune-templates": Case(56, pruned, "multi30k", "templates"),
    "prune-wfst": Case(56, pruned, "multi30k", "wfst"),
    "prune-cascade": Case(55, pruned, "multi30k", "cascade"),
    "prune-neural": Case(57, pruned, "multi30k", "neural", _NETWORKS),
    "prune-g2p": Case(91, pruned, "french", "g2p", {"keep_counts": False, "share": 0.95}),
    "update-phrase": Case(52, updated, "multi30k", "phrase"),
    "update-distilled": Case(56, updated, "multi30k", "distilled"),
    "update-full": Case(56, updated, "raw", "full"),
    "update-preordered": Case(28, updated, "tanaka", "full", _PREORDER),
    "update-g2p": Case(89, updated, "french", "g2p"),
    "fold-word": Case(50, updated, "multi30k", "word", _FOLD),
    "fold-phrase": Case(53, updated, "multi30k", "phrase", _FOLD),
    "fold-phrase-preorder": Case(24, updated, "tanaka", "phrase", _FOLD | _PREORDER),
    "fold-distilled": Case(55, updated, "multi30k", "distilled", _FOLD),
    "fold-full": Case(56, updated, "raw", "full", _FOLD),
    "fold-preordered": Case(28, updated, "tanaka", "full", _FOLD | _PREORDER),
    "fold-pieces": Case(53, updated, "raw", "full", _FOLD | {"units": "pieces"}),
    "fold-single-word": Case(55, updated, "multi30k", "single-word", _FOLD),
    "fold-templates": Case(56, updated, "multi30k", "templates", _FOLD),
    "fold-wfst": Case(56, updated, "multi30k", "wfst", _FOLD),
    "fold-cascade": Case(55, updated, "multi30k", "cascade", _FOLD),
    "fold-neural": Case(56, updated, "multi30k", "neural", _FOLD | _NETWORKS),
    "fold-g2p": Case(91, updated, "french", "g2p", _FOLD),
    "fold-g2p-neural": Case(84, updated, "french", "g2p-neural", _FOLD | _NETWORKS),
    "forget-full": Case(56, forgetful, "raw", "full"),
}


def score_of(case: Case) -> float:
    """Make the case's model, and return its chrF on the dev set with recall off."""
    model = case.make(case.corpus, case.recipe, **case.settings)
    sources, references = zip(*pairs_of(case.corpus, "dev", SCORED_PAIRS), strict=True)
    texts = [translation.text for translation in model.translate_all(sources, threads=1, recall=False)]
    return giati.evaluate(texts, references, metrics=["chrf"])["chrf"]


def measure_cases(names: Sequence[str], failures: list[str]) -> Iterator[list[Any]]:
    """Yield a row of the table for each case. Add to `failures` those that miss their floor or are warned of."""
    log = logging.handlers.BufferingHandler(sys.maxsize)
    log.addFilter(lambda record: Path(record.pathname).parent.name == "tryout")
    logging.getLogger("giati").addHandler(log)
    logging.getLogger("giati").setLevel(logging.INFO)
    for name in names:
        log.flush()
        start = time.process_time()
        score = score_of(CASES[name])
        warnings = [record for record in log.buffer if record.levelno >= logging.WARNING]
        if score < CASES[name].floor or warnings:
            failures.append(name)
        tryout = "; ".join(record.getMessage() for record in log.buffer)
        yield [name, score, CASES[name].floor, time.process_time() - start, tryout]


def main() -> None:
    names = sys.argv[1:] or list(CASES)
    if not set(names) <= set(CASES):
        sys.exit(f"Choose from: {', '.join(CASES)}.")
    failures: list[str] = []
    table(["Case", "chrF", "Floor", "CPU, s", "Its tryout"], measure_cases(names, failures))
    if failures:
        sys.exit(f"Under the floor, or warned of: {', '.join(failures)}")


if __name__ == "__main__":
    main()
