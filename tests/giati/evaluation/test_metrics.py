"""The scores of translations, against other libraries and against counting by hand."""

import itertools
import math
import random
import unicodedata

import pytest
import sacrebleu
from hypothesis import given, settings
from hypothesis import strategies as st
from nltk import edit_distance as nltk_distance
from nltk.translate.nist_score import corpus_nist
from sacrebleu.significance import PairedTest, _bootstrap_resample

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
    "unknown reading": (OUTPUT, FIRST, {"reading": "poem"}, "--reading"),
    "strings as a word list": (OUTPUT, FIRST, {"reading": "tokens"}, "rows of"),
    "BLEU of a word list": (["a"], [("a", "a")], {"reading": "tokens", "metrics": ["bleu"]}, "scores of its own"),
    "UniMorph without tags": (["a"], [("a", "a")], {"reading": "unimorph"}, "no tags"),
    "training without tags": (["a"], [("a", "a", "N;SG")], {"training": [("a", "a")]}, "--training has none"),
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


@pytest.mark.parametrize("name", ["bleu", "chrf"])
def test_a_confidence_interval_is_sacrebleus(sample, name):
    references = [target for _, target in sample["test"][:51]]
    rng = random.Random(0)
    output = [" ".join(word for word in line.split() if rng.random() > 0.2) for line in references]
    metric = getattr(sacrebleu, name.upper())()
    _, draws = _bootstrap_resample(metric._extract_corpus_statistics(output, [references]), metric)
    expected = metric.corpus_score(output, [references])
    expected.estimate_ci(draws)
    low, high = evaluate(output, references, metrics=[name], confidence=True)["intervals"][name]
    assert (high - low) / 2 == pytest.approx(expected._ci, abs=1e-3)
    assert low < expected.score < high


def test_decomposed_text_scores_as_composed_text_does(caplog):
    composed = ["El pastor pintó otras barcas allí.", "La vecina compró esas puertas anoche."]
    decomposed = [unicodedata.normalize("NFD", text) for text in composed]
    expected = evaluate(composed, composed, baseline=composed)
    assert not caplog.text
    assert evaluate(composed, decomposed, baseline=decomposed) == expected
    assert evaluate(decomposed, composed, baseline=composed) == expected
    assert oracle_bleu([[text] for text in decomposed], composed) == pytest.approx({1: 100})
    assert "NFD" in caplog.text


THAI = ["ฉันซื้อกระเป๋าสีขาว", "หมอใช้กุญแจที่โรงแรม", "เด็กหาเก้าอี้ไม่เจอ"]
CHINESE = ["我买了一个白色的包。", "医生在旅馆用钥匙。"]
# The references, the metric, the tokenizer, and whether the metric then misses the words.
SPACES = {
    "Thai": (THAI, "bleu", "13a", True),
    "Thai by character": (THAI, "bleu", "char", False),
    "Thai under chrF": (THAI, "chrf", "13a", False),
    "Thai under TER, which takes no tokenizer": (THAI, "ter", "char", True),
    "Thai under the Chinese tokenizer": (THAI, "wer", "zh", True),
    "Chinese": (CHINESE, "wer", "intl", True),
    "Chinese under its tokenizer": (CHINESE, "ter", "zh", False),
    "Japanese in words": (["私 は 白い かばん を 買っ た 。"], "bleu", "13a", False),
    "English": (FIRST, "bleu", "13a", False),
}


@pytest.mark.parametrize(("texts", "metric", "tokenize", "misses_words"), SPACES.values(), ids=SPACES)
def test_a_metric_that_cannot_find_the_words_gets_a_warning(caplog, texts, metric, tokenize, misses_words):
    evaluate(texts, texts, metrics=[metric], tokenize=tokenize)
    assert ("no spaces between its words" in caplog.text) == misses_words


def test_bleu_of_single_words_gets_a_warning(caplog):
    assert evaluate(["went", "gave up"], ["went", "gave up"], metrics=["bleu"])["bleu"] == 0
    assert "BLEU is 0 for any output" in caplog.text
