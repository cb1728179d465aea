"""The tryout's metrics, against sacreBLEU."""

import pytest
import sacrebleu

from giati.training.tryout.scores import sample_bleu, sample_chrf


@pytest.fixture
def texts(sample):
    """Some references, and translations of them that lack their third word."""
    references = [target for _, target in sample["test"]]
    return [" ".join(text.split()[:2] + text.split()[3:]) for text in references], references


def test_chrf_is_that_of_sacrebleu(texts):
    translations, references = texts
    translations = [*translations, "a long one", ""]
    references = [*references, "ab", "lost"]
    expected = sacrebleu.corpus_chrf(translations, [references]).score
    assert sample_chrf(translations, references) == pytest.approx(expected)


def test_bleu_is_near_that_of_sacrebleu(texts):
    translations, references = texts
    expected = sacrebleu.corpus_bleu(translations, [references], tokenize="none").score
    words = [[tuple(text.split()) for text in side] for side in texts]
    assert sample_bleu(*words) == pytest.approx(expected, abs=0.5)


def test_empty_translations_score_nothing():
    assert sample_chrf([""], ["a house"]) == 0
    assert sample_bleu([()], [("a", "house")]) == 0
