"""Pairing two files of an application's strings by their keys."""

import pytest
from corpus_samples import GREETINGS, Outcome, read_outcome

# For each format, an English file and a Spanish one that lacks one of its strings.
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
    "source_name, target_name",
    [
        ("en.json", "es.json"),
        ("a_en.properties", "a_es.properties"),
        ("en.lproj/a.strings", "es.lproj/a.strings"),
        ("en/a.json", "es/a.json"),
        ("values/strings.xml", "values-es/strings.xml"),
    ],
)
def test_string_files_are_paired_by_key(save_files, source_name, target_name):
    source_text, target_text = STRINGS[source_name.rpartition(".")[2]]
    folder = save_files({source_name: source_text, target_name: target_text})
    as_two_files = read_outcome(source=folder / source_name, target=folder / target_name)
    assert as_two_files.pairs == GREETINGS
    assert as_two_files.skipped == {"untranslated": 1}
    as_a_folder = read_outcome(bitext=folder, source_lang="en", target_lang="es")
    assert as_a_folder == Outcome(GREETINGS, skipped={"untranslated": 1}, languages=("en", "es"))
