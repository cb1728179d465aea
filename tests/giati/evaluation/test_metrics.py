import argparse
import itertools
import json
import math
import random

import pytest
import sacrebleu
from hypothesis import given, settings
from hypothesis import strategies as st
from nltk import edit_distance as nltk_distance
from nltk.translate import Alignment, alignment_error_rate
from nltk.translate.nist_score import corpus_nist

from giati.cli import evaluate as command
from giati.errors import InputError
from giati.evaluation.error_rates import edit_distance
from giati.evaluation.metrics import METRICS, evaluate
from giati.evaluation.oracle import oracle_bleu

OUTPUT = ["the cat sat on the mat .", "a Dog barks at night", "it rains"]
FIRST = ["the cat sat on a mat .", "at night a dog barks", "it is raining"]
SECOND = ["a cat was on the mat today .", "a Dog barks at night", "rain"]


def test_scores_agree_with_the_libraries():
    scores, references = evaluate(OUTPUT, [FIRST, SECOND]), [FIRST, SECOND]
    for name, metric in dict(bleu=sacrebleu.BLEU(), chrf=sacrebleu.CHRF(), ter=sacrebleu.TER()).items():
        assert scores[name] == pytest.approx(metric.corpus_score(OUTPUT, references).score)
        assert scores["signatures"][name] == str(metric.get_signature())
    for reference in references:
        expected = corpus_nist([[line.split()] for line in reference], [line.split() for line in OUTPUT])
        assert evaluate(OUTPUT, reference)["nist"] == pytest.approx(expected)


def test_nist_counts_an_ngram_found_in_any_reference():
    """Each word is one of 8, so it has 3 bits. Both bigrams are certain given their first word, and have none."""
    assert evaluate(["a b c d"], [["a b x y"], ["x y c d"]])["nist"] == pytest.approx(3)
    assert evaluate(["a a"], [["a x"], ["a y"]])["nist"] == pytest.approx(1 / 2)  # clipped to one reference's count
    assert evaluate(["a b"], [["a b"], ["c d e f"]])["nist"] == pytest.approx(
        math.log2(6) / 2
    )  # 2/3 of the mean length


def test_error_rates_by_counting():
    scores = evaluate(OUTPUT, [FIRST, SECOND], metrics="wer,mwer,per,ser")
    expected = dict(wer=(1 + 5 + 2) / 15, mwer=(1 + 0 + 2) / 15, per=(1 + 0 + 2) / 15, ser=2 / 3)
    assert {name: scores[name] / 100 for name in expected} == pytest.approx(expected)
    assert evaluate(OUTPUT, FIRST, metrics=["per"], lowercase=True)["per"] == pytest.approx(100 * 3 / 15)
    assert [evaluate(["a."], ["a ."], tokenize=name)["wer"] for name in ("13a", "none")] == [0, 100]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text("abc", max_size=80), st.text("abc", max_size=80))
def test_edit_distance(first, second):
    assert edit_distance(first, second) == nltk_distance(first, second)


@pytest.mark.parametrize("output, reference", list(itertools.product(["", "a", "a b c d e f"], repeat=2)))
def test_empty_and_short_sentences_have_scores(output, reference):
    for references in ([reference], [[reference], [""]]):
        scores = evaluate([output], references)
        assert all(math.isfinite(scores[name]) for name in METRICS)
        assert (scores["wer"] == 0) == (output == reference)


@pytest.mark.parametrize(
    "output, references, options, message",
    [
        (OUTPUT, list(zip(FIRST, SECOND, strict=True)), {}, "nested the wrong way"),
        (OUTPUT, FIRST[:2], {}, "3 hypotheses, but a list of 2"),
        (OUTPUT, [[line.split()] for line in FIRST], {}, "list of strings"),
        ("a", ["a"], {}, "list of strings"),
        (["a"], "a", {}, "shape"),
        ([], [], {}, "nothing to score"),
        (OUTPUT, FIRST, {"metrics": ["rouge"]}, "--metrics"),
        (OUTPUT, FIRST, {"tokenize": "spm"}, "--tokenize"),
        (OUTPUT, FIRST, {"baseline": ["a"]}, "baseline"),
    ],
)
def test_wrong_shapes(output, references, options, message):
    with pytest.raises(InputError, match=message):
        evaluate(output, references, **options)


def test_significance():
    from sacrebleu.significance import PairedTest

    rng = random.Random(0)
    references = [" ".join(rng.choices("abcdefgh", k=10)) for _ in range(100)]
    ours, alike, worse = (
        [" ".join(w if rng.random() > noise else "x" for w in line.split()) for line in references]
        for noise in (0.2, 0.2, 0.4)
    )
    same, close, far = (
        evaluate(ours, references, metrics=["bleu", "wer"], baseline=other)["p_values"]
        for other in (ours, alike, worse)
    )
    assert same == {"bleu": 1, "wer": 1} and max(far.values()) < 0.01
    test = PairedTest([("a", alike), ("b", ours)], {"BLEU": sacrebleu.BLEU()}, [references], "ar", 2000)
    assert close["bleu"] == pytest.approx(test()[1]["BLEU"][1].p_value, abs=0.06)


def test_the_oracle_equals_the_best_choice_on_a_small_list():
    lists = [[a, "x y", b] for a, b in zip(OUTPUT, SECOND, strict=True)]
    lists[0][2] = FIRST[0]
    best = {
        size: max(sacrebleu.corpus_bleu(c, [FIRST]).score for c in itertools.product(*(t[:size] for t in lists)))
        for size in (1, 2, 3)
    }
    assert oracle_bleu(lists, FIRST) == pytest.approx(best)


@pytest.fixture
def run(tmp_path, capsys):
    def run(*flags, **files):
        parser, flags = argparse.ArgumentParser(), list(flags)
        command.add_arguments(parser)
        for name, lines in files.items():
            (tmp_path / name).write_text("".join(f"{line}\n" for line in lines))
            flags += [f"--{name}", str(tmp_path / name)]
        command.run(parser.parse_args(flags))
        return capsys.readouterr().out

    return run


def test_the_command(run):
    assert json.loads(run("--json", hypothesis=OUTPUT, reference=[*FIRST, ""])) == evaluate(OUTPUT, FIRST)
    report = run("--metrics", "wer", hypothesis=FIRST, reference=FIRST, baseline=OUTPUT)
    assert report.split()[:5] == ["WER", "0.00", "baseline", "53.33", "p"]
    with pytest.raises(InputError, match="has 3 lines but .* has 2"):
        run(hypothesis=OUTPUT, reference=FIRST[:2])


def test_the_command_on_an_nbest_list(run):
    entries = [f"{i} ||| {lines[i]} ||| ||| 0" for i in range(3) for lines in (OUTPUT, FIRST)]
    scores = json.loads(run("--json", nbest=entries, reference=FIRST))
    assert scores["oracle_bleu"] == pytest.approx({"1": scores["bleu"], "2": 100})
    with pytest.raises(InputError, match="index 0"):
        run(nbest=entries[2:], reference=FIRST)


def test_the_command_on_links(run):
    scores = json.loads(run("--json", hypothesis=["0-0 1-2 3-3", ""], reference=["0-0 1-1 1?2", ""]))
    found, sure, possible = map(Alignment.fromstring, ("0-0 1-2 3-3", "0-0 1-1", "0-0 1-1 1-2"))
    expected = {"aer": 100 * alignment_error_rate(sure, found, possible), "precision": 200 / 3, "recall": 50}
    assert scores == pytest.approx(expected)
    with pytest.raises(InputError, match="reference:1"):
        run("--metrics", "aer", hypothesis=["0-0"], reference=["a"])


def test_ter_is_left_out_of_the_default_for_a_very_long_line(caplog):
    assert command._default_metrics([["a " * 250], ["a"]]) == list(METRICS)
    assert (
        set(METRICS) - set(command._default_metrics([["a"], ["a " * 251]])) == {"ter"}
        and "--metrics ter" in caplog.text
    )
