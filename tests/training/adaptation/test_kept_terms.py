"""The corrected terms that a fold keeps teach the checks nothing that their whole pairs did not."""

import pytest
from made_up import learnt_pair, overlay_of

from giati.decoding.checks.expectations import Expectation, Lexicon
from giati.decoding.checks.knowledge import Knowledge
from giati.training.adaptation.folding import corrected_terms

LEXICON = Lexicon(
    [Expectation("not", frozenset({"nich"}), "nicht"), Expectation("lock", frozenset({"sper"}), "sperren")]
)
KNOWLEDGE = Knowledge(lexicon=LEXICON, causes={"nich": frozenset({"not"})})


def kept(target, links, corrected):
    history = overlay_of(learnt_pair("not lock", target, links, corrected=corrected)).history
    return [(term.source, term.target) for term in corrected_terms(history, KNOWLEDGE)]


def test_a_corrected_term_is_kept():
    assert kept("nicht blockieren", "0-0 1-1", {"lock": "sperren"}) == [(["lock"], ["blockieren"])]


@pytest.mark.parametrize(
    "target, links, corrected",
    [
        pytest.param("nicht blockieren", "1-0 1-1", {"lock": "sperren"}, id="it took the negation in"),
        pytest.param("bitte nicht sperren", "0-0 1-2", {"not": "nicht"}, id="it left the negation out"),
    ],
)
def test_a_term_with_a_wrong_link_to_a_negation_is_not_kept(target, links, corrected):
    assert kept(target, links, corrected) == []
