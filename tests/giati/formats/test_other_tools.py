"""Corpora as other tools write them."""

import shutil
import subprocess
import zipfile

import pytest

from giati import InputError, read_corpus
from giati.text.languages import language_tag

PAIRS = [("Thank you.", "Gracias."), ("Good night.", "Buenas noches.")]
ROWS = "{}Thank you.\t{}Gracias.\n{}Good night.\t{}Buenas noches.\n"
ARABIC = "nplurals=6; plural=n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : n%100>=3 && n%100<=10 ? 3 : n%100>=11 ? 4 : 5;"


def po(language, entries, fields=""):
    return (
        f'msgid ""\nmsgstr "Language: {language}\\nContent-Type: text/plain; charset=UTF-8\\n{fields}"\n\n{entries}\n'
    )


def xliff(units):
    return f'<xliff><file source-language="en" target-language="es"><body>{units}</body></file></xliff>'


def unit(source, target, attributes=""):
    return f"<trans-unit><source>{source}</source><target {attributes}>{target}</target></trans-unit>"


@pytest.fixture
def saved(tmp_path):
    def save(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, "utf-8")
        return tmp_path

    return save


def found(**arguments):
    """The pairs, how many units were skipped for each first word of a reason, and the languages."""
    corpus = read_corpus(**arguments)
    pairs = [pair[:2] for pair in corpus]
    return pairs, {why.split()[0]: count for why, (count, _) in corpus.skipped.items()}, corpus.languages()


@pytest.fixture
def read(saved):
    return lambda text, **options: found(bitext=saved({"corpus": text}) / "corpus", **options)


@pytest.mark.parametrize(
    "text",
    [
        ROWS.format("eng\tspa\t", "", "eng\tspa\t", ""),
        ROWS.format("1\ten\t", "7\tes\t", "2\ten\t", "8\tes\t"),
        "en,es,Thank you.,Gracias.\nes,en,Buenas noches.,Good night.\n",
        "%20240101~120000\t%User\t%TU=2\t%EN\t%Wordfast\t%ES\n"
        + ROWS.format("20240101~120001\tAB\t0\tEN\t&tA;", "ES\t", "20240101~120002\tAB\t0\tEN\t", "ES\t"),
    ],
)
def test_rows_that_name_their_languages(read, text):
    assert read(text) == (PAIRS, {}, ("en", "es"))
    assert read(text, source_lang="Spanish")[0] == [pair[::-1] for pair in PAIRS]


def test_language_codes_are_never_taken_for_the_text(read):
    with pytest.raises(InputError, match="corpus:1: two columns name languages"):
        read("eng\tspa\tYes.\neng\tspa\tNo, sir.\n")


def test_columns_of_rare_languages_and_under_titles(read):
    rows = ROWS.format("bam\tquy\t", "", "bam\tquy\t", "")
    assert read(rows) == (PAIRS, {}, ("bm", "quy"))
    assert read("src_lang\ttgt_lang\tsource\ttarget\n" + rows)[:2] == (PAIRS, {"header": 1})
    assert read("eng\tspa\tYes.\tSí.\neng\tfra\tYes.\tOui.\n")[:2] == ([("Yes.", "Sí.")], {"in": 1})


@pytest.mark.parametrize(
    "first", ["cat\t/kat/", "cat\tkat", "fin\t[fin]", "English\tinglés", "no\tno", "source\tfuente"]
)
def test_an_entry_is_not_taken_for_a_header(read, first):
    assert read(f"{first}\nbat\tbat\n")[:2] == ([tuple(first.split("\t")), ("bat", "bat")], {})


@pytest.mark.parametrize("first", ["eng\tcat", "en\tnl", "word\tphones", "en-US\ten-GB"])
def test_a_list_of_words_may_have_a_header(read, first):
    assert read(f"{first}\nbat\tbat\n")[:2] == ([("bat", "bat")], {"header": 1})


@pytest.mark.parametrize(
    "text",
    [
        "cat 1.0 {}\nbat 0.5 {}\n",
        "cat 1 {}\nbat 2 {}\n",
        "cat\t1\t{}\nbat\t1e-05 {}\n",
        "cat\t{}\nbat\t0.99\t0.2\t1.0\t1.0\t{}\n",
        "cat  1.0 0.2 1.0 1.0 {}\nbat  1 0.2 1 1 {}\n".replace("1 0.2 1 1", "1.0 0.2 1.0 1.0"),
    ],
)
def test_numbers_are_not_phones(read, text):
    for phones in (["K AE1 T", "B AE1 T"], ["k æ t", "b æ t"]):
        assert read(text.format(*phones))[0] == list(zip(["cat", "bat"], phones, strict=True))


def test_digits_may_be_phones_and_a_row_may_hold_two_pronunciations(read):
    assert read("eux 2 z\nfeu f 2\n", format="lexicon")[0] == [("eux", "2 z"), ("feu", "f 2")]
    for gap in "\t ":
        assert read(f"tab{gap}/tæb/\nbat{gap}/bæt/, /bɛt/\n")[0] == [
            ("tab", "/tæb/"),
            ("bat", "/bæt/"),
            ("bat", "/bɛt/"),
        ]


def test_po_as_gettext_reads_it(read):
    entries = '#comment\nmsgid "a" "b" msgstr"caf\\303" "\\251 \\x41\\\n\\\\n \\"q\\""  # a remark'
    assert read(po("sr@latin", entries), target_lang="sr")[0] == [("ab", 'café A\\n "q"')]
    assert read(po("sr@latin", entries))[2] == ("en", "sr-Latn")


@pytest.mark.parametrize("fields", [f"Plural-Forms: {ARABIC}\\n", ""])
def test_plural_forms_are_chosen_by_the_rule(read, fields):
    forms = "".join(f'msgstr[{k}] "{name}"\n' for k, name in enumerate("zero one two few many other".split()))
    entry = f'msgid "One file"\nmsgid_plural "Files"\n{forms}'
    assert read(po("ar", entry, fields))[0] == [("One file", "one"), ("Files", "few")]


@pytest.mark.skipif(not shutil.which("msgfmt"), reason="msgfmt is not installed")
@pytest.mark.parametrize("order", ["little", "big"])
def test_a_compiled_catalogue_gives_what_its_source_gives(saved, order):
    entries = (
        'msgctxt "c"\nmsgid "Yes"\nmsgstr "Sí"\n\nmsgid "cat"\nmsgid_plural "cats"\nmsgstr[0] "gato"\nmsgstr[1] "gatos"'
    )
    folder = saved({"a.po": po("es", entries)})
    subprocess.run(["msgfmt", f"--endianness={order}", "a.po", "-o", "a.mo"], cwd=folder, check=True)
    assert found(bitext=folder / "a.mo") == found(bitext=folder / "a.po") == found(bitext=folder)
    (folder / "a.mo").write_bytes((folder / "a.mo").read_bytes()[:-20])
    with pytest.raises(InputError, match="a.mo: .*damaged"):
        found(bitext=folder / "a.mo")


@pytest.mark.parametrize(
    "code, spelt",
    [
        ('<x id="PH" equiv-text="{{name}}"/>', "{{name}}"),
        ('<ph id="1">%1$s</ph>', "%1$s"),
        ('<ph id="1" disp="{0}"/>', "{0}"),
        ('<x id="7"/>', "{x1}"),
    ],
)
def test_inline_codes_train_as_placeholders(read, code, spelt):
    assert read(xliff(unit(f"Delete {code}", f"{code} borrar")))[0] == [(f"Delete {spelt}", f"{spelt} borrar")]


def test_only_finished_xliff_is_learnt(read):
    states = ['state="needs-translation"', 'state="needs-review-translation"', 'state-qualifier="fuzzy-match"']
    units = [unit("a", "b", state) for state in [*states, 'state="final" state-qualifier="rejected-grammar"']]
    units.append(unit("the house", 'la <mrk mtype="x-sdl-deleted">caza</mrk><mrk mtype="x-sdl-added">casa</mrk>'))
    marks = '<mrk mtype="seg" mid="{}">{}</mrk>'.format
    segmented = f"<seg-source>{marks(1, 'One.')} {marks(2, 'Two.')}</seg-source><target"
    units.append(unit("One. Two.", marks(2, "Dos.") + marks(1, "")).replace("<target", segmented))
    skipped = {"untranslated": 2, "fuzzy": 2, "rejected": 1}
    assert read(xliff("".join(units)))[:2] == ([("the house", "la casa"), ("Two.", "Dos.")], skipped)
    second = """<xliff srcLang="en" trgLang="es"><file><unit><originalData><data id="d">%d</data></originalData>
        <segment state="initial"><source>a</source><target>b</target></segment>
        <segment state="translated" subState="giati:needs-review"><source>a</source><target>b</target></segment>
        <segment><source><ph id="1" dataRef="d"/> a<cp hex="000B"/>b</source>
        <target>c <ph id="1" dataRef="d"/></target></segment></unit></file></xliff>"""
    assert read(second)[:2] == ([("%d a b", "c %d")], {"untranslated": 1, "fuzzy": 1})


@pytest.mark.parametrize("bad", ["&#x1E;", "&#30;", "\x0b", "&#0;", "&#xD83D;", "&#xFFFF;"])
def test_a_character_that_xml_forbids_costs_only_its_unit(read, bad):
    units = '<tu><tuv lang="en"><seg>{}</seg></tuv><tuv lang="es"><seg>{}</seg></tuv></tu>'.format
    text = f"<tmx><body>{units('a&#x9;b', '&#xE9;')}{units(f'E{bad}mail', 'x')}</body></tmx>"
    assert read(text)[:2] == ([("a b", "é")], {"a": 1})


STRINGS = {
    "properties": ("# c=d\na = Thank you.\nb:Good \\\n  night.\nd=New", "b=Buenas noches.\na=Gr\\u0061cias."),
    "strings": (
        '/* "c" = "d"; */ "a" = "Thank you.";\n"b"="Good night."; "d" = "New";',
        '"b" = "Buenas\\nnoches.";\n"a" = "Gracias.";',
    ),
    "json": (
        '// A note\n{"a": "Thank you.", "b": {"c": ["Good night."]}, "d": "New"}',
        '{"b": {"c": ["Buenas noches."]},\n"a": "Gracias."}',
    ),
    "xml": (
        '<resources><string name="a">"Thank you."</string><string name="n" translatable="false">x</string>'
        '<plurals name="b"><item quantity="one">Good <b>night</b>.</item></plurals>'
        '<string name="d">New</string></resources>',
        '<resources><plurals name="b"><item quantity="one">Buenas\\nnoches.</item></plurals>\n'
        '<string name="a">Gr\\u0061cias.</string></resources>',
    ),
}


@pytest.mark.parametrize(
    "names",
    [
        ("en.json", "es.json"),
        ("a_en.properties", "a_es.properties"),
        ("en.lproj/a.strings", "es.lproj/a.strings"),
        ("en/a.json", "es/a.json"),
        ("values/strings.xml", "values-es/strings.xml"),
    ],
)
def test_string_files_are_paired_by_key(saved, names):
    folder = saved(dict(zip(names, STRINGS[names[0].rpartition(".")[2]], strict=True)))
    assert found(source=folder / names[0], target=folder / names[1])[:2] == (PAIRS, {"untranslated": 1})
    assert found(bitext=folder, source_lang="en", target_lang="es") == (PAIRS, {"untranslated": 1}, ("en", "es"))


def test_qt(read):
    text = """<?xml version="1.0"?><!DOCTYPE TS><TS language="es_MX" sourcelanguage="en"><context><name>A</name>
        <message><source>Thank you.</source><comment>c</comment><translation>Gracias.</translation></message>
        <message><source>New</source><translation type="unfinished">Nuevo</translation></message>
        <message numerus="yes"><source>%n file(s)</source><translation><numerusform>%n archivo</numerusform>
        <numerusform>%n archivos</numerusform></translation></message></context></TS>"""
    assert read(text) == ([PAIRS[0], ("%n file(s)", "%n archivos")], {"unfinished": 1}, ("en", "es-MX"))


def test_a_workbook(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in (
        ["My list"],
        [],
        ["id", "English", "Spanish", "Notes"],
        [1, *PAIRS[0], "ok"],
        [2, "Good\nnight.", PAIRS[1][1]],
    ):
        book.active.append(row)
    book.create_sheet("About").append(["Only a remark"])
    book.create_sheet("More").append([12, "doce"])
    book.save(tmp_path / "a.xlsx")
    assert found(bitext=tmp_path / "a.xlsx")[::2] == ([*PAIRS, ("12", "doce")], ("en", "es"))
    (tmp_path / "a.xlsx").write_bytes((tmp_path / "a.xlsx").read_bytes()[:-30])
    with pytest.raises(InputError, match="a.xlsx: .*damaged"):
        found(bitext=tmp_path / "a.xlsx")


@pytest.mark.parametrize("codes", [("en", "es"), ("bm", "pt_br")])
def test_a_zip_as_opus_ships_it(tmp_path, codes):
    stem, path = f"Books.{'-'.join(codes)}", tmp_path / "a.txt.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("README", "LICENSE", f"{stem}.ids", f"{stem}.xml", f"__MACOSX/._{stem}.en"):
            archive.writestr(name, "<?xml?>\n" if name.endswith("xml") else "a\tb\n")
        for side in (1, 0):
            archive.writestr(f"{stem}.{codes[side]}", "".join(pair[side] + "\n" for pair in PAIRS))
    assert found(bitext=path) == (PAIRS, {}, tuple(map(language_tag, codes)))
    assert found(bitext=path, target_lang=codes[0])[0] == [pair[::-1] for pair in PAIRS]


def test_a_project_gives_the_catalogues_of_one_language(saved):
    entry = 'msgid "Yes"\nmsgstr "{}"'.format
    files = {f"locale/{code}/LC_MESSAGES/a.po": po(code, entry(code)) for code in ("de", "pt", "pt_BR")}
    files |= {"locale/fr/LC_MESSAGES/a.po": entry("fr"), "a.pot": entry(""), "package.json": '{"a": "b", "c": "d"}'}
    folder = saved(files | {"app.ts": "let a = 1;", "README.txt": "Read me", ".git/a.po": "broken"})
    for code in ("de", "pt", "pt_BR", "fr"):
        assert found(bitext=folder, target_lang=code)[::2] == ([("Yes", code)], ("en", language_tag(code)))
    with pytest.raises(InputError, match="into de .* and fr .*--target-lang"):
        found(bitext=folder)
    with pytest.raises(InputError, match="holds no corpus"):
        found(bitext=saved({"empty/README": "a"}) / "empty")


@pytest.mark.parametrize(
    "names, tag",
    [
        ("en eng English ENGLISH", "en"),
        ("de deu ger Deutsch", "de"),
        ("pt_br pt-BR pt_BR.UTF-8", "pt-BR"),
        ("Bambara bam", "bm"),
    ],
)
def test_languages_as_people_write_them(names, tag):
    assert set(map(language_tag, names.split())) == {tag}
