"""Reading given alignments: lines of links, GIZA++'s A3 files and segments."""

import pytest
from corpus_samples import A3, texts

from giati.errors import InputError
from giati.formats.corpora.corpus import Pair, check_links


def test_lines_of_links_may_have_odd_blanks(corpus):
    pairs = corpus(source="a b\nc\n", target="x y\nz\n", alignments="\ufeff0-1  1-0 \r\n\n\n")
    assert pairs.aligned
    assert [pair.links for pair in pairs] == [[(0, 1), (1, 0)], []]


def test_a_malformed_link_is_named(corpus):
    with pytest.raises(InputError, match="alignments:1: '0:1' is not a link"):
        list(corpus(bitext="a ||| x", alignments="0:1"))


@pytest.mark.parametrize(
    "bitext, links",
    [
        pytest.param("a b ||| x y z", [(0, 2), (1, 0)], id="forward"),
        pytest.param("x y z ||| a b", [(0, 1), (2, 0)], id="backward"),
    ],
)
def test_a_giza_file_may_run_in_either_direction(corpus, bitext, links):
    [pair] = corpus(bitext=bitext, alignments=A3)
    assert pair.links == links


def test_a_giza_file_is_a_whole_corpus(corpus):
    [pair] = corpus(bitext=A3, format="giza")
    assert texts([pair]) == [("a b", "x y z")]
    assert pair.links == [(0, 2), (1, 0)]


def test_a_giza_file_of_another_corpus_is_refused(corpus):
    with pytest.raises(InputError, match="aligns 2 words with 3"):
        list(corpus(bitext="a ||| x", alignments=A3))


@pytest.mark.parametrize(
    "links, hint",
    [
        pytest.param([(0, 0), (3, 1)], "swapped", id="swapped"),
        pytest.param([(1, 1), (2, 3)], "1-based", id="counted from 1"),
        pytest.param([(9, 3)], "tokenisation", id="another tokenisation"),
    ],
)
def test_links_out_of_range_get_a_hint(links, hint):
    check_links(Pair("", "", links), 10, 10)
    with pytest.raises(InputError, match=f"f:7: link .* has 2 words and the target 4.*{hint}"):
        check_links(Pair("", "", links, origin="f", line=7), 2, 4)


def test_segments_give_the_lengths_of_their_phrases(corpus):
    pairs = corpus(bitext="a | b c | \\| ||| x y | | z\n", format="segments")
    [pair] = pairs
    assert pairs.aligned
    assert texts(pairs) == [("a b c |", "x y z")]
    assert pair.links is None
    assert pair.segments == [(1, 2), (2, 0), (1, 1)]
    with pytest.raises(InputError, match="segments cover 4 and 3"):
        check_links(pair, 5, 3)


@pytest.mark.parametrize(
    "line",
    [
        pytest.param("a | b ||| x", id="unequal counts"),
        pytest.param("a | ||| x | y", id="empty source phrase"),
        pytest.param("a", id="one side"),
    ],
)
def test_bad_segments_are_refused(corpus, line):
    with pytest.raises(InputError, match="bitext:1"):
        list(corpus(bitext=line, format="segments"))
