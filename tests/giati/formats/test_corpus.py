import gzip
import io
import os
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from giati.errors import InputError
from giati.formats.corpora.corpus import FORMATS, Pair, as_corpus, check_links, read_corpus

PAIRS = [("Sí, señor.", "Yes, sir."), ('Di "no"', 'Say "no"')]
TMX = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE tmx SYSTEM "tmx14.dtd">
<tmx version="1.4"><header srclang="es"/><body>
<tu><tuv xml:lang="EN-GB"><seg>Yes, <bpt i="1">{\\b </bpt>sir<ept i="1">}</ept>.</seg></tuv>
<tuv xml:lang="es"><seg>Sí,
  <hi>señor</hi>.</seg></tuv></tu>
<tu><tuv lang="es"><seg>Di &quot;no&#34;</seg></tuv><tuv lang="en-GB"><seg>Say<!-- c --> "no"</seg></tuv></tu>
<tu><tuv lang="es"><seg>solo</seg></tuv></tu>
</body></tmx>"""
PO = """# A comment
msgid ""
msgstr "Language: en\\n"

msgid "Sí, "
"señor."
msgstr "Yes,\\nsir."

#, fuzzy
msgid "a"
msgstr "b"

msgid "c"
msgstr ""

msgctxt "menu"
msgid "Di \\"no\\""
msgstr "Say \\"no\\""

#~ msgid "d"
#~ msgstr "e"
"""
FILES = {
    "bars": 'Sí, señor. ||| Yes, sir.\nDi "no" ||| Say "no"\n\n',
    "tabs": '# exported today\nSí, señor.\tYes, sir.\nDi "no"\tSay "no"\t',
    "tatoeba": '1\tSí, señor.\t77\tYes, sir.\n2\tDi "no"\t78\tSay "no"\n',
    "attributed": 'Sí, señor.\tYes, sir.\tCC-BY 2.0 (France)\nDi "no"\tSay "no"\tCC-BY 2.0 (France)\n',
    "titled tabs": 'My list\n\nTarget\tSource\nYes, sir.\tSí, señor.\nSay "no"\tDi "no"\n',
    "spreadsheet tabs": '"Sí, señor."\t"Yes, sir."\n"Di ""no"""\t"Say ""no"""\n',
    "csv": 'id,es,en,Remarks\n1,"Sí,\nseñor.","Yes, sir.",ok\n2,"Di ""no""","Say ""no""",\n,,,\n',
    "titled csv": 'Made:,today,\n,Spanish,English\n0,"Sí, señor.","Yes, sir."\n1,"Di ""no""","Say ""no"""\n',
    "semicolons": 'sep=;\nSí, señor.;Yes, sir.\n"Di ""no""";"Say ""no"""\n',
    "jsonl": '{"id": "0", "translation": {"es": "Sí, señor.", "en": "Yes, sir."}}\n\n'
    '{"translation": {"en": "Say \\"no\\"", "es": "Di \\"no\\""}}\n',
    "json": '[\n {"target": "Yes, sir.",\n "source": "Sí, señor."},\n'
    ' {"source": "Di \\"no\\"", "target": "Say \\"no\\""}\n]',
    "json lists": '["Sí, señor.", "Yes, sir."]\n["Di \\"no\\"", "Say \\"no\\""]\n',
    "tmx": TMX,
    "xliff 1": """<xliff xmlns="urn:oasis:names:tc:xliff:document:1.2">
        <file source-language="es" target-language="en"><body>
        <trans-unit><source>Sí, <g>señor</g>.</source>
        <target>Yes, sir.</target><alt-trans><target>No</target></alt-trans></trans-unit>
        <group translate="no"><trans-unit><source>a</source><target>a</target></trans-unit></group>
        <trans-unit><source>b</source><target state="new">b</target></trans-unit>
        <trans-unit><source>Di<x/>"no"</source><target>Say "no"</target></trans-unit>
        </body></file></xliff>""",
    "xliff 2": """<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" srcLang="es" trgLang="en"><file><unit>
        <segment><source>Sí, señor.</source><target>Yes, <pc>sir</pc>.</target></segment>
        <segment><source>Di "no"</source><target>Say "no"</target></segment></unit></file></xliff>""",
    "po": PO,
}
A3 = "# Sentence pair (1) source length 2\nx y z \nNULL ({ 2 }) a ({ 3 }) b ({ 1 }) \n"


@pytest.fixture
def corpus(tmp_path):
    """Like read_corpus, with the contents of files in place of their paths."""

    def build(**arguments):
        for key in {"source", "target", "bitext", "alignments"} & arguments.keys():
            data = arguments[key]
            (tmp_path / key).write_bytes(data if isinstance(data, bytes) else data.encode())
            arguments[key] = tmp_path / key
        return read_corpus(**arguments)

    return build


def texts(corpus):
    return [pair[:2] for pair in corpus]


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
    assert texts(corpus(bitext=FILES[kind], source_lang="en", target_lang="es")) == [p[::-1] for p in PAIRS]


def test_declared_encodings(corpus):
    assert texts(corpus(bitext=TMX.replace("UTF-8", "ISO-8859-1").encode("latin-1"))) == PAIRS
    declared = PO.replace('en\\n"', 'en\\n"\n"Content-Type: text/plain; charset=ISO-8859-1\\n"')
    assert texts(corpus(bitext=declared.encode("latin-1"))) == PAIRS


def test_what_is_left_out_is_counted(corpus):
    catalogue = corpus(bitext=PO)
    assert len(list(catalogue)) == len(list(catalogue)) == 2
    assert {why: count for why, (count, _) in catalogue.skipped.items()} == dict(fuzzy=1, untranslated=1, obsolete=1)
    assert catalogue.skipped["untranslated"][1].endswith("bitext:13")


def test_plurals(corpus):
    entry = 'msgid "cat"\nmsgid_plural "cats"\nmsgstr[0] "gato"\nmsgstr[1] "gatos"\n'
    assert texts(corpus(bitext=entry)) == [("cat", "gato"), ("cats", "gatos")]


def test_columns_and_headers(corpus):
    table = "one\ttwo\tthree\na\tb\tc\n"
    assert texts(corpus(bitext=table, columns="three,one")) == [("c", "a")]
    assert texts(corpus(bitext=table, columns=(2, 3), header=True)) == [("b", "c")]
    assert texts(corpus(bitext="en\tde\n", header=False)) == [("en", "de")]
    assert texts(corpus(bitext='"a, b"\t"c, d"\n', format="tsv")) == [('"a, b"', '"c, d"')]
    assert texts(corpus(bitext='"Go."\t"Ve."\nGo\tVe\n"a\tb\n')) == [('"Go."', '"Ve."'), ("Go", "Ve"), ('"a', "b")]
    assert texts(corpus(bitext="12\ttwelve\nread\tR IY D\n")) == [("12", "twelve"), ("read", "R IY D")]


@pytest.mark.parametrize(
    "text, message",
    [
        ("a||| x\n", r"bitext:1: expected 'source \|\|\| target'"),
        ("a ||| x\nb||| y\n", r"bitext:2: expected 'source \|\|\| target'"),
        ("", "bitext:1: the corpus is empty"),
        ("Well, this is prose.\nYes, it is.\n", "--source and --target"),
        ("a ||| b ||| c\n", "--columns"),
        ("a\tx\nb\ty\nc\td\tz\n", "bitext:3: 3 fields"),
        ("id,text\n1,a\n2,b\n", "--columns"),
        ('es,en\na,b\nc,d\ne,f\n"g,h\n', "bitext:5: the quotes"),
        ('{"translation": {"en": "a", "fr": "b", "de": "c"}}', "--source-lang"),
        ('{"source": "a", "target": "b"}\n{"source": 1.5}', "bitext:2"),
        ('{"source": "\\ud800", "target": "b"}', "valid characters"),
        pytest.param('{"source": ' + "[" * 100_000, "nested too deeply", id="deep JSON"),
        pytest.param("<tmx>" + "<a>" * 5000, "not well formed", id="deep XML"),
        (TMX.replace('"es"><seg>solo', '"fr"><seg>solo'), "--target-lang"),
        (TMX[:-9], "not well formed"),
        (TMX.replace("solo", "&nbsp;"), "nbsp"),
        (FILES["xliff 2"].replace("sir", "&nbsp;"), "nbsp"),
        (PO + 'msgid "cut', "bitext:22"),
        (A3, "--format giza"),
    ],
)
def test_bad_files_say_where_and_what_to_do(corpus, text, message):
    with pytest.raises(InputError, match=message):
        texts(corpus(bitext=text))


def test_entities_are_not_expanded(corpus, tmp_path):
    (tmp_path / "other").write_text("other text")
    for definition in ('"other text"', f'SYSTEM "{(tmp_path / "other").as_uri()}"'):
        text = TMX.replace('SYSTEM "tmx14.dtd"', f"[<!ENTITY e {definition}>]").replace("solo", "&e;")
        with pytest.raises(InputError, match="&e; is not expanded"):
            texts(corpus(bitext=text))


def test_empty_sides_are_yielded_with_their_lines(corpus):
    expected = [("a", "", 1), ("", "", 2), ("", "z", 3)]
    for pairs in (corpus(source="a\n\n\n\n\n", target="\n\nz"), corpus(bitext="a |||\n\n||| z\n\n")):
        assert [(pair.source, pair.target, pair.line) for pair in pairs] == expected


def test_unequal_files_give_both_counts(corpus):
    with pytest.raises(InputError, match="source has 1 lines but .*target has 4"):
        list(corpus(source="a\n", target="x\n\ny\nz\n"))
    with pytest.raises(InputError, match="has 2 pairs but .* links for 1"):
        list(corpus(source="a\nb", target="x\ny", alignments="0-0\n"))


def test_several_corpora_and_standard_input(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("c ||| z\n"))
    for name, text in dict(s="a", t="x", ours="es\ten\nb\ty", theirs="en\tes\nw\td").items():
        (tmp_path / name).write_text(text)
    pairs = read_corpus(source=tmp_path / "s", target=tmp_path / "t", bitext=[tmp_path / "ours", "-"])
    assert texts(pairs) == [("a", "x"), ("b", "y"), ("c", "z")]
    assert list(pairs.directions) == [("es", "en")]
    with pytest.raises(InputError, match="only once"):
        list(pairs)
    opposed = [tmp_path / "ours", tmp_path / "theirs"]
    with pytest.raises(InputError, match="the other way.*--source-lang"):
        list(read_corpus(bitext=opposed))
    assert texts(read_corpus(bitext=opposed, source_lang="es")) == [("b", "y"), ("d", "w")]


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"source": "a"},
        {"source": "-", "target": "-"},
        {"bitext": 3},
        {"bitext": "a", "format": "doc"},
        {"bitext": "a", "columns": "0,1"},
        {"bitext": ["a", "b"], "alignments": "c"},
    ],
)
def test_bad_arguments(arguments):
    with pytest.raises(InputError):
        read_corpus(**arguments)


def test_links(corpus):
    pairs = corpus(source="a b\nc\n", target="x y\nz\n", alignments="\ufeff0-1  1-0 \r\n\n\n")
    assert pairs.aligned and [pair.links for pair in pairs] == [[(0, 1), (1, 0)], []]
    with pytest.raises(InputError, match="alignments:1: '0:1' is not a link"):
        list(corpus(bitext="a ||| x", alignments="0:1"))


def test_giza_files_in_either_direction(corpus):
    assert next(iter(corpus(bitext="a b ||| x y z", alignments=A3))).links == [(0, 2), (1, 0)]
    assert next(iter(corpus(bitext="x y z ||| a b", alignments=A3))).links == [(0, 1), (2, 0)]
    assert next(iter(corpus(bitext=A3, format="giza")))[:3] == ("a b", "x y z", [(0, 2), (1, 0)])
    with pytest.raises(InputError, match="aligns 2 words with 3"):
        list(corpus(bitext="a ||| x", alignments=A3))


@pytest.mark.parametrize(
    "links, hint", [([(0, 0), (3, 1)], "swapped"), ([(1, 1), (2, 3)], "1-based"), ([(9, 3)], "tokenisation")]
)
def test_links_out_of_range(links, hint):
    check_links(Pair("", "", links), 10, 10)
    with pytest.raises(InputError, match=f"f:7: link .* has 2 words and the target 4.*{hint}"):
        check_links(Pair("", "", links, None, "f", 7), 2, 4)


def test_segments(corpus):
    pairs = corpus(bitext="a | b c | \\| ||| x y | | z\n", format="segments")
    assert pairs.aligned and [p[:4] for p in pairs] == [("a b c |", "x y z", None, [(1, 2), (2, 0), (1, 1)])]
    with pytest.raises(InputError, match="segments cover 4 and 3"):
        check_links(next(iter(pairs)), 5, 3)
    for bad in ("a | b ||| x", "a | ||| x | y", "a"):
        with pytest.raises(InputError, match="bitext:1"):
            list(corpus(bitext=bad, format="segments"))


def test_pairs_in_memory():
    from nltk.translate import AlignedSent, Alignment

    plain = as_corpus(iter([("a b", "x")]))
    assert texts(plain) == texts(plain) == [("a b", "x")] and not plain.aligned and not plain.tokenized
    assert as_corpus(plain) is plain
    linked = as_corpus([AlignedSent(["a", "b"], ["x"], Alignment([(1, 0), (0, None)])), ("c", "y", "0-0")])
    assert linked.aligned and linked.tokenized
    assert [pair[:3] for pair in linked] == [("a b", "x", [(1, 0)]), ("c", "y", [(0, 0)])]


@pytest.mark.parametrize(
    "value",
    ["a.tsv", None, ["ab"], [("a",)], [("a", 1)], [{"a": 1, "b": 2}], [(["a b"], ["x"])], [("a", "x", [1])]]
    + [[("a", "x", [(0, 0)]), ("b", "y")], [("\ud800", "x")]],
)
def test_wrong_shapes_in_memory(value):
    with pytest.raises(InputError):
        as_corpus(value)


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


@pytest.mark.skipif("GIATI_FORMATS" not in os.environ, reason="needs GIATI_FORMATS")
def test_files_from_other_tools():
    from lxml import etree

    folder = Path(os.environ["GIATI_FORMATS"])
    for path in [*folder.glob("tmx/*"), *folder.glob("xliff/*")]:
        pairs = read_corpus(bitext=path, target_lang="sr" if "_sr" in path.name else None)
        kept = len(list(pairs))
        units = len(list(etree.parse(path).iter("{*}tu", "{*}trans-unit", "{*}segment")))
        assert kept and kept + sum(count for count, _ in pairs.skipped.values()) == units
    for path in folder.glob("giza/*"):
        pairs = list(read_corpus(bitext=path, format="giza"))
        assert len(pairs) == path.read_bytes().count(b"# Sentence pair")
        for pair in pairs:
            check_links(pair, pair.source.count(" ") + 1, pair.target.count(" ") + 1)
