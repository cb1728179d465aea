"""Each format's adapter, with scripted translations, judged by a parser that giati does not use for it."""

import json
import re
import shutil
import subprocess

import pytest
from document_samples import ANDROID, CATALOGUES, FILES, JSON, PO, XLIFF_1, XLIFF_2
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from scripted_translator import AWKWARD_TEXTS, scripted

from giati.errors import InputError
from giati.projects.translate import FileTranslator

shout = str.upper


@pytest.fixture(scope="module")
def translate(tmp_path_factory):
    """Translates a file's content with a function. `sources` has what the function was given."""
    folder = tmp_path_factory.mktemp("documents")

    def run(name, content=None, function=shout, language=None, retranslate=False, encoding=None):
        def model(messages):
            return [scripted(message, function, run.sources) for message in messages]

        content, run.sources = FILES[name] if content is None else content, []
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        translator = FileTranslator(model, language, retranslate=retranslate, encoding=encoding)
        run.counts = translator.translate(folder / name, folder / "out")
        result = (folder / "out").read_bytes()
        return result if isinstance(content, bytes) else result.decode()

    return run


def msgfmt(text):
    if not shutil.which("msgfmt"):
        pytest.skip("msgfmt is not installed")
    command = ["msgfmt", "--check", "--use-fuzzy", "-o", "-", "-"]
    done = subprocess.run(command, input=text if isinstance(text, bytes) else text.encode(), capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


def changed(text, *pairs):
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new, 1)
    return text


def shouted(text, *passages):
    return changed(text, *((passage, passage.upper()) for passage in passages))


@pytest.mark.parametrize("name", FILES)
def test_a_file_is_translated_alike_however_it_is_saved(translate, name):
    clean, is_po = translate(name), name == "a.po"
    for end in ("\r\n", "\r"):
        assert translate(name, FILES[name].replace("\n", end)) == clean.replace("\n", end)
    for codec in ("utf-8-sig", "utf-16"):
        assert translate(name, FILES[name].encode(codec)) == clean.encode("utf-8" if is_po else codec)
    if name not in CATALOGUES:
        mixed = FILES[name].replace("\n", "\r\n", 3)
        assert translate(name, mixed, lambda text: " ".join(text.split())) == mixed


def test_po(translate):
    rule = "nplurals=3; plural="
    result = translate("a.po")
    assert re.sub(f'"Plural-Forms: {rule}.*\n', "", result) == changed(
        PO,
        ('#, c-format\nmsgid "Open %s\\n"\nmsgstr ""', '#, fuzzy, c-format\nmsgid "Open %s\\n"\nmsgstr "OPEN %s\\n"'),
        ("#| ", "#, fuzzy\n#| "),
        ('\\""\nmsgstr ""', '\\""\nmsgstr "SAY \\"NO\\""'),
        ("#, c-format", "#, fuzzy, c-format"),
        ('msgstr[0] ""\nmsgstr[1] ""', "\n".join(f'msgstr[{k}] "%d FILES"' for k in range(3))),
        ('msgid "%%"\nmsgstr ""', '#, fuzzy\nmsgid "%%"\nmsgstr "%%"'),
    )
    assert translate.counts == (4, 1, 0) and rule in result
    assert translate("a.po", result) == result and translate.counts == (0, 5, 0)
    assert '#, fuzzy\nmsgid "Done"\nmsgstr "DONE"' in translate("a.po", retranslate=True)
    msgfmt(result)


@pytest.mark.parametrize(
    "language, forms",
    [
        ("ja", ["S"]),
        ("fr", ["", "S"]),
        ("pl", ["", "S", "S"]),
        ("ar", ["S", "", "S", "S", "S", "S"]),
        ("xx", ["", "S"]),
    ],
)
def test_a_template_gets_the_header_and_the_plural_forms_of_the_target(translate, language, forms):
    header = r'"Language: \n"' + "\n" + r'"Content-Type: text/plain; charset=CHARSET\n"' + "\n"
    header += r'"Plural-Forms: nplurals=INTEGER; plural=EXPRESSION;\n"'
    entry = '#, c-format\nmsgid "%d café"\nmsgid_plural "%d cafés"\nmsgstr[0] ""\nmsgstr[1] ""\n'
    for template in (f'#, fuzzy\nmsgid ""\nmsgstr ""\n{header}\n\n{entry}', entry):
        result = translate("a.pot", template, language=language)
        catalogue = pytest.importorskip("polib").pofile(result)
        assert list(catalogue[0].msgstr_plural.values()) == [f"%d CAFÉ{ending}" for ending in forms]
        assert catalogue.metadata["Language"] == language
        msgfmt(result)


def test_a_legacy_encoding_is_kept_if_it_holds_the_translation(translate):
    catalogue = changed(PO, ("UTF-8", "KOI8-R")).encode("koi8-r")
    assert translate("a.po", catalogue) == changed(translate("a.po"), ("UTF-8", "KOI8-R")).encode("koi8-r")
    assert 'charset=UTF-8\\n"' in translate("a.po", catalogue, lambda text: text + " 語").decode()
    page = '<meta charset="windows-1252"><p>café'.encode("cp1252")
    assert translate("a.html", page, lambda text: text + " я") == page + b" &#1103;"
    assert translate("a.html", "<html>a", lambda text: "é") == "<html>&#233;"
    assert translate("a.txt", b"caf\xe9", encoding="cp1252") == b"CAF\xc9"


def test_xliff(translate):
    review = 'state="needs-review-translation" state-qualifier="mt-suggestion"'
    first = 'OPEN <g id="1">THE FILE</g> OF <x id="2" equiv-text="{{name}}"/> &amp; GO'
    assert translate("a.xlf", language="de") == changed(
        XLIFF_1,
        ('"plaintext"', '"plaintext" target-language="de"'),
        ("go</source>", f"go</source>\n      <target {review}>{first}</target>"),
        ('<target state="new" />', f"<target {review}>SAVE</target>"),
        ("<target><mrk", f"<target {review}><mrk"),
        ('mid="2"/>', 'mid="2">TWO.</mrk>'),
        (
            "word</source>",
            f'word</source><target {review}>A <bpt id="1">&lt;b></bpt>BOLD<ept id="1">&lt;/b></ept> WORD</target>',
        ),
    )
    assert translate.counts == (4, 1, 1) and "A bold word" in translate.sources
    assert translate("b.xliff", language="de") == changed(
        XLIFF_2,
        ('"en"', '"en" trgLang="de"'),
        ('"initial"', '"translated" subState="giati:needs-review"'),
        ("/></source>", '/></source><target>OPEN <pc id="1">IT</pc><ph id="2"/></target>'),
    )


def test_an_indented_source_is_one_sentence_unless_its_blanks_are_preserved(translate):
    for attribute, source in (("", "Save it all"), (' xml:space="preserve"', "Save it")):
        translate("a.xlf", changed(XLIFF_1, ('"2"><source>Save', f'"2"{attribute}><source>Save it\n  all')))
        assert source in translate.sources


def test_json(translate):
    assert translate("a.json") == changed(shouted(JSON, "Open it", "Say", 'no\\"'), ("caf\\u00e9 é", "CAFÉ É"))
    described = '{"a": {"message": "Open", "description": "A note", "placeholders": {"b": {"content": "c"}}}}'
    assert translate("a.json", described) == shouted(described, "Open")


def test_android(translate):
    item = '<item quantity="{}">MANY FILES</item>\n        '
    assert translate("strings.xml", language="ru") == changed(
        shouted(ANDROID, "Don\\'t", "open", " for ", "here", "Go & see", "One", "two", "a file", "many files"),
        ("It's", "IT\\'S"),
        ('<item quantity="other">', item.format("few") + item.format("many") + '<item quantity="other">'),
    )
    assert translate.sources[0] == "Don't open {} for {}" and translate.counts == (5, 0, 2)


def android_value(text):
    escapes = re.compile(r"\\(.)")
    assert not re.search("^[@?]|['\"]", escapes.sub("", text) if text[0] != "\\" else escapes.sub("_", text))
    return escapes.sub(r"\1", text)


@given(AWKWARD_TEXTS)
def test_a_translation_stays_text(translate, answer):
    polib = pytest.importorskip("polib")

    def written(name, content):
        return translate(name, content, lambda text: answer or "x")

    found = {
        json.loads(written("a.json", '{"a": "Word"}'))["a"],
        polib.pofile(written("a.po", 'msgid "Word"\nmsgstr ""\n'))[0].msgstr,
        etree.fromstring(written("b.xliff", changed(XLIFF_2, ('<pc id="1">it</pc><ph id="2"/>', "it")))).findtext(
            ".//{*}target"
        ),
        android_value(etree.fromstring(written("a.xml", "<resources><string>Word</string></resources>"))[0].text),
    }
    assert found == {answer or "x"}


@pytest.mark.parametrize(
    "name, content, message",
    [
        ("a.po", PO + '\nmsgid "cut', "a.po:34: this is not valid PO"),
        ("a.po", 'msgid "a"\n\nmsgid "b"\nmsgstr ""', "a.po:3: .*msgid cannot come here"),
        ("a.po", '\nmsgid "a"\n', "a.po:2: .*no msgstr"),
        ("a.xlf", XLIFF_1.replace("</note>", ""), "a.xlf:8: the XML is not well formed: mismatched tag"),
        ("a.xlf", "<a>" * 1000, "nested"),
        ("a.xlf", ANDROID, "expected <xliff>"),
        ("a.json", JSON.replace("1.0e3,", "1.0e3"), "a.json:3: this is not valid JSON"),
        ("a.txt", b"a\ncaf\xe9", "a.txt:2: .*--encoding"),
        ("a.toml", "a = 1", "does not translate this kind"),
    ],
)
def test_a_broken_file_gets_its_name_line_and_cause(translate, name, content, message):
    with pytest.raises(InputError, match=message):
        translate(name, content)


@pytest.mark.parametrize("name", FILES)
@given(
    st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 9), st.text('\t\n\r "\\<>&{}[]*_`#-|!/a', max_size=3)), max_size=4
    )
)
def test_a_damaged_file_is_translated_or_refused(translate, name, edits):
    text = FILES[name]
    for where, cut, inserted in edits:
        text = text[: int(where * len(text))] + inserted + text[int(where * len(text)) + cut :]
    try:
        translate(name, text)
        assert name in CATALOGUES or translate(name, text, str) == text
    except InputError as error:
        assert re.search(rf"{name}:\d+: ", str(error))
