"""Making a corpus from several files, from standard input, from a file of terms or from memory."""

import io
import pickle
import sys

import pytest
from corpus_samples import TMX, texts

from giati.errors import InputError
from giati.formats.corpora.corpus import as_corpus, read_corpus, read_terms
from giati.formats.records import OptionNeeded


def test_empty_sides_are_yielded_with_their_lines(corpus):
    expected = [("a", "", 1), ("", "", 2), ("", "z", 3)]
    for pairs in (corpus(source="a\n\n\n\n\n", target="\n\nz"), corpus(bitext="a |||\n\n||| z\n\n")):
        assert [(pair.source, pair.target, pair.line) for pair in pairs] == expected


def test_unequal_files_give_both_counts(corpus):
    with pytest.raises(InputError, match="source has 1 line but .*target has 4"):
        list(corpus(source="a\n", target="x\n\ny\nz\n"))
    with pytest.raises(InputError, match="has 2 pairs but .* links for 1"):
        list(corpus(source="a\nb", target="x\ny", alignments="0-0\n"))


def test_several_corpora_and_standard_input_are_read_in_order_and_once(save_files, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("c ||| z\n"))
    folder = save_files({"s": "a", "t": "x", "table": "es\ten\nb\ty"})
    corpus = read_corpus(source=folder / "s", target=folder / "t", bitext=[folder / "table", "-"])
    assert texts(corpus) == [("a", "x"), ("b", "y"), ("c", "z")]
    assert list(corpus.directions) == [("es", "en")]
    with pytest.raises(InputError, match="only once"):
        list(corpus)


def test_files_in_opposite_directions_need_a_language(save_files):
    folder = save_files({"forward": "es\ten\nb\ty", "backward": "en\tes\nw\td"})
    paths = [folder / "forward", folder / "backward"]
    with pytest.raises(InputError, match="the other way.*--source-lang"):
        list(read_corpus(bitext=paths))
    assert texts(read_corpus(bitext=paths, source_lang="es")) == [("b", "y"), ("d", "w")]


@pytest.mark.parametrize(
    "arguments",
    [
        pytest.param({}, id="no file"),
        pytest.param({"source": "a"}, id="no target"),
        pytest.param({"source": "-", "target": "-"}, id="standard input twice"),
        pytest.param({"bitext": 3}, id="not a path"),
        pytest.param({"bitext": "a", "format": "doc"}, id="unknown format"),
        pytest.param({"bitext": "a", "columns": "0,1"}, id="column 0"),
        pytest.param({"bitext": ["a", "b"], "alignments": "c"}, id="too few alignments"),
    ],
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        read_corpus(**arguments)


def test_an_ambiguous_dictionary_gets_a_remedy_that_needs_no_option(save_files):
    path = save_files({"terms": "a\tb\tc\n"}) / "terms"
    with pytest.raises(InputError, match=r"terms:1: 3 fields in a row\. Save the dictionary with two columns"):
        read_terms(path, None, "dictionary")


@pytest.mark.parametrize(
    "name, text",
    [
        ("terms.txt", "# Glossary -*- coding: utf-8 -*-\nllave\tkeycard\tfor hotel rooms\nmaleta\tcase\n"),
        ("terms.txt", "\ufeffllave\tkeycard\r\n# luggage\r\nmaleta\tcase\tnot bag\tnoun"),
        ("terms.txt", "llave\tkeycard\t\nmaleta\tcase\tnot bag, nor trunk\n"),
        ("terms.txt", "1\tllave\tkeycard\tfor rooms\n2\tmaleta\tcase\tnot bag\n"),
        ("terms.csv", 'llave,keycard,"for rooms, not cars"\nmaleta,case,\n'),
        ("terms.csv", "source,target,definition\nllave,keycard,for rooms\nmaleta,case,not bag\n"),
        ("terms.csv", "term;translation;notes\nllave;keycard;for rooms\nmaleta;case;not bag\n"),
        ("terms.csv", "es,notes,en\nllave,for rooms,keycard\nmaleta,not bag,case\n"),
    ],
)
def test_a_glossary_s_notes_and_comments_are_passed_over(save_files, name, text):
    terms = read_terms(save_files({name: text}) / name, None, "glossary", has_notes=True)
    assert [pair[:2] for pair in terms] == [("llave", "keycard"), ("maleta", "case")]


def test_a_note_is_not_taken_for_the_translation_of_a_number(save_files):
    path = save_files({"terms": "mil\t1000\tin digits\n"}) / "terms"
    assert [pair[:2] for pair in read_terms(path, None, "glossary", has_notes=True)] == [("mil", "1000")]


def test_a_glossary_of_three_languages_is_refused(save_files):
    path = save_files({"terms": "es\ten\tfr\nuna llave\ta key\tune clé\n"}) / "terms"
    with pytest.raises(InputError, match="Save the glossary with two columns"):
        read_terms(path, None, "glossary", has_notes=True)


def test_a_damaged_glossary_keeps_its_own_remedy(save_files):
    path = save_files({"terms": TMX[:-9]}) / "terms"
    with pytest.raises(InputError, match=r"Export it again\.$"):
        read_terms(path, None, "glossary")


def test_an_error_that_asks_for_an_option_survives_pickling():
    error = pickle.loads(pickle.dumps(OptionNeeded("a:1: unclear", "Give --format.")))
    assert str(error) == "a:1: unclear. Give --format."
    assert error.cause == "a:1: unclear"


def test_strings_in_memory_can_be_read_twice():
    corpus = as_corpus(iter([("a b", "x")]))
    assert texts(corpus) == [("a b", "x")]
    assert texts(corpus) == [("a b", "x")]
    assert not corpus.aligned
    assert not corpus.tokenized
    assert as_corpus(corpus) is corpus


def test_tokens_and_links_in_memory():
    from nltk.translate import AlignedSent, Alignment

    corpus = as_corpus([AlignedSent(["a", "b"], ["x"], Alignment([(1, 0), (0, None)])), ("c", "y", "0-0")])
    assert corpus.aligned
    assert corpus.tokenized
    assert texts(corpus) == [("a b", "x"), ("c", "y")]
    assert [pair.links for pair in corpus] == [[(1, 0)], [(0, 0)]]


@pytest.mark.parametrize(
    "value",
    [
        pytest.param("a.tsv", id="a path"),
        pytest.param(None, id="nothing"),
        pytest.param(["ab"], id="a string for a pair"),
        pytest.param([("a",)], id="one side"),
        pytest.param([("a", 1)], id="a number for a sentence"),
        pytest.param([{"a": 1, "b": 2}], id="a dict for a pair"),
        pytest.param([(["a b"], ["x"])], id="a blank in a token"),
        pytest.param([("a", "x", [1])], id="a number for a link"),
        pytest.param([("a", "x", [(0, 0)]), ("b", "y")], id="links for only some"),
        pytest.param([("\ud800", "x")], id="a lone surrogate"),
    ],
)
def test_wrong_shapes_in_memory_are_refused(value):
    with pytest.raises(InputError):
        as_corpus(value)
