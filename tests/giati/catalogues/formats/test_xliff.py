"""Filling XLIFF files. lxml judges what is written."""

import pytest
from lxml import etree

import giati
from giati.catalogues.formats.xliff import SHARED_LIMIT, UNKNOWN_LIMIT

SIZES = 'xmlns:slr="urn:oasis:names:tc:xliff:sizerestriction:2.0"'
DRAFT = 'state="needs-review-translation" state-qualifier="mt-suggestion"'


def unit(name, source, target=None, attributes=""):
    element = "" if target is None else f"<target>{target}</target>"
    return f'\n    <trans-unit id="{name}"{attributes}><source>{source}</source>{element}</trans-unit>'


def section(language, *units, original="app"):
    attribute = f' target-language="{language}"' if language else ""
    return (
        f'\n<file original="{original}" source-language="en"{attribute}>\n  <body>{"".join(units)}\n  </body>\n</file>'
    )


def version_1(*sections):
    return f'<xliff xmlns="urn:oasis:names:tc:xliff:document:1.2" version="1.2">{"".join(sections)}\n</xliff>\n'


def segment(source, target=None, attributes=""):
    element = "" if target is None else f"<target>{target}</target>"
    return f"<segment{attributes}><source>{source}</source>{element}</segment>"


def version_2(language, content, declarations=SIZES):
    root = f'xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" {declarations} version="2.0" srcLang="en"'
    return f'<{root} trgLang="{language}"><file id="messages.{language}">{content}</file></xliff>'


def targets(path):
    return ["".join(target.itertext()) for target in etree.parse(path).iter("{*}target")]


def reasons(report):
    return [remark.reason for remark in report.missing]


@pytest.mark.parametrize("state", ["final", "reviewed"])
def test_a_draft_that_a_person_has_approved_is_theirs(save_files, fill_with, state):
    approved = segment("Open", "Abra usted", f' state="{state}" subState="giati:needs-review"')
    folder = save_files({"es.xlf": version_2("es", f'<unit id="a">{approved}</unit>')})
    fill_with(folder, fuzzy=True)
    assert targets(folder / "es.xlf") == ["Abra usted"]
    assert [pair[:2] for pair in giati.read_corpus(bitext=folder / "es.xlf")] == [("Open", "Abra usted")]


def limited_1(attributes):
    return version_1(section("fr", unit("a", "Open", "", attributes), unit("b", "Close", "", attributes)))


def limited_2(attributes, profiles=""):
    units = (f'<unit id="{text}" {attributes}>{segment(text, "")}</unit>' for text in ("Open", "Close"))
    return version_2("fr", profiles + "".join(units))


@pytest.mark.parametrize(
    "text",
    [
        limited_1(' maxwidth="4" size-unit="char"'),
        limited_1("")
        .replace("<body>", '<body><group maxwidth="4" size-unit="char">')
        .replace("</body", "</group></body"),
        limited_2('slr:sizeRestriction="4"'),
        limited_2('slr:sizeRestriction="1,4"', '<slr:profiles generalProfile="xliff:codepoints"/>'),
    ],
    ids=["unit", "group", "version 2", "version 2 with a profile"],
)
def test_a_draft_over_the_limit_is_left_out(save_files, fill_with, text):
    folder = save_files({"fr.xlf": text})
    fill_with(folder)
    assert targets(folder / "fr.xlf") == ["OPEN", ""]


@pytest.mark.parametrize(
    "text",
    [
        limited_1(' maxwidth="400"'),
        limited_1(' maxwidth="400" size-unit="em"'),
        limited_1(' maxwidth="wide" size-unit="char"'),
        limited_1(' maxbytes="400"'),
        limited_2('slr:storageRestriction="400"'),
        limited_2('slr:sizeRestriction="400"', '<slr:profiles generalProfile="acme:pixels"/>'),
        limited_2("").replace("<file", '<file slr:sizeRestriction="400"'),
    ],
    ids=["pixels", "ems", "no number", "bytes", "storage", "another profile", "a whole file"],
)
def test_an_entry_whose_limit_is_not_understood_is_listed(save_files, fill_with, text):
    assert reasons(fill_with(save_files({"fr.xlf": text}))) == [f"missing ({UNKNOWN_LIMIT})"] * 2


def test_such_a_limit_holds_under_a_key_and_does_not_stop_learning(save_files, fill_with):
    pixels = ' maxwidth="400"'
    english = section("en", unit(1, "open", "Open"), unit(2, "save", "Save"), unit(3, "go", "Go", pixels))
    french = section("fr", unit(1, "open", "Ouvrir", pixels), unit(2, "save", "", pixels), unit(4, "Shut"))
    folder = save_files({"en.xlf": version_1(english), "fr.xlf": version_1(french)})
    fill_with(folder)
    assert targets(folder / "fr.xlf") == ["Ouvrir", "", "SHUT"]
    assert fill_with.learnt["fr"] == [("Open", "Ouvrir")]


def test_segments_that_share_a_limit_are_listed(save_files, fill_with):
    text = version_2("fr", f'<unit id="a" slr:sizeRestriction="6">{segment("Open")}{segment("Close")}</unit>')
    assert reasons(fill_with(save_files({"fr.xlf": text}))) == [f"missing ({SHARED_LIMIT})"] * 2


def test_a_key_is_translated_from_the_text_in_the_source_language(save_files, fill_with):
    english = section("en", unit(1, "open", 'Open <g id="1">it</g>'), unit(2, "save", "Save"))
    french = section("fr", unit(1, "open", ""), unit(2, "save", "Garder"))
    folder = save_files({"en.xlf": version_1(english), "fr.xlf": version_1(french)})
    fill_with(folder)
    assert f'<target {DRAFT}>OPEN <g id="1">IT</g></target>' in (folder / "fr.xlf").read_text()
    assert fill_with.learnt["fr"] == [("Save", "Garder")]


def test_symfony_s_messages_are_matched_by_name_and_keep_their_ids_apart(save_files, fill_with):
    english = section("en", unit(1, "new", "Hello %name%"), unit(2, "save", "Save"), unit(3, "go", "Go"))
    french = section("fr", unit(1, "save", "Garder"), unit(2, "go", "__go"))
    folder = save_files({"translations/a.en.xlf": version_1(english), "translations/a.fr.xlf": version_1(french)})
    fill_with(folder)
    path = folder / "translations/a.fr.xlf"
    assert targets(path) == ["HELLO %name%", "Garder", "GO"]
    assert len({element.get("id") for element in etree.parse(path).iter("{*}trans-unit")}) == 3


def test_symfony_s_icu_plurals_get_the_forms_of_the_target(save_files, fill_with):
    russian = section("ru", unit(1, "{n, plural, one {# map} other {# maps &amp; more}}"))
    folder = save_files({"translations/a+intl-icu.ru.xlf": version_1(russian)})
    fill_with(folder, str)
    assert "few {# maps & more}" in targets(folder / "translations/a+intl-icu.ru.xlf")[0]


def test_angular_s_new_messages_are_added_from_the_file_without_a_language(save_files, fill_with):
    def angular(language, *units):
        return version_1(section(language, *units, original="ng2.template"))

    template = angular("", unit("a", "Open now"), unit("b", 'Save <x id="PH"/>'), unit("c", "Open"))
    folder = save_files({"messages.xlf": template, "messages.fr.xlf": angular("fr", unit("a", "Open", "Ouvrir"))})
    fill_with(folder)
    assert (folder / "messages.fr.xlf").read_text() == angular(
        "fr",
        unit("a", "Open", "Ouvrir"),
        unit("b", 'Save <x id="PH"/>', 'SAVE <x id="PH"/>').replace("<target>", f"<target {DRAFT}>"),
        unit("c", "Open", "OPEN").replace("<target>", f"<target {DRAFT}>"),
    )
    assert fill_with.learnt["fr"] == [("Open", "Ouvrir")]


def test_in_doubt_no_unit_is_added_that_could_clash_with_a_person_s(save_files, fill_with):
    french = version_1(section("fr", unit(1, "Save", "Garder")))
    english = version_1(section("en", unit(1, "Open", "Open"), unit(2, "Save", "Save")))
    folder = save_files({"en.xlf": english, "fr.xlf": french})
    assert len(fill_with(folder).missing) == 2
    assert (folder / "fr.xlf").read_text() == french


@pytest.mark.parametrize(
    "existing",
    [
        "",
        version_1().replace(">\n</xliff>", "/>"),
        version_1('<file original="a" source-language="en"/>'),
        version_1('<file original="b" source-language="en"><body/></file>'),
        version_1(section("", unit("x", "One"), original="a")),
    ],
    ids=["blank", "root", "section", "body", "one of the sections"],
)
def test_missing_parents_are_made(save_files, fill_with, existing):
    english = version_1(section("en", unit("x", "One"), original="a"), section("en", unit("x", "Two"), original="b"))
    folder = save_files({"locale/en.xlf": english, "locale/fr.xlf": existing})
    fill_with(folder)
    sections = etree.parse(folder / "locale/fr.xlf").findall("{*}file")
    found = {element.get("original"): element.findtext("{*}body/{*}trans-unit/{*}target") for element in sections}
    assert found == {"a": "ONE", "b": "TWO"}
    assert {element.get("target-language") for element in sections} == {"fr"}


def test_a_new_unit_does_not_join_a_group_that_is_not_its_own(save_files, fill_with):
    group = '<group id="g" translate="no">' + unit("a", "Acme") + "</group>"
    files = {"en.xlf": version_1(section("en", group, unit("b", "Open"))), "fr.xlf": version_1(section("fr", group))}
    folder = save_files(files)
    fill_with(folder)
    assert etree.parse(folder / "fr.xlf").findtext(".//{*}body/{*}trans-unit/{*}target") == "OPEN"


def test_a_new_unit_of_version_2_has_its_namespaces_and_follows_the_notes(save_files, fill_with):
    segments = segment("One", "One", ' state="final"') + segment("Two", "Two", ' state="final"')
    english = version_2("en", f'<unit id="a" slr:sizeRestriction="*">{segments}</unit>')
    folder = save_files({"en.xlf": english, "fr.xlf": version_2("fr", "<notes><note>A</note></notes>", "")})
    fill_with(folder, lambda text: text.replace("One", "Un"))
    notes, new_unit = etree.parse(folder / "fr.xlf").find("{*}file")
    assert notes.findtext("{*}note") == "A"
    assert [element.get("subState") for element in new_unit] == ["giati:needs-review"] * 2
    assert targets(folder / "fr.xlf") == ["Un", "Two"]


def test_a_unit_is_not_copied_between_versions(save_files, fill_with):
    folder = save_files({"en.xlf": version_1(section("en", unit("a", "Open"))), "fr.xlf": version_2("fr", "")})
    assert reasons(fill_with(folder)) == ["missing (in another version of XLIFF)"]


def test_an_empty_source_is_not_missing(save_files, fill_with):
    assert not fill_with(save_files({"fr.xlf": version_1(section("fr", unit("a", "")))})).missing
