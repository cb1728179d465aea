"""Reading gettext's PO and MO files as corpora."""

import subprocess

import pytest
from corpus_samples import PO, po_file, read_outcome, texts

from giati.errors import InputError

ARABIC_RULE = "nplurals=6; plural=n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : n%100>=3 && n%100<=10 ? 3 : n%100>=11 ? 4 : 5;"


def test_what_is_left_out_is_counted(corpus):
    catalogue = corpus(bitext=PO)
    assert len(list(catalogue)) == 2
    assert len(list(catalogue)) == 2  # A second reading counts afresh.
    assert {why: count for why, (count, _) in catalogue.skipped.items()} == dict(fuzzy=1, untranslated=1, obsolete=1)
    assert catalogue.skipped["untranslated"][1].endswith("bitext:13")


def test_a_plural_entry_gives_two_pairs(corpus):
    entry = 'msgid "cat"\nmsgid_plural "cats"\nmsgstr[0] "gato"\nmsgstr[1] "gatos"\n'
    assert texts(corpus(bitext=entry)) == [("cat", "gato"), ("cats", "gatos")]


def test_strings_and_escapes_are_read_as_gettext_reads_them(read_text):
    entries = '#comment\nmsgid "a" "b" msgstr"caf\\303" "\\251 \\x41\\\n\\\\n \\"q\\""  # a remark'
    text = po_file("sr@latin", entries)
    assert read_text(text, target_lang="sr").pairs == [("ab", 'café A\\n "q"')]
    assert read_text(text).languages == ("en", "sr-Latn")


@pytest.mark.parametrize("header", [f"Plural-Forms: {ARABIC_RULE}\\n", ""], ids=["stated rule", "the language's rule"])
def test_plural_forms_are_chosen_by_the_rule(read_text, header):
    forms = "".join(f'msgstr[{k}] "{name}"\n' for k, name in enumerate("zero one two few many other".split()))
    entry = f'msgid "One file"\nmsgid_plural "Files"\n{forms}'
    assert read_text(po_file("ar", entry, header)).pairs == [("One file", "one"), ("Files", "few")]


@pytest.fixture(params=["little", "big"])
def compiled(request, save_files, needs):
    """A folder with a.po, and the a.mo that msgfmt makes of it, in each byte order."""
    with_context = 'msgctxt "c"\nmsgid "Yes"\nmsgstr "Sí"'
    plural = 'msgid "cat"\nmsgid_plural "cats"\nmsgstr[0] "gato"\nmsgstr[1] "gatos"'
    folder = save_files({"a.po": po_file("es", f"{with_context}\n\n{plural}")})
    subprocess.run([needs("msgfmt"), f"--endianness={request.param}", "a.po", "-o", "a.mo"], cwd=folder, check=True)
    return folder


def test_a_compiled_catalogue_gives_what_its_source_gives(compiled):
    assert read_outcome(bitext=compiled / "a.mo") == read_outcome(bitext=compiled / "a.po")


def test_a_folder_with_both_gives_each_pair_once(compiled):
    assert read_outcome(bitext=compiled) == read_outcome(bitext=compiled / "a.po")


def test_a_compiled_catalogue_that_is_cut_short_is_refused(compiled):
    path = compiled / "a.mo"
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="a.mo: .*damaged"):
        read_outcome(bitext=path)
