"""Which files of a project are catalogues, where their source text lies, and what `--check` lists."""

import json
import os

import pytest

import giati

ENGLISH = {f"k{number}": f"Open the note {number}" for number in range(8)}
SPANISH = {f"k{number}": f"Abrir la nota {number}" for number in range(8)}


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content if isinstance(content, str) else json.dumps(content), "utf-8")


def properties(strings):
    return "".join(f"{key}={text}\n" for key, text in strings.items())


def po(language, pairs):
    entries = "".join(f'\nmsgid "{source}"\nmsgstr "{target}"\n' for source, target in pairs.items())
    return f'msgid ""\nmsgstr ""\n"Language: {language}\\n"\n"Content-Type: text/plain; charset=UTF-8\\n"\n{entries}'


def lacking(folder, **options):
    """Return how many messages each language lacks."""
    return {tag: outcome.left for tag, outcome in giati.fill(folder, check=True, **options).languages.items()}


def unread(folder):
    return {os.path.relpath(path, folder): reason for path, reason in giati.fill(folder, check=True).unread.items()}


def test_the_source_is_what_its_language_sees_over_the_default_file(tmp_path):
    write(tmp_path, {"m.properties": "a=a.key\nb=Close\n", "m_en.properties": "a=Open\n", "m_es.properties": ""})
    assert [remark.detail for remark in giati.fill(tmp_path, check=True).missing] == ["Open", "Close"]


def test_a_variety_of_the_source_language_is_not_its_source(tmp_path):
    write(tmp_path, {"m.properties": "a=Color\n", "m_en_GB.properties": "a=Colour\n", "m_es.properties": ""})
    assert [remark.detail for remark in giati.fill(tmp_path, check=True).missing] == ["Color"]


def test_another_script_of_the_source_language_is_a_target(tmp_path):
    write(tmp_path, {"zh-CN.json": {"a": "打开", "b": "关闭"}, "zh-TW.json": {"a": "開啟"}})
    assert lacking(tmp_path, source_lang="zh-CN") == {"zh-TW": 1}


@pytest.mark.parametrize(
    ("regional_count", "lacks"), [pytest.param(1, 0, id="an override"), pytest.param(6, 2, id="a whole translation")]
)
def test_where_the_platform_is_in_doubt_the_size_of_a_regional_file_decides(tmp_path, regional_count, lacks):
    regional = dict(list(SPANISH.items())[:regional_count])
    write(tmp_path, {"en.json": ENGLISH, "es.json": SPANISH, "es-MX.json": regional})
    assert lacking(tmp_path) == {"es": 0, "es-MX": lacks}


def test_a_small_file_in_another_script_is_no_override(tmp_path):
    write(tmp_path, {"en.json": ENGLISH, "zh.json": SPANISH, "zh-TW.json": {"k0": "開啟"}})
    assert lacking(tmp_path)["zh-TW"] == 7


def test_a_word_in_a_file_s_name_is_no_language_where_a_folder_has_one(tmp_path):
    files = {"en/user.json": ENGLISH, "en/user-id.json": ENGLISH, "es/user.json": SPANISH, "es/user-id.json": {}}
    write(tmp_path, files)
    assert lacking(tmp_path) == {"es": 8}


def test_what_a_bilingual_file_states_beats_its_name(tmp_path):
    write(tmp_path, {"user-id.po": po("es", {"Open": ""})})
    assert lacking(tmp_path) == {"es": 1}


@pytest.mark.parametrize(
    ("template", "catalogue"),
    [
        ("po/app.pot", "po/es.po"),
        ("locale/app.pot", "locale/es/LC_MESSAGES/app.po"),
        ("locale/templates/LC_MESSAGES/app.pot", "locale/es/LC_MESSAGES/app.po"),
        ("app.pot", "locale/es/LC_MESSAGES/app.po"),
        ("languages/app.pot", "languages/app-es.po"),
    ],
)
def test_a_template_that_is_ahead_is_found(tmp_path, template, catalogue):
    write(tmp_path, {template: po("", {"Open": "", "Close": ""}), catalogue: po("es", {"Open": "Abrir"})})
    assert [remark.detail for remark in giati.fill(tmp_path, check=True).missing] == ["Close"]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("__STRING_NOT_TRANSLATED__", "it has only a marker"),
        ("TODO: translate", "it has only a marker"),
        ("[MISSING] Close the note", "it has only a marker"),
        ("menu.close_note", "it has only its key"),
    ],
)
def test_a_false_translation_is_listed_left_and_not_learnt(tmp_path, fill_with, text, reason):
    source = {"menu": {"close_note": "Close the note"}, "new": "Print the note"}
    write(tmp_path, {"en.json": ENGLISH | source, "es.json": SPANISH | {"menu": {"close_note": text}}})
    (remark,) = fill_with(tmp_path).missing
    assert remark.reason == f"missing menu/close_note ({reason})"
    assert json.loads((tmp_path / "es.json").read_text("utf-8"))["menu"] == {"close_note": text}
    assert fill_with.learnt["es"] == list(zip(ENGLISH.values(), SPANISH.values(), strict=True))


def test_a_word_that_only_looks_like_a_marker_or_a_key_is_a_translation(tmp_path):
    write(tmp_path, {"en.json": {"all": "ALL", "email": "e-mail"}, "es.json": {"all": "TODO", "email": "email"}})
    assert lacking(tmp_path) == {"es": 0}


@pytest.mark.parametrize(("copies", "lacks"), [(2, 0), (3, 3)])
def test_copies_of_the_source_are_listed_where_there_are_many(tmp_path, copies, lacks):
    write(tmp_path, {"en.json": ENGLISH, "es.json": SPANISH | dict(list(ENGLISH.items())[:copies])})
    assert lacking(tmp_path) == {"es": lacks}


@pytest.mark.parametrize(
    ("files", "named", "reason"),
    [
        (["lang/en/auth.php", "lang/de/auth.php"], "lang/de/auth.php", "in a format that giati does not read"),
        (["src/en.toml", "src/de.toml"], "src/de.toml", "in a format that giati does not read"),
        (["i18n/de.ts"], "i18n/de.ts", "in a format that giati does not read"),
        (["i18n/texts.csv"], "i18n/texts.csv", "in a format that giati does not read"),
        (["chat/locales/en.json"], "chat/locales/en.json", "of which no translation was found"),
        (["locales/qqq/app.json"], "locales/qqq/app.json", "whose language is not known"),
        (["chat/chat.pot"], "chat/chat.pot", "of which no translation was found"),
        (["chat/i18n/de.json"], "chat/i18n/de.json", "for want of a source in en (see --source-lang)"),
    ],
)
def test_a_file_that_looks_like_a_catalogue_and_is_not_read_is_named(tmp_path, caplog, files, named, reason):
    write(tmp_path, {"en.json": ENGLISH, "es.json": SPANISH} | dict.fromkeys(files, '{"a_key": "Open"}'))
    assert unread(tmp_path) == {named: reason}
    assert f"left 1 file {reason}: {tmp_path / named}" in caplog.text


def test_manuals_pictures_and_code_are_not_named(tmp_path):
    others = ["README.de.md", "README.en.md", "locales/de.png", "locales/de/LC_MESSAGES/a.mo", "src/user_id.py"]
    write(tmp_path, {"en.json": ENGLISH, "es.json": SPANISH} | dict.fromkeys(others, "x"))
    assert unread(tmp_path) == {}


def test_check_counts_the_drafts_that_users_do_not_see(tmp_path, command):
    write(tmp_path, {"es.po": po("es", {"Open": "Abrir"}).replace('\nmsgid "Open', '\n#, fuzzy\nmsgid "Open')})
    status, _, err = command("fill", tmp_path, "--check")
    assert status == 0
    assert "translations that await review: 1" in err


def test_a_region_gets_nothing_that_its_language_has_just_got(tmp_path, fill_with):
    files = {"m.properties": properties(ENGLISH), "m_es.properties": "k0=Abrir\n", "m_es_MX.properties": "k0=Abre\n"}
    write(tmp_path, files)
    assert {tag: outcome.drafted for tag, outcome in fill_with(tmp_path).languages.items()} == {"es": 7, "es-MX": 0}


def test_a_read_only_file_is_named_and_gets_no_record(tmp_path, fill_with):
    write(tmp_path, {"en.json": ENGLISH, "es.json": {}})
    (tmp_path / "es.json").chmod(0o444)
    with pytest.raises(giati.InputError, match="es.json"):
        fill_with(tmp_path)
    assert sorted(os.listdir(tmp_path)) == ["en.json", "es.json"]
    assert (tmp_path / "es.json").read_text("utf-8") == "{}"


def test_an_empty_entry_that_may_hide_the_wider_language_s_is_listed_and_left(tmp_path, fill_with):
    write(tmp_path, {"m.properties": "a=Open\n", "m_pt.properties": "a=Abrir\n", "m_pt_BR.properties": "a=\n"})
    assert len(fill_with(tmp_path).missing) == 1
    assert (tmp_path / "m_pt_BR.properties").read_text("utf-8") == "a=\n"


def test_the_last_of_two_sources_with_one_key_counts(tmp_path):
    write(tmp_path, {"m.properties": "a=Open\na=Close\n", "m_es.properties": ""})
    assert [remark.detail for remark in giati.fill(tmp_path, check=True).missing] == ["Close"]


def test_the_settings_of_a_package_that_is_called_i18n_are_left(tmp_path):
    settings = {"i18n/tsconfig.json": {"target": "es5", "module": "commonjs"}, "i18n/tsconfig.es.json": {}}
    write(tmp_path, {"en.json": ENGLISH, "es.json": SPANISH} | settings)
    assert unread(tmp_path) == {"i18n/tsconfig.es.json": "as settings or data"}


@pytest.mark.parametrize(
    ("ending", "settings"),
    [
        ("yml", "host: shop.example.com\nport: 8080\ndebug: false\nuploads: /var/www/uploads\nlog: logs/shop.log\n"),
        ("yml", "db:\n  host: localhost\n  port: 5432\n  adapter: postgresql\ncurrency: EUR\n"),
        ("json", '{"api": "https://example.com/v1", "cache": "redis:6379", "mode": "production"}'),
        ("properties", "host=10.0.0.1\nssl=true\nroot=./public\n"),
    ],
)
def test_settings_that_are_named_for_languages_are_left(tmp_path, ending, settings):
    files = {f"config/shop_en.{ending}": settings, f"config/shop_de.{ending}": settings}
    files |= {f"config/en.{ending}": settings, f"config/de.{ending}": settings}
    write(tmp_path, {"en.json": ENGLISH, "es.json": SPANISH} | files)
    assert unread(tmp_path) == dict.fromkeys(files, "as settings or data")


@pytest.mark.parametrize(
    ("folder", "english", "german"),
    [
        pytest.param("config", "a: open\nb: close\n", "a: offen\n", id="labels in small letters"),
        pytest.param("config", "a: example.com\nc: /help\nb: Open\n", "a: example.de\nc: /hilfe\n", id="one label"),
        pytest.param("config", "a: menu.open\nb: menu.close\n", "a: Öffnen\n", id="prose only in a translation"),
        pytest.param("config", "menu.open: menu.open\n", "", id="keys as values"),
        pytest.param("config", "en:\n  a: example.com\n", "de:\n", id="a stated language"),
        pytest.param("locales", "a: example.com\n", "", id="a folder of locales"),
    ],
)
def test_a_catalogue_with_little_prose_is_not_taken_for_settings(tmp_path, folder, english, german):
    write(tmp_path, {f"{folder}/en.yml": english, f"{folder}/de.yml": german})
    assert "de" in lacking(tmp_path)


def test_a_file_behind_a_link_is_not_filled(tmp_path, fill_with):
    write(tmp_path, {"p/en/a.json": ENGLISH, "p/es/a.json": SPANISH, "p/en/b.json": ENGLISH, "outside.json": {}})
    (tmp_path / "p/es/b.json").symlink_to(tmp_path / "outside.json")
    assert fill_with(tmp_path / "p").unread == {str(tmp_path / "p/es/b.json"): "behind a link"}
    assert (tmp_path / "outside.json").read_text("utf-8") == "{}"


def test_a_new_file_has_the_line_ends_of_its_source(tmp_path, fill_with):
    write(tmp_path, {"en/a.json": ENGLISH, "es/a.json": SPANISH, "en/b.json": '{\r\n  "a": "Open it"\r\n}\r\n'})
    fill_with(tmp_path)
    assert (tmp_path / "es/b.json").read_bytes() == b'{\r\n  "a": "OPEN IT"\r\n}\r\n'
