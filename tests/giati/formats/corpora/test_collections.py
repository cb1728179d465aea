"""Finding the corpora in a folder or a zip archive."""

import zipfile

import pytest
from corpus_samples import GREETINGS, Outcome, po_file, read_outcome, turned

from giati.errors import InputError
from giati.locales.tags import language_tag


@pytest.mark.parametrize("source, target", [("en", "es"), ("bm", "pt_br")])
def test_a_zip_as_opus_ships_it(tmp_path, source, target):
    stem = f"Books.{source}-{target}"
    path = tmp_path / "a.txt.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("README", "LICENSE", f"{stem}.ids", f"{stem}.xml", f"__MACOSX/._{stem}.en"):
            archive.writestr(name, "<?xml?>\n" if name.endswith("xml") else "a\tb\n")
        archive.writestr(f"{stem}.{target}", "".join(f"{text}\n" for _, text in GREETINGS))
        archive.writestr(f"{stem}.{source}", "".join(f"{text}\n" for text, _ in GREETINGS))
    languages = (language_tag(source), language_tag(target))
    assert read_outcome(bitext=path) == Outcome(GREETINGS, skipped={}, languages=languages)
    assert read_outcome(bitext=path, target_lang=source).pairs == turned(GREETINGS)


@pytest.fixture
def project(save_files):
    """A folder with four catalogues, each of which translates "Yes" as its own code, and files that are no corpora."""
    entry = 'msgid "Yes"\nmsgstr "{}"'.format
    files = {f"locale/{code}/LC_MESSAGES/a.po": po_file(code, entry(code)) for code in ("de", "pt", "pt_BR")}
    files["locale/fr/LC_MESSAGES/a.po"] = entry("fr")  # Only its path gives its language.
    files |= {"a.pot": entry(""), "package.json": '{"a": "b", "c": "d"}', "app.ts": "let a = 1;"}
    files |= {"README.txt": "Read me", ".git/a.po": "broken"}
    return save_files(files)


@pytest.mark.parametrize("code", ["de", "pt", "pt_BR", "fr"])
def test_a_project_gives_the_catalogues_of_one_language(project, code):
    outcome = read_outcome(bitext=project, target_lang=code)
    assert outcome.pairs == [("Yes", code)]
    assert outcome.languages == ("en", language_tag(code))


@pytest.mark.parametrize("codes, chosen", [(["nb", "de"], "nb"), (["nb", "no"], "no")])
def test_either_code_of_norwegian_will_do_unless_a_project_has_both(save_files, codes, chosen):
    folder = save_files({f"po/{code}.po": po_file(code, f'msgid "Yes"\nmsgstr "{code}"') for code in codes})
    assert read_outcome(bitext=folder, target_lang="no").pairs == [("Yes", chosen)]


def test_a_name_that_looks_like_a_language_does_not_part_a_group(save_files):
    folder = save_files({"en/sign-it.txt": "Sign it", "fr/sign-it.txt": "Signez-le"})
    assert read_outcome(bitext=folder, source_lang="en").pairs == [("Sign it", "Signez-le")]


def test_a_project_in_several_languages_needs_one_chosen(project):
    with pytest.raises(InputError, match="into de .* and fr .*--target-lang"):
        read_outcome(bitext=project)


def test_a_folder_without_a_corpus_is_refused(save_files):
    with pytest.raises(InputError, match="holds no corpus"):
        read_outcome(bitext=save_files({"README": "a"}))
