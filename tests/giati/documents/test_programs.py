"""A translated file still works in the program that reads it. Outside readers judge it, where they are installed."""

import json
import os
import plistlib
import re
import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import giati
from giati.documents.document import Document
from giati.documents.filling import Filler
from giati.documents.units import FileText
from giati.projects.formats import FORMATS

CASES = Path(__file__).parents[2] / "cases" / "documents"
QT = """<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE TS>
<TS version="2.1">
<context>
    <name>Shop</name>
    <message>
        <source>El mapa de &amp;Ana está en %1.</source>
        <translation type="unfinished"></translation>
    </message>
    <message numerus="yes">
        <source>%n noches</source>
        <translation type="unfinished">
            <numerusform></numerusform>
        </translation>
    </message>
    <message><source>La mesa</source><translation>Her table</translation></message>
    <message><source>La silla</source><translation type="vanished"></translation></message>
    <message><source>La llave</source></message>
</context>
</TS>
"""
PROPERTIES = (
    "# La mesa\na = El mapa de Ana está en {0}.\nb\\ c:La maleta \\\n    blanca de Luis\n!x\nd \\ La llave\ne\n"
)
APPLE = '/* La mesa */\n"a" = "El mapa de Ana está en %@.";\n// "x"\nb="La \\"llave\\"\\n";\n"c";\n'
UNIT = {"stringUnit": {"state": "translated", "value": "%lld noches"}}
CATALOGUE = {
    "sourceLanguage": "es",
    "strings": {
        "La llave": {"shouldTranslate": False},
        "La mesa": {},
        "La silla": {"localizations": {"fr": {"stringUnit": {"state": "translated", "value": "La chaise"}}}},
        "nights": {"localizations": {"es": {"variations": {"plural": {"one": UNIT, "other": UNIT}}}}},
    },
    "version": "1.0",
}
XCODE = json.dumps(CATALOGUE, indent=2, separators=(",", " : "))


def tool(name, *arguments, text):
    if not (path := shutil.which(name, path=f"/usr/lib/qt6/bin{os.pathsep}{os.environ['PATH']}")):
        pytest.skip(f"{name} is not installed")
    done = subprocess.run([path, *arguments], input=text, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0 and not done.stderr, done.stderr
    return done.stdout


def formatted(pattern, language="en", **values):
    icu = pytest.importorskip("icu")
    return icu.MessageFormat(pattern, icu.Locale(language)).format(
        list(values), list(map(icu.Formattable, values.values()))
    )


@pytest.fixture(scope="module")
def model(sample):
    return giati.train(sample["train"], source_lang="es", target_lang="en", threads=1)


@pytest.fixture
def translate(model, tmp_path):
    def run(name, content=None, *, by=model, output="out", **options):
        content = (CASES / name).read_bytes() if content is None else content
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        (tmp_path / output).parent.mkdir(exist_ok=True)
        run.report = by.translate_file(tmp_path / name, tmp_path / output, threads=1, **options)
        run.data = (tmp_path / output).read_bytes()
        return run.data.decode(errors="replace")

    return run


@pytest.mark.parametrize(
    "name, wanted",
    [
        ("semicolon-list.po", 'msgstr "map;book;white suitcase;"'),
        ("plural-bars.json", r'"a white suitcase \| [^|]*\{n\}[^|]* \| the black car"'),
        ("erb.html", r"<% if \(mapa > 1\) \{ %><p>The boy saw <%= libro %> at the shop.</p><% \} %>"),
        ("escapes-and-java.po", r'"The white \\033\[1msuitcase\\033\[0m"'),
        ("message-references.json", r'"@:cocina.mesa", "b": "I want to see @:\(mapa\)."'),
        ("rst.po", 'is .. ``libro``, `el hotel <https://example.org/>`_."'),
        ("templates.html", r"suitcase \{% if a > 1 and\n  b %\}white\{% endif %\}.*\$a->mesa; \?>.*\{\{ a<b \?"),
        ("java-apostrophe.po", r"Ana''s map is .. \{0\}"),
        ("tag-attributes.xml", r"""Luis\\'s <a href="x">suitcase</a>.*<font color="#ff0000">white suitcase</font>"""),
        ("tag-inside-word.html", "saw H<sub>2</sub>O .* 20 m<sup>2</sup>"),
        ("note-mark.html", r"car\.<sup>1</sup> The doctor"),
        ("two-tag-pairs.json", "<1>white</1> <0>suitcase</0>"),
        ("heading-anchor.md", r"\[The book\]\(#the-book\)\n\n## The book"),
        ("container.md", r":::note\[The big table\]\n\nThe doctor saw the car.\n\n:::\n"),
        ("deep-list.md", "^(?!.*llave).*# The table\n\nThe white suitcase."),
        ("footnotes.md", r"map\[\^a\] .*book\[\^b\].\n\n\[\^a\]: The doctor saw the car.\n\[\^b\]: The boy"),
        ("math.md", r"costs\n\$\$\nla = mapa_1 \* x\n\$\$\n.*La maleta blanca"),
        ("no-blank-line.vtt", "table.\n00:00:03.000 --> 00:00:04.000\nThe blue chair"),
        ("overlapping-cues.srt", "HOTEL\n.*\nthe boy saw the car"),
        ("speakers.srt", 'suitcase.</font>\n<font color="#00ffff">The doctor saw the car.</font>'),
        ("youtube.vtt", "Language: en\n.*\n \nthe<00:00:00.400><c> boy</c><00:00:00.900><c> saw</c>.* car</c>"),
        ("stated-locale.arb", '"@@locale": "en"'),
        (
            "page-with-language.html",
            '<html lang="en">.*<option value="La mesa roja">The red table<.*the red <my-el>table</my-el>',
        ),
        ("stored-values.xml", "<item>MAPA</item>\n    <item>libro</item>"),
        (
            "inline-codes.xlf",
            'table\n  The blue.*buy <sm id="m" translate="no"/>la mesa roja<em.*<target>The <pc id="1"',
        ),
    ],
)
def test_a_case_comes_out_right(translate, name, wanted):
    assert re.search(wanted, written := translate(name), re.DOTALL)
    if name.endswith(".po"):
        tool("msgfmt", "--check-format", "--use-fuzzy", "-o", "-", "-", text=written)
    if name.endswith(".md"):
        before, after = (
            tool("cmark-gfm", "-e", "footnotes", text=text) for text in ((CASES / name).read_text(), written)
        )
        assert re.findall(r"</?\w+", before) == re.findall(r"</?\w+", after)


def test_an_address_ends_where_it_did(translate):
    japanese = giati.train([("See %s for files", "ファイルは%sを参照"), ("See %s for more", "他は%sを参照")], threads=1)
    assert translate("a.md", "See https://a.org/b for files", by=japanese) == "ファイルは https://a.org/b を参照"


def test_an_apostrophe_kills_no_placeholder(translate):
    french = giati.train(giati.read_corpus(bitext=CASES.parent / "text" / "elision.tsv"), threads=1)
    strings = json.dumps({"a": "the photo of {name}", "b": "the name of ''{name}''"})
    written = json.loads(translate("a.arb", strings, by=french))
    assert [formatted(text, name="Yves") for text in written.values()] == ["la photo d'Yves", "le nom d''Yves'"]
    assert translate("a.json", '{"a": "the photo of {name}"}', by=french) == '{"a": "la photo d’{name}"}'


def test_plurals_get_the_forms_of_the_target(translate):
    written = json.loads(translate("i18next-plurals.json", target_lang="ru"))
    assert [key for key in written if key != "icu"] == ["night_one", "night_few", "night_many", "night_other"]
    assert re.findall(r"(\w+)\{#", written["icu"]) == ["one", "few", "many", "other"]
    icu = json.dumps({"a": "{n, plural, one {una mesa} other {# mesas}}", "b": ":count mesa|:count mesas"})
    pattern = json.loads(translate("a.json", icu, target_lang="ru"))["a"]
    assert formatted(pattern, "ru", n=1) == "a table" and all(
        str(n) in formatted(pattern, "ru", n=n) for n in (2, 5, 21)
    )
    assert translate("a.json", '{"b": ":count mesa|:count mesas"}', target_lang="ru").count(":count") == 3
    root = etree.fromstring(translate("android-plurals.xml", target_lang="ru"))
    assert {item.get("quantity"): item.text for item in root.find("plurals")} == dict.fromkeys(
        ("one", "few", "many", "other"), "%d nights"
    )
    assert [root[0].text, root[2].text, root[3][0].text] == ["The red key\\u0020", "The table", "The table"]


def test_an_icu_plural_in_an_android_string_gets_the_forms_too(translate):
    given = '<resources><string name="a">{n, plural, one {# noche} other {# noches}}</string></resources>'
    assert re.findall(r"(\w+) \{#", translate("a.xml", given, target_lang="ru")) == ["one", "few", "many", "other"]


@pytest.mark.parametrize(
    "given, wanted",
    [
        ("#mesa#", "#mesa#"),
        ("@mesa@", "@mesa@"),
        ("[[La mesa]]", "[[La mesa]]"),
        ("[[La mesa|una maleta blanca]]", "[[La mesa|a white suitcase]]"),
    ],
)
def test_fenced_names_and_the_pages_of_a_wiki_stay(translate, given, wanted):
    written = translate("a.json", json.dumps({"a": f"El camarero compró {given}."}))
    assert json.loads(written)["a"] == f"The waiter bought {wanted}."


def test_a_page_gets_the_direction_of_its_language(translate):
    assert translate("a.html", "<html lang=es>La mesa", target_lang="ar") == '<html lang=ar dir="rtl">The table'
    assert translate("a.html", "<html dir='rtl' xml:lang='he'>La mesa") == "<html dir='ltr' xml:lang='en'>The table"


def test_what_is_not_translated_is_left_out_of_a_language_s_file(translate):
    assert "Mapa" in translate("untranslatable.xml")
    written = translate("untranslatable.xml", output="values-en/strings.xml")
    assert written == '<resources>\n  <string name="a">The book</string>\n</resources>\n'


@pytest.mark.parametrize(
    "code",
    ["mesa => { return silla; }", "la {% mesa", "dd/MM/yyyy", "mesaRoja", "^[a-z]+ mesa\\d+$", "a: mesa; b: silla;"],
)
def test_code_is_skipped_and_listed(command, model, tmp_path, code):
    (tmp_path / "a.json").write_text(json.dumps({"a": "La mesa", "b": code}, indent=1))
    model.save(tmp_path / "model")
    status, out, err = command(
        "translate", tmp_path / "model", tmp_path / "a.json", "--output", tmp_path / "b", "--json"
    )
    assert json.loads((tmp_path / "b").read_text()) == {"a": "The table", "b": code}
    assert status == 0 and "skipped 1 (1 like code or unknown markup)" in err
    assert [(Path(unit["file"]).name, unit["line"]) for unit in json.loads(out)["skipped_units"]] == [("a.json", 3)]


def test_a_unit_with_which_the_file_would_not_read_back_is_left():
    def careless(messages):
        return [
            [SimpleNamespace(text="# b" if own.raw == "five" else own.raw.upper(), unmet=(), _is_untranslated=False)]
            for own in messages
        ]

    text = "\n\n".join("one two three four five six seven".split())
    written, report = Document(FileText("a.md", text), FORMATS["markdown"]).translated(Filler(careless))
    assert written == text.upper().replace("FIVE", "five")
    assert [(skip.line, skip.reason) for skip in report.skips] == [(9, "that would break the file")]


@pytest.mark.parametrize("language, forms", [("ru", 3), ("tr", 1), ("de", 2)])
def test_qt(translate, tmp_path, language, forms):
    written = translate("a.ts", QT, target_lang=language, output="b.ts")
    drafts = etree.fromstring(translate.data).findall(".//translation[@type='unfinished']")
    assert [drafts[0].text.replace("&", ""), drafts[2].text] == ["Ana's map is at %1.", "The key"]
    assert [form.text for form in drafts[1]] == ["%n nights"] * forms and translate.report == (3, 1, 0)
    assert "(1 finished and 3 unfinished)" in tool("lrelease", tmp_path / "b.ts", text="")
    assert translate("a.ts", written, target_lang=language) == written
    assert [pair[:2] for pair in giati.read_corpus(bitext=tmp_path / "b.ts")] == [("La mesa", "Her table")]


@pytest.mark.parametrize("codec", ["utf-8", "latin-1"])
def test_properties(translate, codec):
    translate("a.properties", PROPERTIES.replace("Luis", "Sofía").encode(codec))
    found = pytest.importorskip("javaproperties").loads(translate.data.decode(codec))
    assert found == {"a": "Ana''s map is at {0}.", "b c": "Sofía's white suitcase", "d": " The key", "e": ""}


@given(st.text(" \t\n\\=:#!ué語😀'", min_size=1, max_size=6))
def test_a_property_stays_text(answer):
    document = Document(FileText("a", "k=Word\nb=2\n"), FORMATS["properties"])
    written, _ = document.translated(
        Filler(lambda messages: [[SimpleNamespace(text=answer, unmet=(), _is_untranslated=False)]])
    )
    data = document.encoded(written, "latin-1")
    assert pytest.importorskip("javaproperties").loads(data.decode("ascii")) == {"k": answer, "b": "2"}


@pytest.mark.parametrize("codec", ["utf-8", "utf-16"])
def test_apple_s_strings(translate, codec):
    translate("a.strings", APPLE.encode(codec))
    wanted = APPLE.replace("El mapa de Ana está en", "Ana's map is at").replace('La \\"llave', 'The \\"key')
    assert translate.data == wanted.encode(codec)


def test_a_string_catalogue(translate, tmp_path):
    found = json.loads(written := translate("a.xcstrings", XCODE, target_lang="ru", output="b.xcstrings"))
    assert written == json.dumps(found, indent=2, separators=(",", " : "), sort_keys=True)
    drafts = {key: entry.get("localizations", {}).pop("ru", None) for key, entry in found["strings"].items()}
    assert drafts["La llave"] is None and translate.report == (3, 0, 1)
    assert drafts["La mesa"] == {"stringUnit": {"state": "needs_review", "value": "The table"}}
    assert list(drafts["nights"]["variations"]["plural"]) == ["few", "many", "one", "other"]
    assert found["strings"] == CATALOGUE["strings"] | {"La mesa": {"localizations": {}}}
    assert translate("a.xcstrings", written, target_lang="ru") == written
    for language, pairs in (("fr", [("La silla", "La chaise")]), ("ru", [])):
        assert [pair[:2] for pair in giati.read_corpus(bitext=tmp_path / "b.xcstrings", target_lang=language)] == pairs


def test_a_bundle_s_default_file_is_its_source(tmp_path):
    (tmp_path / "messages.properties").write_text("a=It''s {0}")
    (tmp_path / "messages_fr.properties").write_bytes("a=Voilà {0}".encode("latin-1"))
    assert [pair[:2] for pair in giati.read_corpus(bitext=tmp_path)] == [("It's {0}", "Voilà {0}")]


@pytest.fixture(scope="module")
def copier():
    return giati.train([("xq", "xq")], recipe="word", threads=1)


@pytest.mark.parametrize("name", sorted(p.name for p in CASES.iterdir() if p.suffix not in (".po", ".xlf")))
def test_a_model_that_copies_gives_a_case_back(translate, copier, name):
    assert translate(name, by=copier) == (CASES / name).read_text("utf-8")


@pytest.mark.parametrize("name, text", [("a.properties", PROPERTIES), ("a.strings", APPLE)])
def test_and_a_file_of_strings(translate, copier, name, text):
    assert translate(name, text, by=copier) == text


@pytest.mark.parametrize(
    "name, text, message",
    [
        ("a.strings", '"a" = "b";\n"c" = "d"\n"e" = "f";', 'a.strings:2: expected "key" = "value";'),
        ("a.strings", plistlib.dumps({"a": "b"}), "a.strings:1: expected"),
        ("a.properties", "a=b\nc=C:\\users", r"a.properties:2: \\u needs four"),
        ("a.ts", QT.replace("</name>", ""), "a.ts:19: the XML is not well formed"),
        ("a.ts", "let a: string", "does not translate this kind"),
        ("a.xcstrings", XCODE.replace("false", "no"), "a.xcstrings:5: this is not valid JSON"),
        ("a.xcstrings", '{"sourceLanguage": "es", "strings": {\n"a": 1}}', "a.xcstrings:2: the entry is not"),
    ],
)
def test_a_broken_file_gets_its_name_line_and_cause(translate, tmp_path, name, text, message):
    with pytest.raises(giati.InputError, match=message):
        translate(name, text)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "name, source, wanted",
    [
        ("a.json", '{"s_one": "La mesa", "s_two": "La silla", "s_other": "%s"}', '{"s_one": "The table", "s_two"'),
        ("a.json", '{"a": "La mesa | La silla", "b": ":attribute"}', '"The table | The chair"'),
        ("a.json", '{"a": "{n, plural, one {mesa} other {silla}}"}', "one {table} few {chair} many {chair}"),
        ("a.json", '{"a": "{n, plural, =0 {La mesa} =1 {La silla} other {# noches}}"}', "=1 {The chair}"),
        ("a.json", '{"a": "La mesa de __libro__, [[libro]] y *|LIBRO|*"}', "__libro__, [[libro]]"),
        ("a.json", '{"a": "La mesa\\tCtrl+Mesa"}', "The table\\tCtrl+Mesa"),
        ("a.properties", "a=d MMMM yyyy 'la mesa' HH:mm", "'la mesa'"),
        ("a.properties", "a=La mesa {0,choice,0#la silla|1#la llave}", "La mesa"),
        ("a.strings", r'"a" = "La mesa Caf\351";', "Café"),
        ("a.po", '#, object-pascal-format\nmsgid "La mesa de %0:s"\nmsgstr ""\n', "%0:s"),
        (
            "a.md",
            '=== "La mesa"\n\n[TOC]\n\nLa silla\n: La llave\n',
            '=== "The table"\n\n[TOC]\n\nThe chair\n: The key',
        ),
        ("a.html", '<body lang="es">La mesa', '<body lang="ru">The table'),
        ("strings.xml", '<resources><string name="pref_key">mesa</string></resources>', ">mesa<"),
    ],
)
def test_other_dialects_of_each_kind(translate, name, source, wanted):
    assert wanted in translate(name, source, target_lang="ru").rpartition("msgstr")[2]


def test_a_length_variant_stays_one(translate, tmp_path):
    written = translate("a.ts", QT.replace('"unfinished"></', '"unfinished" variants="yes"><lengthvariant/></'))
    assert "<lengthvariant>" in written
    tool("lrelease", "-silent", tmp_path.joinpath("out").rename(tmp_path / "b.ts"), text="")


@pytest.mark.parametrize(
    "made",
    [
        {"stringSet": {"state": "translated", "values": ["Her nights"]}},
        {"stringUnit": {"state": "translated", "value": "Her %lld nights"}},
        {"substitutions": {"n": {"argNum": 2, "variations": {"plural": {"other": UNIT}}}}},
    ],
)
def test_a_translation_of_another_shape_is_kept(translate, made):
    source = {
        "stringUnit": {"state": "translated", "value": "La mesa %#@n@"},
        "substitutions": {"n": {"argNum": 1, "variations": {"plural": {"other": UNIT}}}},
    }
    text = json.dumps(CATALOGUE | {"strings": {"a": {"localizations": {"es": source, "en": made}}}})
    assert translate("a.xcstrings", text) == text and translate.report.kept == 1


def test_apple_s_base_folder_is_the_source(tmp_path):
    for folder, text in (("Base", "La mesa"), ("en", "The table")):
        (tmp_path / f"{folder}.lproj").mkdir()
        (tmp_path / f"{folder}.lproj" / "a.strings").write_text(f'"k" = "{text}";')
    assert [pair[:2] for pair in giati.read_corpus(bitext=tmp_path)] == [("La mesa", "The table")]
