"""The scores of translations, against other libraries and against counting by hand."""

import itertools
import math
import random

import pytest
import sacrebleu
from hypothesis import given, settings
from hypothesis import strategies as st
from nltk import edit_distance as nltk_distance
from nltk.translate.nist_score import corpus_nist
from sacrebleu.significance import PairedTest

from giati.errors import InputError
from giati.evaluation.error_rates import edit_distance
from giati.evaluation.metrics import METRICS, evaluate
from giati.evaluation.oracle import oracle_bleu

OUTPUT = ["the cat sat on the mat .", "a Dog barks at night", "it rains"]
# The references of two translators.
FIRST = ["the cat sat on a mat .", "at night a dog barks", "it is raining"]
SECOND = ["a cat was on the mat today .", "a Dog barks at night", "rain"]


@pytest.mark.parametrize("name", ["bleu", "chrf", "ter"])
def test_a_score_and_its_signature_are_sacrebleus(name):
    metric = getattr(sacrebleu, name.upper())()
    scores = evaluate(OUTPUT, [FIRST, SECOND])
    assert scores[name] == pytest.approx(metric.corpus_score(OUTPUT, [FIRST, SECOND]).score)
    assert scores["signatures"][name] == str(metric.get_signature())


@pytest.mark.parametrize("references", [FIRST, SECOND], ids=["first translator", "second translator"])
def test_nist_with_one_reference_is_nltks(references):
    expected = corpus_nist([[line.split()] for line in references], [line.split() for line in OUTPUT])
    assert evaluate(OUTPUT, references)["nist"] == pytest.approx(expected)


def test_nist_counts_an_ngram_found_in_any_reference():
    """Each word is one of 8, so it has 3 bits. Both bigrams are certain given their first word, and have none."""
    assert evaluate(["a b c d"], [["a b x y"], ["x y c d"]])["nist"] == pytest.approx(3)


def test_nist_counts_an_ngram_no_more_often_than_one_reference_has_it():
    assert evaluate(["a a"], [["a x"], ["a y"]])["nist"] == pytest.approx(1 / 2)


def test_nist_is_halved_at_two_thirds_of_the_mean_reference_length():
    assert evaluate(["a b"], [["a b"], ["c d e f"]])["nist"] == pytest.approx(math.log2(6) / 2)


def test_error_rates_equal_a_count_by_hand():
    scores = evaluate(OUTPUT, [FIRST, SECOND], metrics="wer,mwer,per,ser")
    expected = {"wer": (1 + 5 + 2) / 15, "mwer": (1 + 0 + 2) / 15, "per": (1 + 0 + 2) / 15, "ser": 2 / 3}
    assert {name: scores[name] / 100 for name in expected} == pytest.approx(expected)


def test_error_rates_can_ignore_case():
    assert evaluate(OUTPUT, FIRST, metrics=["per"], lowercase=True)["per"] == pytest.approx(100 * 3 / 15)


def test_error_rates_follow_the_tokenizer():
    assert evaluate(["a."], ["a ."], tokenize="13a")["wer"] == 0
    assert evaluate(["a."], ["a ."], tokenize="none")["wer"] == 100


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text("abc", max_size=80), st.text("abc", max_size=80))
def test_edit_distance_is_nltks(first, second):
    assert edit_distance(first, second) == nltk_distance(first, second)


@pytest.mark.parametrize("output", ["", "a", "a b c d e f"], ids=["no output", "short output", "long output"])
@pytest.mark.parametrize("reference", ["", "a", "a b c d e f"], ids=["empty", "short", "long"])
def test_empty_and_short_sentences_have_scores(output, reference):
    for references in ([reference], [[reference], [""]]):
        scores = evaluate([output], references)
        assert all(math.isfinite(scores[name]) for name in METRICS)
        assert (scores["wer"] == 0) == (output == reference)


BAD_ARGUMENTS = {
    "references by sentence": (OUTPUT, list(zip(FIRST, SECOND, strict=True)), {}, "nested the wrong way"),
    "too few references": (OUTPUT, FIRST[:2], {}, "3 hypotheses, but a list of 2"),
    "tokenised references": (OUTPUT, [[line.split()] for line in FIRST], {}, "list of strings"),
    "one string as hypotheses": ("a", ["a"], {}, "list of strings"),
    "one string as references": (["a"], "a", {}, "shape"),
    "no sentences": ([], [], {}, "nothing to score"),
    "unknown metric": (OUTPUT, FIRST, {"metrics": ["rouge"]}, "--metrics"),
    "unknown tokenizer": (OUTPUT, FIRST, {"tokenize": "spm"}, "--tokenize"),
    "short baseline": (OUTPUT, FIRST, {"baseline": ["a"]}, "baseline"),
}


@pytest.mark.parametrize(("output", "references", "options", "message"), BAD_ARGUMENTS.values(), ids=BAD_ARGUMENTS)
def test_bad_arguments_are_refused(output, references, options, message):
    with pytest.raises(InputError, match=message):
        evaluate(output, references, **options)


def test_the_bootstrap_test_tells_a_worse_system_from_a_similar_one():
    rng = random.Random(0)
    references = [" ".join(rng.choices("abcdefgh", k=10)) for _ in range(100)]

    def with_errors(rate):
        return [" ".join(word if rng.random() > rate else "x" for word in line.split()) for line in references]

    system = with_errors(0.2)
    similar = with_errors(0.2)
    worse = with_errors(0.4)

    def p_values(baseline):
        return evaluate(system, references, metrics=["bleu", "wer"], baseline=baseline)["p_values"]

    assert p_values(system) == {"bleu": 1, "wer": 1}
    assert max(p_values(worse).values()) < 0.01
    randomization = PairedTest([("a", similar), ("b", system)], {"BLEU": sacrebleu.BLEU()}, [references], "ar", 2000)
    _, results = randomization()
    assert p_values(similar)["bleu"] == pytest.approx(results["BLEU"][1].p_value, abs=0.06)


def test_the_oracle_equals_the_best_choice_on_a_small_list():
    lists = [[output, "x y", reference] for output, reference in zip(OUTPUT, SECOND, strict=True)]
    lists[0][2] = FIRST[0]

    def best_bleu(size):
        choices = itertools.product(*(entries[:size] for entries in lists))
        return max(sacrebleu.corpus_bleu(choice, [FIRST]).score for choice in choices)

    assert oracle_bleu(lists, FIRST) == pytest.approx({size: best_bleu(size) for size in (1, 2, 3)})
