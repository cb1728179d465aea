"""The check that a free translation has the glossary's terms."""

import pytest
from made_up import faults_of

from giati.decoding.checks.glossary_terms import check_glossary_terms
from giati.decoding.checks.knowledge import Knowledge
from giati.decoding.checks.source import Term


def check(*phrases):
    terms = {(0, 1): [Term(["Seite"], "Seite"), Term(["Blatt"], "Blatt")]}
    return faults_of(check_glossary_terms, Knowledge(), "page types", *phrases, free_terms=terms)


@pytest.mark.parametrize(
    "phrases",
    [
        pytest.param(["page > Seite", "types > Typen"], id="as given"),
        pytest.param(["page > Blatt", "types > Typen"], id="its second translation"),
        pytest.param(["page > Seiten", "types > Typen"], id="inflected"),
        pytest.param(["page types > Webseitentypen"], id="in a compound with its neighbour"),
    ],
)
def test_a_term_that_is_there_passes(phrases):
    assert check(*phrases) == []


@pytest.mark.parametrize(
    "phrases",
    [
        pytest.param(["page > Page", "types > Typen"], id="another word"),
        pytest.param(["page > seite", "types > Typen"], id="without its capital"),
        pytest.param(["page > Seitenzahl", "types > Typen"], id="a compound with nothing in the source"),
        pytest.param(["page > Page", "types > Seite"], id="in another word's translation"),
    ],
)
def test_a_term_that_is_not_there_is_a_fault(phrases):
    assert check(*phrases) == [("LOST_TERM", "page")]
