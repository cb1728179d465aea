"""Recognising every format of one file, however it is saved, and refusing a bad file with its place and a remedy."""

import gzip
import os
from pathlib import Path

import pytest
from corpus_samples import A3, FILES, PAIRS, PO, TMX, texts, turned
from hypothesis import given, settings
from hypothesis import strategies as st

from giati.errors import InputError
from giati.formats.corpora.corpus import FORMATS, check_links, read_corpus


@pytest.mark.parametrize("kind", FILES)
def test_every_format_however_it_is_saved(corpus, kind):
    text = FILES[kind]
    saved = [text.encode(codec) for codec in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be")]
    saved += [text.replace("\n", end).encode() for end in ("\r\n", "\r")] + [gzip.compress(text.encode())]
    for data in saved:
        assert texts(corpus(bitext=data)) == PAIRS
    assert texts(corpus(bitext=text.encode("cp1252"), encoding="cp1252")) == PAIRS
    with pytest.raises(InputError, match="--encoding"):
        texts(corpus(bitext=text.encode("cp1252")))
    assert texts(corpus(bitext=text.replace("ñ", "\u2028\x85")))[0][0] == "Sí, se\u2028\x85or."


@pytest.mark.parametrize("kind", ["csv", "titled csv", "jsonl", "tmx", "xliff 1", "xliff 2", "po"])
def test_language_flags_turn_a_file_round(corpus, kind):
    assert texts(corpus(bitext=FILES[kind], source_lang="en", target_lang="es")) == turned(PAIRS)


def test_a_file_may_declare_its_encoding(corpus):
    assert texts(corpus(bitext=TMX.replace("UTF-8", "ISO-8859-1").encode("latin-1"))) == PAIRS
    declared = PO.replace('en\\n"', 'en\\n"\n"Content-Type: text/plain; charset=ISO-8859-1\\n"')
    assert texts(corpus(bitext=declared.encode("latin-1"))) == PAIRS


@pytest.mark.parametrize(
    "text, message",
    [
        pytest.param("a||| x\n", r"bitext:1: expected 'source \|\|\| target'", id="bars without a blank"),
        pytest.param(
            "a ||| x\nb||| y\n", r"bitext:2: expected 'source \|\|\| target'", id="bars without a blank on a later line"
        ),
        pytest.param("", "bitext:1: the corpus is empty", id="empty"),
        pytest.param("Well, this is prose.\nYes, it is.\n", "--source and --target", id="prose"),
        pytest.param("a ||| b ||| c\n", "--columns", id="three fields between bars"),
        pytest.param("a\tx\nb\ty\nc\td\tz\n", "bitext:3: 3 fields", id="a row that is too wide"),
        pytest.param("id,text\n1,a\n2,b\n", "--columns", id="one column of text"),
        pytest.param('es,en\na,b\nc,d\ne,f\n"g,h\n', "bitext:5: the quotes", id="unclosed quote"),
        pytest.param(
            '{"translation": {"en": "a", "fr": "b", "de": "c"}}', "--source-lang", id="JSON in three languages"
        ),
        pytest.param('{"source": "a", "target": "b"}\n{"source": 1.5}', "bitext:2", id="JSON record with a number"),
        pytest.param('{"source": "\\ud800", "target": "b"}', "valid characters", id="JSON with a surrogate"),
        pytest.param('{"source": ' + "[" * 100_000, "nested too deeply", id="deep JSON"),
        pytest.param("<tmx>" + "<a>" * 5000, "not well formed", id="deep XML"),
        pytest.param(TMX.replace('"es"><seg>solo', '"fr"><seg>solo'), "--target-lang", id="TMX in three languages"),
        pytest.param(TMX[:-9], "not well formed", id="TMX cut short"),
        pytest.param(TMX.replace("solo", "&nbsp;"), "nbsp", id="entity in TMX"),
        pytest.param(FILES["xliff 2"].replace("sir", "&nbsp;"), "nbsp", id="entity in XLIFF"),
        pytest.param(PO + 'msgid "cut', "bitext:22", id="PO cut short"),
        pytest.param(A3, "--format giza", id="A3 without --format"),
    ],
)
def test_bad_files_say_where_and_what_to_do(corpus, text, message):
    with pytest.raises(InputError, match=message):
        texts(corpus(bitext=text))


@settings(derandomize=True, max_examples=500, deadline=None)
@given(
    st.sampled_from([*FILES.values(), A3, "a | b ||| x | y\n", "0-0 1-1\n"]),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 9), st.text('\t\n\r "\\,;|<>&{}[]#-0²é', max_size=3))),
    st.sampled_from([None] * 9 + [*FORMATS, "links"]),
)
def test_damaged_files_give_pairs_or_our_error(tmp_path_factory, text, edits, format):
    for where, cut, inserted in edits[:3]:
        position = int(where * len(text))
        text = text[:position] + inserted + text[position + cut :]
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_bytes(text.encode())
    files = dict(source=path, target=path, alignments=path) if format == "links" else dict(bitext=path, format=format)
    try:
        assert all("\n" not in pair.source + pair.target for pair in read_corpus(**files))
    except InputError as error:
        assert str(path) in str(error)


needs_real_files = pytest.mark.skipif("GIATI_FORMATS" not in os.environ, reason="needs GIATI_FORMATS")


@needs_real_files
def test_every_unit_of_a_real_memory_is_read_or_counted():
    from lxml import etree

    folder = Path(os.environ["GIATI_FORMATS"])
    for path in [*folder.glob("tmx/*"), *folder.glob("xliff/*")]:
        corpus = read_corpus(bitext=path, target_lang="sr" if "_sr" in path.name else None)
        kept = len(list(corpus))
        skipped = sum(count for count, _ in corpus.skipped.values())
        units = list(etree.parse(path).iter("{*}tu", "{*}trans-unit", "{*}segment"))
        assert kept > 0
        assert kept + skipped == len(units)


@needs_real_files
def test_every_record_of_a_real_giza_file_is_read_and_fits_its_words():
    for path in Path(os.environ["GIATI_FORMATS"]).glob("giza/*"):
        pairs = list(read_corpus(bitext=path, format="giza"))
        assert len(pairs) == path.read_bytes().count(b"# Sentence pair")
        for pair in pairs:
            check_links(pair, pair.source.count(" ") + 1, pair.target.count(" ") + 1)
