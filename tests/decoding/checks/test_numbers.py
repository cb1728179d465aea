"""The check of numbers."""

import pytest
from made_up import faults_of

from giati.decoding.checks.knowledge import Knowledge
from giati.decoding.checks.numbers import check_numbers
from giati.settings import Usage


def check(source, *phrases, **usage):
    return faults_of(check_numbers, Knowledge(usage=Usage(**usage)), source, *phrases)


def test_a_changed_number_is_both_lost_and_invented():
    assert check("type 4", "type 4 > Typ 5") == [("LOST_NUMBER", "4"), ("INVENTED_NUMBER", "4")]


@pytest.mark.parametrize(
    "source, target",
    [pytest.param("1,000.5", "1.000,5", id="other separators"), pytest.param("42", "४२", id="another script")],
)
def test_the_same_number_in_another_spelling_passes(source, target):
    assert check(source, f"{source} > {target}") == []


def test_a_number_may_be_spelt_out_only_if_the_corpus_does_so():
    assert check("2 dogs", "2 dogs > dos perros") == [("LOST_NUMBER", "2")]
    assert check("2 dogs", "2 dogs > dos perros", spelled=["2"]) == []


def test_a_word_may_become_a_number_only_if_the_corpus_does_so():
    assert check("hex", "hex > 16") == [("INVENTED_NUMBER", "hex")]
    assert check("hex", "hex > 16", number_words={"16": ["hex"]}) == []
