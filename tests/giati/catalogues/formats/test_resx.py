"""Reading and filling .NET's resources. lxml judges what is written."""

import pytest
from lxml import etree
from project_files import missing_in, pair_filler, write_files

import giati
from giati.catalogues.formats.resx import ResxCatalogue
from giati.catalogues.translating import open_catalogue
from giati.documents.units import MARKED, STORED, FileText
from giati.projects.formats import format_shown

SOURCE = "Resources.resx"
TARGET = "Resources.fr.resx"
HEADERS = """  <xsd:schema id="root" xmlns:xsd="http://www.w3.org/2001/XMLSchema">
    <xsd:element name="root" />
  </xsd:schema>
  <resheader name="resmimetype">
    <value>text/microsoft-resx</value>
  </resheader>
"""
IMAGE = '  <data name="Logo" mimetype="application/x-microsoft.net.object.binary.base64"><value>AAEA</value></data>\n'
SIZE = '  <data name="ok.Size" type="System.Drawing.Size, System.Drawing"><value>75, 23</value></data>\n'


def data(name, value, comment=""):
    comment_line = f"    <comment>{comment}</comment>\n" if comment else ""
    return f'  <data name="{name}" xml:space="preserve">\n    <value>{value}</value>\n{comment_line}  </data>\n'


def resx(*elements):
    return f'<?xml version="1.0" encoding="utf-8"?>\n<root>\n{HEADERS}{"".join(elements)}</root>\n'


def catalogue_of(text, name=SOURCE):
    return open_catalogue(ResxCatalogue, FileText(name, text))


def values_in(text):
    return {element.get("name"): element.findtext("value") for element in etree.fromstring(text.encode()).iter("data")}


@pytest.fixture
def filled(tmp_path, fill_with):
    return pair_filler(tmp_path, fill_with, SOURCE, TARGET)


@pytest.fixture(scope="module")
def copier():
    return giati.train([("xq", "xq")], recipe="word", threads=1)


# Reading


def test_a_file_is_told_by_its_header():
    assert format_shown(resx()) == "resx"
    assert format_shown("<root><data/></root>") is None


def test_only_strings_are_entries():
    typed_string = '<data name="Typed" type="System.String, mscorlib"><value>Save</value></data>'
    designer_s = data("&gt;&gt;ok.Name", "ok"), '<metadata name="a"><value>Open it</value></metadata>'
    catalogue = catalogue_of(resx(IMAGE, SIZE, *designer_s, data("ok.Text", "Open"), typed_string))
    assert [entry.key for entry in catalogue.entries] == [("ok.Text",), ("Typed",)]


@pytest.mark.parametrize(
    "element, text",
    [
        ('<data name="a"><value> Open &amp; <![CDATA[<b>]]> </value></data>', " Open & <b> "),
        ('<data name="a" xml:space="preserve"><value> </value></data>', " "),
        ('<data name="a"><value> </value></data>', ""),
        ('<data name="a">\n Open it\n</data>', "Open it"),
    ],
)
def test_blanks_are_read_as_dot_net_reads_them(element, text):
    assert catalogue_of(resx(element)).entries[0].target == {"": text}


@pytest.mark.parametrize(
    "comment, reason",
    [
        ("A name. {Locked}", MARKED),
        ('{Locked="Open Notes"}', MARKED),
        ('{Locked="Notes"}', ""),
        ("{Locked=Notes}", ""),
        ("{Locked=qps-ploc,qps-ploca}", ""),
        ("{Locked=de-DE}", "locked for some languages"),
        ("Shown when the note is locked", ""),
    ],
)
def test_a_comment_may_lock_a_string(comment, reason):
    assert catalogue_of(resx(data("a", "Open Notes", comment))).entries[0].excluded == reason


@pytest.mark.parametrize(
    "name, value, reason",
    [
        ("list.Items2", "Large", ""),
        ("tab.ImageKey", "Folder", STORED),
        ("ok.Tag", "Open it", STORED),
        ("chart.Legend", "Sales by month", ""),
        ("chart.Palette", "Pastel", "in a property that may not be text"),
    ],
)
def test_a_form_s_properties_are_not_all_text(name, value, reason):
    assert catalogue_of(resx(data(name, value), data("$this.Text", "Notes"))).entries[0].excluded == reason


@pytest.mark.parametrize("name, reason", [("Resources.resx", ""), ("Resources.resw", STORED)])
def test_a_name_with_a_dot_is_a_property_only_in_a_form_or_a_windows_app(name, reason):
    assert catalogue_of(resx(data("Filter.Source", "Source")), name).entries[0].excluded == reason


@pytest.mark.parametrize(
    "text, message",
    [
        (resx(data("a", "b & c")), "Resources.resx:10: the XML is not well formed"),
        (resx("<data><value>a</value></data>"), "Resources.resx:9: this <data> has no name"),
        ("<resources/>", "Resources.resx:1: expected <root>"),
    ],
)
def test_a_broken_file_gets_its_name_line_and_cause(text, message):
    with pytest.raises(giati.InputError, match=message):
        _ = catalogue_of(text).entries


def test_two_files_are_a_corpus(tmp_path):
    source = resx(data("a", "Open {0}"), data("b", "Notes", "{Locked}"), SIZE)
    write_files(tmp_path, {SOURCE: source, TARGET: resx(data("b", "Notes"), data("a", "Ouvrir {0}"), SIZE)})
    corpus = giati.read_corpus(source=tmp_path / SOURCE, target=tmp_path / TARGET)
    assert [pair[:2] for pair in corpus] == [("Open {0}", "Ouvrir {0}")]


# Writing


def test_a_model_that_copies_gives_a_file_back(tmp_path, copier):
    strings = data("a", " Open &#38; &quot;{0:N2}&quot;\n {{it}}", '{Locked="Open"}'), '<data name="b">Save</data>'
    saved = ("\ufeff" + resx(IMAGE, *strings)).replace("\n", "\r\n").encode()
    (tmp_path / SOURCE).write_bytes(saved)
    copier.translate_file(tmp_path / SOURCE, tmp_path / "copy.resx")
    assert (tmp_path / "copy.resx").read_bytes() == saved


def test_placeholders_and_locked_words_are_not_translated(tmp_path, phrase_model):
    write_files(tmp_path, {SOURCE: resx(data("a", "El camarero compró una maleta en {0,5:N2}.", '{Locked="maleta"}'))})
    phrase_model.translate_file(tmp_path / SOURCE, tmp_path / "out.resx")
    translation = values_in((tmp_path / "out.resx").read_text("utf-8"))["a"]
    assert translation.startswith("The waiter bought")
    assert "maleta" in translation
    assert "{0,5:N2}" in translation


@pytest.mark.parametrize("target", ["", resx(), '<?xml version="1.0" encoding="utf-8"?>\n<root>\n</root>\n'])
def test_a_new_file_gets_the_source_s_headers_and_only_its_strings(filled, target):
    source = resx(IMAGE, data("a", "Open it", "A button"), SIZE, data("b", "Notes", "{Locked}"))
    assert filled(source, target) == resx(data("a", "OPEN IT"))


def test_drafts_go_between_a_person_s_strings_in_a_file_as_windows_saves_it(filled):
    def saved(*elements):
        return ("\ufeff" + resx(*elements)).replace("\n", "\r\n").rstrip()

    source = resx(data("a", "Open it"), data("b", "Close it"), data("c", "Save\nit"))
    written = filled(source, saved(SIZE, data("b", "Fermer")))
    assert written == saved(data("a", "OPEN IT"), SIZE, data("b", "Fermer"), data("c", "SAVE\nIT"))


@pytest.mark.parametrize("content", ["<value/>", "<value></value><comment>c</comment>", "<comment>c</comment>", ""])
def test_an_empty_string_is_drafted_and_keeps_its_comment(filled, content):
    written = filled(resx(data("a", "Open it")), resx(f'<data name="a">{content}</data>'))
    assert values_in(written) == {"a": "OPEN IT"}
    assert written.count("<comment>") == content.count("<comment>")


def test_a_translation_stays_text(filled):
    answer = 'l\'a "b" <c> &d; ]]> \\n 語😀'
    assert values_in(filled(resx(data("a", "Open it")), resx(), lambda text: answer)) == {"a": answer}


@pytest.mark.parametrize(
    "source, answer",
    [
        (data("a", "Open {0}"), "Ouvrir {1}"),
        (data("a", "Open {0}"), "Ouvrir {0} }"),
        (data("a", "Open it", "{MaxLength=8}"), "Ouvrir cela"),
    ],
)
def test_a_translation_that_breaks_a_format_or_a_limit_is_not_written(filled, source, answer):
    assert filled(resx(source), resx(), lambda text: answer) == resx()


@pytest.mark.parametrize("holder", [IMAGE, data("LOGO", "Le logo")])
def test_a_name_that_is_taken_is_listed_and_not_added_again(filled, tmp_path, holder):
    assert filled(resx(data("Logo", "The logo")), resx(holder)) == resx(holder)
    assert missing_in(tmp_path) == [(TARGET, "Logo")]


# Platforms


@pytest.mark.parametrize(
    "source, wider, narrower, falls_back",
    [
        (SOURCE, "Resources.zh.resx", "Resources.zh-TW.resx", True),
        ("Strings/en-US/A.resw", "Strings/pt/A.resw", "Strings/pt-BR/A.resw", True),
        ("Strings/en-US/A.resw", "Strings/zh/A.resw", "Strings/zh-TW/A.resw", False),
    ],
)
def test_a_variety_falls_back_as_the_platform_has_it(tmp_path, source, wider, narrower, falls_back):
    write_files(tmp_path, {source: resx(data("a", "Open it")), wider: resx(data("a", "Abra")), narrower: resx()})
    assert missing_in(tmp_path) == ([] if falls_back else [(narrower, "a")])


def test_each_form_needs_the_languages_of_the_others_although_they_share_names(tmp_path, fill_with):
    form = resx(data("$this.Text", "My notes"))
    files = {"Main.resx": form, "Main.fr.resx": resx(data("$this.Text", "Mes notes")), "tools/About.resx": form}
    write_files(tmp_path, files | {"Icons.resx": resx(IMAGE)})
    assert missing_in(tmp_path) == [("tools/About.fr.resx", "$this.Text")]
    fill_with(tmp_path)
    assert (tmp_path / "tools/About.fr.resx").read_text("utf-8") == resx(data("$this.Text", "MY NOTES"))


def test_in_asp_net_core_a_name_is_the_source_unless_it_is_an_identifier(tmp_path, fill_with):
    german = resx(data("Open it", "Öffnen"), data("Close it", "Schließen"), data("HomeTitle", "Start"))
    write_files(tmp_path, {"Home.de.resx": german, "Home.fr.resx": resx(data("Open it", "Ouvrir"))})
    fill_with(tmp_path)
    assert values_in((tmp_path / "Home.fr.resx").read_text("utf-8")) == {"Open it": "Ouvrir", "Close it": "CLOSE IT"}
    assert missing_in(tmp_path) == [("Home.fr.resx", "HomeTitle")]
