"""Getting links for a corpus."""

import pytest

from giati.arrays.ragged import Ragged
from giati.text.tokenization import BlankTokenizer
from giati.training.alignment.links import link
from giati.training.bitext import Bitext, unpack_links
from giati.training.job import TrainingJob
from giati.training.runtime.workers import Workers
from giati.training.settings import recipe_named
from giati.vocabulary import Vocabulary

PAIRS = [("a b", "x y"), ("b c", "y z"), ("a c", "x z"), ("a", "x")] * 5


def links_of(pairs, aligner):
    vocabularies = Vocabulary(), Vocabulary()
    source = vocabularies[0].add([source.split() for source, _ in pairs])
    target = vocabularies[1].add([target.split() for _, target in pairs])
    with Workers(threads=1) as workers:
        job = TrainingJob(
            recipe_named("phrase", aligner=aligner), vocabularies, (BlankTokenizer(), BlankTokenizer()), workers
        )
        return unpack_links(link(job, Bitext.unaligned(source, target)).get("links", Ragged))


@pytest.mark.parametrize("aligner", [None, "monotone"], ids=["words", "letters"])
def test_a_pair_with_an_empty_side_gets_no_links_and_changes_no_others(aligner):
    usual = links_of(PAIRS, aligner)
    assert usual[0] == [(0, 0), (1, 1)]
    assert links_of([*PAIRS[:4], ("a", ""), *PAIRS[4:], ("", "x")], aligner) == [*usual[:4], [], *usual[4:], []]


def test_pairs_that_all_have_an_empty_side_get_no_links():
    assert links_of([("a", ""), ("", "x")], None) == [[], []]
