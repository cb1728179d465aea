"""Switch off each rule of the checks, the ladder, the overlay and confidence, and show what changes.

Usage: rules.py [checks] [knowledge] [learning] [confidence]

A rule that changes nothing worth having should be deleted. chrF hardly sees a lost negation or a broken placeholder, so
read the translations that change before you judge: set GIATI_SHOW to how many of them to print for each rule.

Only dev data is used. GIATI_MODELS may name a folder in which the models are kept, as `same_outputs.py` keeps them.
"""

import contextlib
import functools
import json
import logging
import math
import os
import statistics
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

from common import corpora, giati, lines, print_tables, scratch
from sacrebleu.metrics import CHRF
from same_outputs import Pairs, read_pairs, saved_model
from switches import changed, returning, skipped

from giati.decoding.adaptation.history import History
from giati.decoding.adaptation.overlay import Overlay
from giati.decoding.adaptation.parameters import BONUS, EVIDENCE, OVERLAY
from giati.decoding.checks import checker, lost_words
from giati.decoding.checks.expectations import Expectation
from giati.decoding.checks.knowledge import LABEL_WORDS, put_expectations
from giati.decoding.checks.parameters import CHECKS
from giati.decoding.confidence.parameters import CONFIDENCE
from giati.decoding.lines import forcing, sentence_ladder
from giati.decoding.lines.parameters import LADDER
from giati.training.adaptation import analysis, corrections
from giati.training.adaptation.analysis import PairAnalyser
from giati.training.adaptation.parameters import ALIGNMENT, POST_EDITS
from giati.training.checks import knowledge
from giati.training.checks.expectations import ExpectationFinder
from giati.training.checks.parameters import CAUSES, EXPECTATIONS
from giati.transducer import Symbols

Switch = Callable[[], contextlib.AbstractContextManager]
REPLAYED_PAIRS = 600


class Output(NamedTuple):
    source: str
    text: str
    unmet: tuple[str, ...]
    reference: str


def without_check(name: str) -> contextlib.AbstractContextManager:
    lists = ("CHECKS_OF_ANY_TEXT", "CHECKS_OF_RAW_TEXT")
    rest = {one: [check for check in getattr(checker, one) if check.__name__ != name] for one in lists}
    return mock.patch.multiple(checker, **rest)


def without_label_words() -> contextlib.AbstractContextManager:
    return mock.patch("giati.decoding.checks.knowledge.LABEL_WORDS", f"no {LABEL_WORDS}")


CHECK_RULES: dict[str, Switch] = {
    **{
        check.__name__: functools.partial(without_check, check.__name__)
        for check in checker.CHECKS_OF_ANY_TEXT + checker.CHECKS_OF_RAW_TEXT
    },
    "Loose expectations": lambda: returning(lost_words, "_loose_expectations", []),
    "Stems inside compounds": lambda: returning(Expectation, "may_lie_inside", False),
    "Only a shortened phrase loses a word": lambda: returning(lost_words, "_was_shortened", True),
    "A label spares no word": lambda: changed(CHECKS, label_words=0),
    "More words count in a label": without_label_words,
    "A word is blamed once": lambda: skipped(checker, "_without_repeats"),
    "Later translations": lambda: changed(LADDER, mending_list=1, long_list=1),
    "Slight faults cost": lambda: changed(LADDER, slight_fault_cost=0.0),
    "Forcing": lambda: returning(sentence_ladder, "_forceable_faults", []),
    "A forced word has choices": lambda: changed(LADDER, forced_choices=1),
    "A forced word invents nothing": lambda: mock.patch.object(
        forcing.Forcer, "_without_inventions", lambda _, word, target: tuple(target)
    ),
}
KNOWLEDGE_RULES: dict[str, Switch] = {
    "Only telling stems": lambda: changed(CAUSES, telling_rate=math.inf),
    "Words that mostly bring a stem": lambda: changed(CAUSES, mostly_share=1.0),
    "Words beside an unexplained stem": lambda: changed(CAUSES, unexplained_share=1.0),
    "Only frequent stems are guarded": lambda: changed(CAUSES, guarded_pairs=0),
    "Rare words expect only what common ones do": lambda: changed(EXPECTATIONS, common_pairs=0),
    "A widespread stem may be missed more": lambda: changed(
        EXPECTATIONS, missed_share_if_widespread=EXPECTATIONS.missed_share
    ),
    "Paraphrases": lambda: returning(ExpectationFinder, "_paraphrases", []),
    "Trying expectations on the corpus": lambda: skipped(knowledge, "_without_false_alarms"),
}
LEARNING_RULES: dict[str, Switch] = {
    **{
        f"Bonus: {name}": functools.partial(changed, BONUS, **{name: 0.0})
        for name in ("log_count", "unlinked_end", "share", "recency", "correction", "new_word", "strangeness")
    },
    "A least bonus": lambda: changed(OVERLAY, least_bonus=-math.inf),
    "A replaced term needs little bonus": lambda: changed(OVERLAY, replaced_term_bonus=math.inf),
    "Replacing corrected terms": lambda: returning(Overlay, "replacement_for", None),
    "Replacing in neighbouring steps": lambda: changed(OVERLAY, replacement_reach=0),
    "The corpus's votes": lambda: changed(EVIDENCE, most_votes=0),
    "A far pair teaches only itself": lambda: returning(analysis, "is_far", False),
    "A pair that adds meaning teaches only itself": lambda: returning(analysis, "adds_meaning", False),
    "A later pair overrules a correction": lambda: returning(History, "still_holds", True),
    "The checks accept rewordings": lambda: returning(Overlay, "rewordings_in", []),
    "Aligning by other forms": lambda: changed(ALIGNMENT, other_form=0.0),
    "Aligning by compounds": lambda: changed(ALIGNMENT, in_compound=0.0),
    "Aligning by cognates": lambda: changed(ALIGNMENT, cognate=0.0),
    "Aligning left-over words": lambda: changed(ALIGNMENT, left_over=0.0),
    "Empty translations count less": lambda: changed(ALIGNMENT, empty_translation=1.0),
    "Joining unexplained characters": lambda: changed(ALIGNMENT, explained_character=0.0),
    "Short words are grammar": lambda: returning(corrections, "_is_choice_of_grammar", False),
    "Edited terms": lambda: changed(POST_EDITS, kept_share=math.inf),
    "The case of new words": lambda: skipped(PairAnalyser, "_restore_case", 1),
}
CONFIDENCE_RULES: dict[str, Switch] = {
    "Remembered translations get more": lambda: changed(CONFIDENCE, remembered=0.0),
    "A bound if anything is unmet": lambda: changed(CONFIDENCE, most_if_unmet=1.0),
    "A lower bound for unknown words": lambda: changed(CONFIDENCE, most_if_half_unknown=CONFIDENCE.most_if_unmet),
    "Less beside sentences": lambda: changed(CONFIDENCE, beside_sentences=CONFIDENCE.passed_through),
}


def model_named(name: str) -> giati.Model:
    """Load a model anew, so that it has cached nothing under other rules."""
    return saved_model(name, Path(os.environ.get("GIATI_MODELS") or scratch("")))


@functools.cache
def dev_sets() -> dict[str, Pairs]:
    """Return the pairs for each model: the catalogues' own dev sets, and other projects' old strings for Wagtail's."""
    sets = {f"catalogues-{language}": read_pairs(f"catalogues-{language}", "dev") for language in ("de", "ja", "ru")}
    for language in ("de", "ru"):
        files = sorted((corpora() / "releases").glob(f"*/{language}.old.jsonl"))
        rows = [json.loads(line) for file in files for line in lines(file)]
        sets[f"wagtail-{language}"] = [(row["en"], row[language]) for row in rows[::7]]
    return sets


@functools.cache
def replay_sets() -> dict[str, Pairs]:
    """Return the pairs that each model learns in order. Wagtail has no Japanese, so that model learns its dev set."""
    sets = {f"catalogues-{language}": read_pairs(f"wagtail-{language}", "train") for language in ("de", "ru")}
    sets["catalogues-ja"] = read_pairs("catalogues-ja", "dev")
    return {name: pairs[:REPLAYED_PAIRS] for name, pairs in sets.items()}


def translate(model: giati.Model, pairs: Pairs) -> list[Output]:
    translations = zip(pairs, model.translate_all([source for source, _ in pairs], threads=1), strict=True)
    return [Output(source, one.text, one.unmet, reference) for (source, reference), one in translations]


def translate_with_new_knowledge(model: giati.Model, pairs: Pairs) -> list[Output]:
    """Learn a model's firm expectations again from the training pairs that it keeps, and then translate."""
    contents = model._contents.copy()
    examples = Symbols(*(side.widened() for side in contents.get("examples", Symbols)))
    put_expectations(contents, *knowledge.learn_expectations(examples, model._translator.vocabularies))
    return translate(giati.Model(contents), pairs)


def replay(model: giati.Model, pairs: Pairs) -> list[Output]:
    """Translate each pair, and then learn it."""
    outputs = []
    for source, reference in pairs:
        translation = model.translate(source)
        outputs.append(Output(source, translation.text, translation.unmet, reference))
        with contextlib.suppress(giati.InputError):
            model = model.update([(source, reference)])
    return outputs


def sentence_chrf(text: str, reference: str) -> float:
    return CHRF().sentence_score(text, [reference]).score / 100


def corpus_chrf(outputs: list[Output]) -> float:
    return CHRF().corpus_score([one.text for one in outputs], [[one.reference for one in outputs]]).score


def compare(rules: dict[str, Switch], run: Callable, sets: Callable[[], dict[str, Pairs]]) -> Iterator[list[Any]]:
    """Yield a row for each rule: what changes in the outputs of `run` when it is switched off."""
    usual = [run(model_named(name), pairs) for name, pairs in sets().items()]
    usual_scores = list(map(corpus_chrf, usual))
    for rule, switch in rules.items():
        with switch():
            without = [run(model_named(name), pairs) for name, pairs in sets().items()]
        both = list(zip(sum(usual, []), sum(without, []), strict=True))
        changes = [(before, after) for before, after in both if before.text != after.text]
        gains = [sentence_chrf(b.text, b.reference) - sentence_chrf(a.text, a.reference) for a, b in changes]
        for before, after in changes[: int(os.environ.get("GIATI_SHOW", 0))]:
            print(f"{rule}: {before.source!r}\n  with:    {before.text!r}\n  without: {after.text!r}", file=sys.stderr)
        scores = [corpus_chrf(outputs) - score for outputs, score in zip(without, usual_scores, strict=True)]
        yield [
            *(rule, len(changes), sum(gain < 0 for gain in gains), sum(gain > 0 for gain in gains)),
            sum(before.unmet != after.unmet for before, after in both),
            " ".join(f"{score:+.2f}" for score in scores),
        ]


def confidence_errors() -> list[float]:
    """Return, for each dev set, the root mean square of confidence less chrF."""
    errors = []
    for name, pairs in dev_sets().items():
        translations = zip(model_named(name).translate_all([s for s, _ in pairs], threads=1), pairs, strict=True)
        squares = [(one.confidence - sentence_chrf(one.text, reference)) ** 2 for one, (_, reference) in translations]
        errors.append(math.sqrt(statistics.mean(squares)))
    return errors


def compare_confidence() -> Iterator[list[Any]]:
    usual = confidence_errors()
    for rule, switch in CONFIDENCE_RULES.items():
        with switch():
            errors = confidence_errors()
        yield [rule, " ".join(f"{error - before:+.4f}" for error, before in zip(errors, usual, strict=True))]


TITLES = ["Without", "Translations changed", "Worse", "Better", "`unmet` changed", "Change in chrF, by corpus"]
TABLES = {
    "checks": (TITLES, lambda: compare(CHECK_RULES, translate, dev_sets)),
    "knowledge": (TITLES, lambda: compare(KNOWLEDGE_RULES, translate_with_new_knowledge, dev_sets)),
    "learning": (TITLES, lambda: compare(LEARNING_RULES, replay, replay_sets)),
    "confidence": (["Without", "Change in root mean square error, by corpus"], compare_confidence),
}

if __name__ == "__main__":
    logging.getLogger("giati").setLevel(logging.ERROR)
    print_tables(TABLES, sys.argv[1:])
