"""Filling Qt's TS files. Each is judged by what lconvert reads from the file that lrelease compiles."""

import subprocess

import pytest
from lxml import etree

from giati.catalogues.catalogue import HAS_OBSOLETE_ENTRY


def message(source, translation="", attributes="", state=""):
    state = state or ("" if translation else "unfinished")
    start = f'<translation type="{state}">' if state else "<translation>"
    return f"""
    <message{attributes}>
        <source>{source}</source>
        {start}{translation}</translation>
    </message>"""


def plural(source, *forms, state=""):
    return message(source, "".join(f"<numerusform>{form}</numerusform>" for form in forms), ' numerus="yes"', state)


def context(name, *messages):
    return f"\n<context>\n    <name>{name}</name>{''.join(messages)}\n</context>"


def ts(language, *contexts):
    attribute = f' language="{language}"' if language else ""
    return f'<?xml version="1.0"?>\n<!DOCTYPE TS>\n<TS version="2.1"{attribute}>{"".join(contexts)}\n</TS>\n'


@pytest.fixture
def shipped(needs):
    """Give a function that returns the forms that a program would show for each context and source of a file."""

    def read(path):
        compiled = path.with_name(".compiled.qm")
        lrelease = needs("/usr/lib/qt6/bin/lrelease", "lrelease")
        done = subprocess.run([lrelease, "-silent", path, "-qm", compiled], check=True, capture_output=True)
        assert not done.stderr
        lconvert = needs("/usr/lib/qt6/bin/lconvert", "lconvert")
        root = etree.fromstring(subprocess.check_output([lconvert, "-of", "ts", compiled]))
        forms = {}
        for element in root.iter("message"):
            key = element.getparent().findtext("name"), element.findtext("source")
            forms[key] = [text for text in element.find("translation").itertext() if text.strip()]
        return forms

    return read


def test_a_key_is_translated_from_the_text_in_the_source_language(save_files, fill_with, shipped):
    english = context("A", message("open", "Open &amp; go"), message("save", "Save"), plural("n", "%n map", "%n maps"))
    polish = context("A", message("open"), message("save", "Zapisz"), plural("n", "", state="unfinished"))
    folder = save_files({"app_en.ts": ts("en", english), "app_pl.ts": ts("pl", polish)})
    fill_with(folder)
    assert shipped(folder / "app_pl.ts") == {
        ("A", "open"): ["OPEN & GO"],
        ("A", "save"): ["Zapisz"],
        ("A", "n"): ["%n MAP", "%n MAPS", "%n MAPS"],
    }
    assert fill_with.learnt["pl"] == [("Save", "Zapisz")]


def test_messages_with_ids_are_matched_by_them(save_files, fill_with):
    files = {
        "app_en.ts": ts("en", context("", message("", "Open it", ' id="open"'))),
        "app_de.ts": ts("de", context("", message("", "", ' id="open"'))),
    }
    folder = save_files(files)
    fill_with(folder)
    assert etree.parse(folder / "app_de.ts").findtext(".//translation") == "OPEN IT"


def test_new_messages_are_laid_out_as_lupdate_would(save_files, fill_with):
    located = message("Two").replace("<source>", '<location line="+3"/>\n        <source>')
    template = ts("", context("A", message("One"), located), context("B", message("Three")))
    folder = save_files({"app.ts": template, "app_de.ts": ts("de", context("A", message("One", "Eins")))})
    fill_with(folder)
    assert (folder / "app_de.ts").read_text() == ts(
        "de",
        context("A", message("One", "Eins"), message("Two", "TWO", state="unfinished")),
        context("B", message("Three", "THREE", state="unfinished")),
    )


@pytest.mark.parametrize("existing", ["<TS/>", ts("de"), ts("", context("A")), ts("", context("A", message("Two")))])
def test_a_file_with_little_more_than_its_root_gets_all_messages(save_files, fill_with, shipped, existing):
    english = ts("en", context("A", message("One", "One"), message("Two"), plural("%n maps", "%n map", "%n maps")))
    folder = save_files({"translations/app_en.ts": english, "translations/app_de.ts": existing})
    fill_with(folder)
    assert shipped(folder / "translations/app_de.ts") == {
        ("A", "One"): ["ONE"],
        ("A", "Two"): ["TWO"],
        ("A", "%n maps"): ["%n MAP", "%n MAPS"],
    }


def test_a_person_s_plural_forms_stay(save_files, fill_with, shipped):
    folder = save_files({"app_pl.ts": ts("pl", context("A", plural("%n maps", "", "%n mapy", state="unfinished")))})
    fill_with(folder, fuzzy=True)
    assert shipped(folder / "app_pl.ts") == {("A", "%n maps"): ["%n MAPS", "%n mapy", "%n MAPS"]}


def test_a_vanished_message_is_not_added_again(save_files, fill_with):
    german = ts("de", context("A", message("One", "Eins", state="vanished")))
    folder = save_files({"app.ts": ts("", context("A", message("One"))), "app_de.ts": german})
    assert [remark.reason for remark in fill_with(folder).missing] == [f"missing ({HAS_OBSOLETE_ENTRY})"]
