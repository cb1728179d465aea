"""The check that a sentence's last mark stays last."""

from made_up import faults_of

from giati.decoding.checks.knowledge import Knowledge
from giati.decoding.checks.last_mark import check_last_mark


def check(*phrases):
    return faults_of(check_last_mark, Knowledge(), "open it .", *phrases)


def test_words_after_the_last_mark_are_a_fault():
    assert check("it > es", ". > .", "open > öffnen") == [("MOVED_LAST_MARK", ".")]


def test_another_mark_at_the_end_passes():
    assert check("it > es", "open > öffnen", ". > 。") == []


def test_a_mark_that_became_a_word_may_move():
    assert check("it . > es", "open > öffnen") == []
