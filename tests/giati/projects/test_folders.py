"""A folder is a project: only its source-language files are translated, each once and as it was stored."""

import bz2
import gzip
import lzma
import os
import shutil
import stat
from pathlib import Path

import pytest

import giati

CASES = Path(__file__).parents[2] / "cases" / "projects"
SPANISH = "El camarero compró una maleta blanca."
ENGLISH = "The waiter bought a white suitcase."
FORMS = {
    ".json": '{"a": "%s"}',
    ".arb": '{"a": "%s"}',
    ".xml": '<resources><string name="a">%s</string></resources>',
    ".srt": "1\n00:00:01,000 --> 00:00:02,000\n%s\n",
}


@pytest.fixture(scope="module")
def model(sample):
    return giati.train(sample["train"], recipe="phrase", source_lang="es", target_lang="en", threads=1)


def write(folder, name, text=None):
    """Make a file, by default with one Spanish sentence in the format of its name."""
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text or FORMS.get(Path(name).suffix, "%s") % SPANISH, "utf-8")
    return folder / name


def changed_by(model, folder):
    """Translate a folder in place, and return the names of the files that changed, and the report."""
    before = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    report = model.translate_file(folder, folder)
    return {path.relative_to(folder).as_posix() for path in before if path.read_bytes() != before[path]}, report


def test_a_path_says_whose_a_file_is(model, tmp_path):
    in_source = """res/values/strings.xml res/values-night/strings.xml es.json l10n/app_es.arb es.lproj/a.txt README.md
        README.es.md notice-board.md how_to.md docs/es/a.md src/io/a.md locales/es/app.json a.spa.srt""".split()
    others = """res/values-fr/strings.xml res/values-b+sr+Latn/strings.xml res/values-es-rMX/strings.xml fr.json en.json
        es_MX.json l10n/app_fr.arb l10n/app_pt_BR.arb locale/fr/a.txt locales/oc/a.json fr.lproj/a.txt README.fr.md
        README_zh-CN.md StringsFR.json frFR.json MIT-LICENSE.txt launchSettings.json
        docs/de/a.md a.it.forced.srt package.json tsconfig.base.json requirements-dev.txt LICENSE.txt
        node_modules/a/README.md CMakeLists.txt""".split()
    for name in in_source + others:
        write(tmp_path, name)
    changed, report = changed_by(model, tmp_path)
    assert changed == set(in_source)
    assert set(report.left) == {str(tmp_path / name) for name in others}
    assert "left 8 files of build settings or data" in report.summary()
    assert changed_by(model, tmp_path)[0] == set()


@pytest.mark.parametrize(
    "name, text",
    [
        ("a.arb", f'{{"@@locale": "gl", "a": "{SPANISH}"}}'),
        ("a.json", f'{{"gl": {{"a": "{SPANISH}"}}}}'),
        ("a.json", f'{{"a": {{"es": "{SPANISH}", "gl": "{SPANISH}"}}}}'),
        ("a.json", f'{{"Statement": [{{"Sid": "{SPANISH}"}}]}}'),
        ("README.jp.md", "Ana と Luis の本"),
        ("a.txt", f"# {SPANISH}\n# {SPANISH}\nsilla>=2\nmesa\n"),
        ("a.html", f"<!doctype html><html lang=gl><p>{SPANISH}"),
        ("a.md", f"---\ntitle: a\nlang: 'gl'\n---\n{SPANISH}"),
        ("a.vtt", f"WEBVTT\nKind: captions\nLanguage: gl\n\n00:01.000 --> 00:02.000\n{SPANISH}\n"),
        (
            "a.xlf",
            f'<xliff><file source-language="gl"><trans-unit><source>{SPANISH}</source></trans-unit></file></xliff>',
        ),
        ("a.pot", f'msgid "{SPANISH}"\nmsgstr ""\n'),
        ("a.txt", ENGLISH),
        ("a.txt", "Nous avons mangé des pommes et bu du cidre hier soir. " * 3),
        ("French/a.txt", "Le serveur a pris la valise."),
        ("a.txt", "flask>=2.0\nsilla\nmesa==1.4\n"),
        ("a.json", '{"mode": "silla", "path": "la/mesa.txt", "title": "La silla"}'),
    ],
)
def test_a_file_says_so_itself(model, tmp_path, name, text):
    path = write(tmp_path, name, text)
    changed, report = changed_by(model, tmp_path)
    assert changed == set()
    assert list(report.left) == [str(path)]


def test_a_file_that_is_named_is_translated(model, tmp_path):
    path = write(tmp_path, "values-fr/strings.xml")
    assert model.translate_file(path, path).filled == 1
    assert ENGLISH in path.read_text("utf-8")


def test_catalogues_of_another_script_are_left(command, tmp_path):
    folder = shutil.copytree(CASES / "gettext-locales", tmp_path / "locale")
    simplified = folder / "zh_CN/LC_MESSAGES/a.po"
    simplified.write_text(simplified.read_text("utf-8") + 'msgid "Close the file"\nmsgstr ""\n', "utf-8")
    giati.train(giati.read_corpus(bitext=folder / "zh_CN"), recipe="word").save(tmp_path / "model")
    assert changed_by(giati.load(tmp_path / "model"), folder)[0] == {"zh_CN/LC_MESSAGES/a.po"}
    err = command("translate", tmp_path / "model", folder, "--output", tmp_path / "out")[2]
    assert "filled 0, kept 5, skipped 0; left 1 file in or for another language, first " in err


def test_a_model_that_knows_only_its_target_leaves_the_other_translations(tmp_path):
    folder = shutil.copytree(CASES / "android-resources", tmp_path / "res")
    model = giati.train(giati.read_corpus(bitext=folder, target_lang="de"))
    changed, _ = changed_by(model, folder)
    assert changed == {"values/strings.xml"}


@pytest.mark.parametrize("in_place", [True, False])
def test_each_file_is_done_once_inside_the_folder_and_as_it_was_stored(model, tmp_path, in_place):
    folder = tmp_path / "project"
    outside = write(tmp_path, "elsewhere/a.txt")
    write(folder, "a.txt").chmod(0o750)
    write(folder, "run.sh").chmod(0o755)
    packers = {"b.txt.gz": gzip, "c.txt.bz2": bz2, "d.txt.xz": lzma, "e.txt": gzip}
    for name, library in packers.items():
        (folder / name).write_bytes(library.compress(SPANISH.encode()))
    links = {"inner.txt": "a.txt", "outer.txt": "../elsewhere/a.txt", "more": outside.parent, "dead.txt": "nothing"}
    for name, goal in links.items():
        os.symlink(goal, folder / name)
    output = folder if in_place else tmp_path / "deep" / "out"
    assert model.translate_file(folder, output) == (5, 0, 0)
    assert model.translate_file(folder, output).filled == (0 if in_place else 5)
    assert all((output / name).is_symlink() for name in links)
    assert [(output / name).read_text("utf-8") for name in ("inner.txt", "outer.txt")] == [ENGLISH, SPANISH]
    assert [stat.S_IMODE((output / name).stat().st_mode) for name in ("a.txt", "run.sh")] == [0o750, 0o755]
    assert {library.decompress((output / name).read_bytes()) for name, library in packers.items()} == {ENGLISH.encode()}


def test_one_compressed_file(model, tmp_path):
    path = tmp_path / "a.txt.gz"
    path.write_bytes(gzip.compress(SPANISH.encode()))
    for name, unpack in {"b.txt": bytes, "b.txt.xz": lzma.decompress, path.name: gzip.decompress}.items():
        model.translate_file(path, tmp_path / name)
        assert unpack((tmp_path / name).read_bytes()) == ENGLISH.encode()


def test_a_translation_inside_the_project_is_not_replaced(model, tmp_path):
    write(tmp_path, "a.md")
    reviewed = write(tmp_path, "en/a.md", "The steward bought a white case.")
    with pytest.raises(giati.InputError, match="has this file already"):
        model.translate_file(tmp_path, tmp_path / "en")
    assert "steward" in reviewed.read_text("utf-8")


@pytest.mark.parametrize(
    "names, languages",
    [
        (("train.en", "train.lug"), ("en", "lg")),
        (("train.fr.gz", "train.bam.gz"), ("fr", "bm")),
        (("train.es", "train.bzd"), ("es", "bzd")),
        (("train.src", "train.tgt"), (None, None)),
        (("train.en", "train.ref"), (None, None)),
    ],
)
def test_the_endings_of_a_corpus_name_its_languages(tmp_path, names, languages):
    source, target = (write(tmp_path, name) for name in names)
    corpus = giati.read_corpus(source=source, target=target)
    list(corpus)
    assert corpus.languages() == languages


def test_another_kind_of_file_is_no_rival_of_a_region(model, tmp_path):
    names = {"locales/es-ES/a.json", "README.es.md"}
    for name in names:
        write(tmp_path, name)
    assert changed_by(model, tmp_path)[0] == names


def test_a_translator_s_file_beside_the_source_is_replaced_only_when_asked(model, tmp_path):
    write(tmp_path, "locales/es/a.txt")
    reviewed = write(tmp_path, "locales/en/a.txt", "Her own words.")
    with pytest.raises(giati.InputError, match="--retranslate"):
        model.translate_file(tmp_path / "locales/es", reviewed.parent)
    assert reviewed.read_text() == "Her own words."
    model.translate_file(tmp_path / "locales/es", reviewed.parent, retranslate=True)
    assert reviewed.read_text() == ENGLISH


def test_an_output_that_ends_in_a_slash_is_a_folder(model, tmp_path):
    model.translate_file(write(tmp_path, "a.txt"), f"{tmp_path}/out/")
    assert (tmp_path / "out" / "a.txt").read_text() == ENGLISH


def test_a_word_in_a_name_is_no_language_within_a_language_s_folder(model, tmp_path):
    write(tmp_path, "locales/es/user-id.json")
    changed, _ = changed_by(model, tmp_path)
    assert changed == {"locales/es/user-id.json"}


def test_an_unreadable_folder_is_named_and_the_rest_is_translated(model, tmp_path, make_unreadable, caplog):
    folder = make_unreadable(tmp_path / "private")
    write(tmp_path, "z.txt")
    changed, report = changed_by(model, tmp_path)
    assert changed == {"z.txt"}
    assert list(report.left) == [str(folder)]
    assert f"{folder}: cannot be read" in caplog.text


def test_a_read_only_file_is_named_and_the_rest_is_translated(model, tmp_path):
    read_only = write(tmp_path, "a.txt")
    read_only.chmod(0o444)
    other = write(tmp_path, "b.txt")
    with pytest.raises(giati.InputError, match="a.txt: it is read-only"):
        model.translate_file(tmp_path, tmp_path)
    assert read_only.read_text("utf-8") == SPANISH
    assert other.read_text() == ENGLISH


def test_read_only_files_can_be_translated_into_another_folder_twice(model, tmp_path):
    for name in ("a.txt", "run.sh"):
        write(tmp_path, f"in/{name}").chmod(0o444)
    model.translate_file(tmp_path / "in", tmp_path / "out")
    assert model.translate_file(tmp_path / "in", tmp_path / "out").filled == 1


@pytest.mark.parametrize(
    "name, text",
    [
        ("ci/build.yml", f"on:\n  push:\nname: {SPANISH}\n"),
        ("docker-compose.yml", f"services:\n  web:\n    label: {SPANISH}\n"),
        ("docker-compose.es.yml", f"image: nginx:1.25\nrestart: always\nlabel: {SPANISH}\n"),
        ("_data/authors.yml", f"ana: {SPANISH}\n"),
        ("locales/settings.yml", f"title: {SPANISH}\n"),
        ("docs/es/mkdocs.yml", f"site_name: {SPANISH}\ntheme: material\ndocs_dir: docs\n"),
        ("chart/service.yaml", "{{- if .Values.enabled }}\nkind: [\n"),
    ],
)
def test_yaml_that_holds_settings_is_left(model, tmp_path, name, text):
    write(tmp_path, name, text)
    write(tmp_path, "a.txt")
    changed, _ = changed_by(model, tmp_path)
    assert changed == {"a.txt"}


@pytest.mark.parametrize(
    "name, text",
    [
        ("config/locales/es.yml", f"es:\n  a: {SPANISH}\n"),
        ("translations/messages.es.yaml", f"a: {SPANISH}\n"),
        ("texts.yml", f"es:\n  a: {SPANISH}\n"),
    ],
)
def test_yaml_that_names_the_source_language_is_translated(model, tmp_path, name, text):
    path = write(tmp_path, name, text)
    model.translate_file(tmp_path, tmp_path)
    assert ENGLISH in path.read_text("utf-8")
