"""JSON and ARB files: their layout, their keys, and what each platform's own reader makes of the drafts."""

import json
import subprocess

import pytest
from project_files import missing_in, pair_filler, write_files

import giati
from giati.catalogues.formats import json_platforms
from giati.catalogues.formats.json import JsonCatalogue
from giati.catalogues.translating import open_catalogue
from giati.documents.document import Document
from giati.documents.filling import Filler
from giati.documents.units import FileText
from giati.projects.formats import FORMATS
from tests.giati.conftest import fake_translations, shout

# Reads [package, options, questions], and prints what `t` returns for each question, which is a key and its options.
ASK_I18NEXT = """
const [name, options, questions] = JSON.parse(require("fs").readFileSync(0, "utf8"));
const i18next = require(name).createInstance();
i18next.init({...options, fallbackLng: "en", showSupportNotice: false});
console.log(JSON.stringify(questions.map(([key, values]) => i18next.t(key, values))));
"""
NOTES = {"n_one": "{{count}} note", "n_other": "{{count}} notes"}
OLD_NOTES = {"n": "{{count}} note", "n_plural": "{{count}} notes"}
LAPS = {f"lap_ordinal_{form}": "Lap {{count}}" for form in ("one", "two", "few", "other")}
CARDS = [{"id": "file", "icon": "folder", "title": "Print it"}, {"id": "list", "glyph": "image", "title": "Open it"}]


def as_json(strings):
    return json.dumps(strings, indent=2, ensure_ascii=False) + "\n"


def translated(name, text, language, function=shout):
    document = Document(FileText(name, text, language), FORMATS["json"])
    return document.translated(Filler(lambda messages: fake_translations(messages, function)))[0]


@pytest.fixture
def fill_text(tmp_path, fill_with):
    return pair_filler(tmp_path, fill_with, "locales/en.json", "locales/es.json")


@pytest.fixture
def fill(tmp_path, fill_with):
    """Give a function that fills one language's strings from a source's, and returns them."""

    def fill_strings(source, target, language="es", function=shout, name="locales/{}.json"):
        write_files(tmp_path, {name.format("en"): as_json(source), name.format(language): as_json(target)})
        fill_with(tmp_path, function)
        return json.loads((tmp_path / name.format(language)).read_text("utf-8"))

    return fill_strings


@pytest.fixture
def i18next(needs):
    """Give a function that returns what the real i18next shows for some questions. Version 21 reads old plurals."""

    def ask(language, source, target, questions, *, version_3=False):
        options = {"lng": language, "resources": {"en": {"translation": source}, language: {"translation": target}}}
        package = "i18next-21" if version_3 else "i18next"
        if version_3:
            options["compatibilityJSON"] = "v3"
        request = json.dumps([package, options, questions])
        done = subprocess.run([needs("node"), "-e", ASK_I18NEXT], input=request, capture_output=True, text=True)
        if "Cannot find module" in done.stderr:
            pytest.skip(f"{package} is not in NODE_PATH")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout.splitlines()[-1])

    return ask


def counting(key, counts, **options):
    return [[key, {"count": count, **options}] for count in counts]


def by_icu(pattern, language, **values):
    icu = pytest.importorskip("icu")
    message = icu.MessageFormat(pattern, icu.Locale(language))
    return message.format(list(values), list(map(icu.Formattable, values.values())))


# Layout


@pytest.mark.parametrize(
    "target, expected",
    [
        ("", '{\n  "a": "OPEN",\n  "m": {\n    "b": "SAVE"\n  }\n}\n'),
        ("{}", '{\n  "a": "OPEN",\n  "m": {\n    "b": "SAVE"\n  }\n}'),
        ('{\n\t"a": "Abrir"\n}', '{\n\t"a": "Abrir",\n\t"m": {\n\t\t"b": "SAVE"\n\t}\n}'),
        ('{"m":{"b":"Guardar"}}', '{"a":"OPEN","m":{"b":"Guardar"}}'),
        ('{"a": null, "m": {}}', '{"a": "OPEN", "m": {"b": "SAVE"}}'),
        ('{\r\n "a": "",\r\n "m": ""\r\n}', '{\r\n "a": "OPEN",\r\n "m": {\r\n  "b": "SAVE"\r\n }\r\n}'),
        ('{\n "a": "Abrir" // a note\n}', '{\n "a": "Abrir", // a note\n "m": {\n  "b": "SAVE"\n }\n}'),
        (
            '{\n "a": "Abrir", // a note\n "z": "Fin"\n}',
            '{\n "a": "Abrir", // a note\n "m": {\n  "b": "SAVE"\n },\n "z": "Fin"\n}',
        ),
        (
            '{\n "a": "Abrir",\n "m": {\n  // none yet\n }\n}',
            '{\n "a": "Abrir",\n "m": {\n  "b": "SAVE"\n  // none yet\n }\n}',
        ),
    ],
)
def test_new_keys_are_laid_out_as_the_file_s_own(fill_text, target, expected):
    assert fill_text(as_json({"a": "Open", "m": {"b": "Save"}}), target) == expected


def test_a_file_that_escapes_its_letters_goes_on_so(fill_text):
    written = fill_text('{"a": "Open", "b": "Add"}', '{"a": "\\u00c1brelo"}', lambda _: "Añadir")
    assert written == '{"a": "\\u00c1brelo", "b": "A\\u00f1adir"}'


def test_the_notes_of_an_arb_file_stay_with_their_keys(fill):
    target = {"@@locale": "es", "b": "Guardar", "@b": {}}
    written = fill({"a": "Open", "@a": {"description": "A note"}, "b": "Save", "c": "Add"}, target, name="app_{}.arb")
    assert list(written) == ["@@locale", "a", "b", "@b", "c"]


@pytest.mark.parametrize("target", [{}, {"es": {}}])
def test_strings_go_under_the_language_s_key(fill, target):
    assert fill({"en": {"a": "Open"}}, target) == {"es": {"a": "OPEN"}}


def test_a_translated_file_lies_under_its_new_language():
    assert translated("en.json", '{"en": {"a": "Open"}}', "es") == '{"es": {"a": "OPEN"}}'


def test_a_group_whose_name_is_also_a_language_s_code_is_no_root(fill):
    assert fill({"id": {"a": "Open"}}, {}) == {"id": {"a": "OPEN"}}


def test_drafts_are_recorded_by_their_whole_keys(fill, tmp_path):
    fill({"en": {"m": {"a": "Open"}, "l": ["Save"], **NOTES}}, {}, "de")
    record = map(json.loads, (tmp_path / ".giati/drafts/de.jsonl").read_text("utf-8").splitlines())
    assert [line["key"] for line in record] == ["de/l/0", "de/m/a", "de/n_one", "de/n_other"]


@pytest.mark.parametrize("source, target", [({"m": {"a": "Open"}}, {"m": "Menú"}), ({"m": "Open"}, {"m": {"a": "Sí"}})])
def test_a_value_of_another_kind_is_left_and_listed(fill, tmp_path, source, target):
    assert fill(source, target) == target
    assert len(missing_in(tmp_path)) == 1


def test_the_last_of_two_equal_keys_is_filled(fill_text):
    assert fill_text('{"a": "Open"}', '{"a": "Abrir", "a": ""}') == '{"a": "Abrir", "a": "OPEN"}'


def test_deep_nesting_is_read_without_recursion():
    text = '{"a":' * 500 + '"Open"' + "}" * 500
    assert translated("a.json", text, "es") == text.replace("Open", "OPEN")


# Keys


@pytest.mark.parametrize(
    "source, target",
    [
        ({"ui": {"print": {"folder": "Print", "file": "Open"}}}, {"ui.print.folder": "Imprimir"}),
        ({"ui": {"print": {"folder": "Print", "file": "Open"}}}, {"ui": {"print.folder": "Imprimir"}}),
        ({"ui": {"print.folder": "Print", "print.file": "Open"}}, {"ui": {"print": {"folder": "Imprimir"}}}),
        ({"ui": {"print": {"folder": "Print", "file": "Open"}}}, {"ui": {"print": {}}, "ui.print.folder": "Imprimir"}),
    ],
)
def test_a_dotted_key_and_a_nested_one_are_the_same(fill, i18next, source, target):
    questions = [["ui.print.folder", {}], ["ui.print.file", {}]]
    assert i18next("es", source, fill(source, target), questions) == ["Imprimir", "OPEN"]


def test_a_key_is_the_text_where_the_source_s_value_is_empty(fill):
    source = {"Open the file": "", "Print the folder": "", "Save": "", "errorCode": ""}
    written = fill(source, {"Open the file": "Abrir", "Print the folder": ""})
    assert written == {"Open the file": "Abrir", "Print the folder": "PRINT THE FOLDER", "Save": "SAVE"}


def test_keys_that_are_the_text_are_learnt_from(fill, fill_with):
    fill({"Open the file": "", "Print the folder": ""}, {"Open the file": "Abrir"})
    assert list(fill_with.learnt["es"]) == [("Open the file", "Abrir")]


def test_a_key_that_the_extracted_source_no_longer_has_is_not_spread(tmp_path):
    texts = {"en": {"Open it": ""}, "es": {"Open it": "Abrir", "Old one": "Viejo"}, "it": {"Open it": "Apri"}}
    write_files(tmp_path, {f"locales/{language}.json": as_json(strings) for language, strings in texts.items()})
    assert missing_in(tmp_path) == []


def test_a_key_of_two_lines_is_listed_on_one(tmp_path):
    write_files(tmp_path, {"locales/en.json": as_json({"Open it\nnow": ""}), "locales/es.json": "{}"})
    assert giati.fill(tmp_path, check=True).missing[0].reason == "missing Open it\\nnow"


def test_laravel_needs_no_file_of_the_source_language(tmp_path, fill_with):
    spanish = {"Open the note": "Abrir la nota", "Close": "Cerrar"}
    write_files(tmp_path, {"lang/es.json": as_json(spanish), "lang/it.json": '{"Open the note": "Apri la nota"}'})
    fill_with(tmp_path)
    assert (tmp_path / "lang/it.json").read_text() == '{"Open the note": "Apri la nota", "Close": "CLOSE"}'


def test_a_text_with_half_an_emoji_is_listed_and_the_rest_is_filled(fill_text, tmp_path):
    assert fill_text('{"a": "Open \\ud83d", "b": "Save"}', "{}") == '{"b": "SAVE"}'
    assert missing_in(tmp_path) == [("locales/es.json", "a")]


def test_a_key_with_half_an_emoji_keeps_its_escape(fill_text):
    assert fill_text('{"a\\ud83d": "Open", "é": "Save"}', '{"é": "Sí \\ud83d"}') == (
        '{"a\\ud83d": "OPEN", "é": "Sí \\ud83d"}'
    )


# Lists and records


def test_a_list_of_records_keeps_what_the_program_stores(fill):
    assert fill({"cards": CARDS}, {})["cards"] == [card | {"title": card["title"].upper()} for card in CARDS]


def test_a_copied_list_gets_the_file_s_indentation(fill_text):
    written = fill_text(as_json({"a": "Open", "l": ["Save", 7]}), '{\n\t"a": "Abrir",\n\t"l": []\n}')
    assert written == '{\n\t"a": "Abrir",\n\t"l": [\n\t\t"SAVE",\n\t\t7\n\t]\n}'


def test_a_person_s_records_need_no_ids(fill, tmp_path):
    fill({"cards": CARDS}, {"cards": [{"title": "Imprimir"}, {"title": ""}]})
    assert missing_in(tmp_path) == []


@pytest.mark.parametrize("source, target", [(["Open", "Save"], ["Guardar"]), (CARDS, [CARDS[1] | {"title": "Abrir"}])])
def test_a_short_list_is_left_and_listed(fill, tmp_path, source, target):
    assert fill({"l": source}, {"l": target}) == {"l": target}
    assert missing_in(tmp_path) == [("locales/es.json", "l")]


def test_an_icon_beside_a_title_is_not_translated_but_a_label_is():
    strings = {"card": {"icon": "folder", "title": "Print it"}, "fields": {"icon": "Icon", "url": "url"}}
    written = json.loads(translated("a.json", as_json(strings), "es"))
    assert written == {"card": {"icon": "folder", "title": "PRINT IT"}, "fields": {"icon": "ICON", "url": "URL"}}


def test_an_item_that_is_code_does_not_cost_the_rest_of_its_list():
    assert translated("a.json", '["Open", "saveFile"]', "es") == '["OPEN", "saveFile"]'


def test_an_extension_s_message_is_copied_with_its_placeholders(fill):
    message = {"message": "Open $NAME$", "placeholders": {"name": {"content": "$1", "example": "A file"}}}
    written = fill({"a": message, "b": message}, {"B": {"message": "Abrir"}}, name="_locales/{}/messages.json")
    assert written == {"a": message | {"message": "OPEN $NAME$"}, "B": {"message": "Abrir"}}


def test_described_messages_fill_a_file_of_plain_strings(fill):
    source = {key: {"defaultMessage": "Open", "description": "A note"} for key in "ab"}
    assert fill(source, {"a": "Abrir"}) == {"a": "Abrir", "b": "OPEN"}


# i18next's plurals


@pytest.mark.parametrize("language", ["es", "fr", "ru", "ar", "cs", "ja"])
def test_i18next_finds_a_draft_for_every_count(fill, i18next, language):
    shown = i18next(language, NOTES, fill(NOTES, {}, language), counting("n", [0, 1, 1.5, 2, 5, 11, 21, 100, 10**6]))
    assert [text for text in shown if not text.isupper()] == []


def test_empty_forms_are_filled_and_a_person_s_stays(fill, i18next):
    written = fill(NOTES, {"n_one": "{{count}} заметка", "n_few": "", "n_many": "", "n_other": ""}, "ru")
    assert i18next("ru", NOTES, written, counting("n", [1, 2, 5])) == ["1 заметка", "2 NOTES", "5 NOTES"]


def test_a_lacking_form_goes_in_its_place(fill):
    written = fill(NOTES, {"n_one": "{{count}} nota", "n_other": "{{count}} notas"})
    assert list(written) == ["n_one", "n_many", "n_other"]


def test_a_singular_without_its_number_does_not_serve_21(fill, i18next):
    source = NOTES | {"n_one": "One note"}
    assert i18next("ru", source, fill(source, {}, "ru"), counting("n", [21])) == ["21 NOTES"]


@pytest.mark.parametrize(
    "source, language, target",
    [
        (LAPS, "de", {"lap_ordinal_other": "Runde {{count}}."}),
        (NOTES, "ja", {"n_other": "メモ"}),
        (NOTES, "de", {"n": "Notizen: {{count}}"}),
        (NOTES | {"n_zero": "No notes"}, "de", {"n_one": "{{count}} Notiz", "n_other": "{{count}} Notizen"}),
        ({"n": "A note", "n_other": "{{count}} notes"}, "de", {"n": "Eine Notiz", "n_other": "{{count}} Notizen"}),
        (OLD_NOTES, "ru", {"n_0": "{{count}} заметка", "n_1": "{{count}} заметки", "n_2": "{{count}} заметок"}),
        (OLD_NOTES, "ru", {"n": "{{count}} заметка", "n_plural": "{{count}} заметок"}),
        (OLD_NOTES, "ja", {"n": "メモ {{count}}"}),
        ({"n": {"one": "%{count} note", "other": "%{count} notes"}}, "ja", {"n": "メモ %{count}"}),
    ],
)
def test_a_complete_plural_lacks_nothing(fill, source, language, target):
    assert fill(source, target, language) == target


@pytest.mark.parametrize("language", ["de", "fr", "it"])
def test_i18next_finds_a_draft_for_every_rank(fill, i18next, language):
    shown = i18next(language, LAPS, fill(LAPS, {}, language), counting("lap", [1, 2, 8, 11], ordinal=True))
    assert shown == ["LAP 1", "LAP 2", "LAP 8", "LAP 11"]


@pytest.mark.parametrize("language", ["de", "ru", "sl", "lv", "ar"])
def test_old_plural_keys_are_written_as_old_i18next_reads_them(fill, i18next, language):
    written = fill(OLD_NOTES, {}, language)
    shown = i18next(language, OLD_NOTES, written, counting("n", [0, 1, 2, 3, 11, 100]), version_3=True)
    assert shown == ["0 NOTES", "1 NOTE", "2 NOTES", "3 NOTES", "11 NOTES", "100 NOTES"]


def test_a_translated_file_gets_the_numbered_keys_of_its_language(i18next):
    written = json.loads(translated("a.json", as_json(OLD_NOTES), "ru"))
    assert i18next("ru", OLD_NOTES, written, counting("n", [1, 5]), version_3=True) == ["1 NOTE", "5 NOTES"]


def test_keys_that_only_end_as_forms_do_are_plain_strings(fill):
    source = {"step_one": "Open", "step_two": "Save", "step_other": "Add", "error_0": "Stop"}
    assert list(fill(source, {"step_one": "Открыть"}, "ru")) == list(source)


def test_a_nested_plural_gets_the_language_s_forms_and_no_notes(fill):
    source = {"n": {"description": "A note", "one": "{{.Count}} note", "other": "{{.Count}} notes"}}
    assert list(fill(source, {}, "ru")["n"]) == ["one", "few", "many", "other"]


# Plurals within one string


@pytest.mark.parametrize(
    "language, expected",
    [
        ("es", "{n, plural, =0{No notes} =1{One note} other{{n} notes}}"),
        ("ru", "{n, plural, =0{No notes} =1{{n} notes} few{{n} notes} many{{n} notes} other{{n} notes}}"),
        ("lv", "{n, plural, =0{{n} notes} =1{{n} notes} other{{n} notes}}"),
    ],
)
def test_flutter_takes_an_exact_count_for_its_category(fill, language, expected):
    source = {"n": "{n, plural, =0{No notes} =1{One note} other{{n} notes}}"}
    assert fill(source, {}, language, str, name="lib/l10n/app_{}.arb") == {"n": expected}


@pytest.mark.parametrize("singular", ["one {One note}", "=1 {One note}", "=1 {One note} one {A note}"])
def test_icu_keeps_a_singular_for_exactly_one(fill, singular):
    pattern = fill({"n": f"{{n, plural, {singular} other {{# notes}}}}"}, {}, "ru", str)["n"]
    assert [by_icu(pattern, "ru", n=count) for count in (1, 2, 21)] == ["One note", "2 notes", "21 notes"]


@pytest.mark.parametrize(
    "language, expected",
    [
        ("tr", ":count notes"),
        ("de", "One note|:count notes"),
        ("pl", "One note|:count notes|:count notes"),
        ("ru", ":count notes|:count notes|:count notes"),
    ],
)
def test_laravel_gets_the_forms_that_it_picks_from(fill, language, expected):
    assert fill({"n": "One note|:count notes"}, {}, language, str, name="lang/{}.json") == {"n": expected}


# Apostrophes


def elide(text):
    return text.replace("of ", "d'").replace("a little", "un po'")


@pytest.mark.parametrize(
    "settings, expected",
    [
        ("arb-dir: lib/l10n\n# use-escaping: true\n", "Photo d'{name} un po'"),
        ("use-escaping: false\n", "Photo d'{name} un po'"),
        ("arb-dir: lib/l10n\r\nuse-escaping: true\r\n", "Photo d''{name} un po''"),
    ],
)
def test_flutter_s_apostrophes_are_doubled_only_if_its_settings_say_so(fill, tmp_path, settings, expected):
    write_files(tmp_path, {"l10n.yaml": settings})
    assert fill({"a": "Photo of {name} a little"}, {}, "it", elide, name="lib/l10n/app_{}.arb") == {"a": expected}


def test_i18next_shows_apostrophes_as_they_are(fill, i18next):
    source = {"a": "Photo of {{n, number}} a little"}
    assert i18next("it", source, fill(source, {}, "it", elide), [["a", {"n": 8}]]) == ["Photo d'8 un po'"]


def test_icu_shows_each_apostrophe_once(fill):
    pattern = fill({"a": "Photo of {n, number} a little"}, {}, "it", elide)["a"]
    assert by_icu(pattern, "it", n=8) == "Photo d'8 un po'"


def test_an_unknown_reader_gets_an_apostrophe_that_is_right_on_all(fill):
    assert fill({"a": "Photo of {name} a little"}, {}, "it", elide) == {"a": "Photo d’{name} un po'"}


# Platforms


@pytest.mark.parametrize(
    "name, text, settings, platform",
    [
        ("a.json", '{"a": "Open"}', {}, json_platforms.UNKNOWN),
        ("a.json", '{"a": "Open {{name}}"}', {}, json_platforms.DOUBLE_BRACES),
        ("a.json", '{"a": "Open {{n, number}}"}', {}, json_platforms.I18NEXT),
        ("a.json", '{"a": "Open"}', {"package.json": '{"react-i18next": "1"}'}, json_platforms.I18NEXT),
        ("a.json", "{}", {"package.json": '{"i18next": "1", "i18next-icu": "1"}'}, json_platforms.FORMATJS),
        ("a.json", '{"a": "Open @:b"}', {}, json_platforms.VUE_I18N),
        ("lang/en.json", "{}", {"package.json": '{"vue-i18n": "9"}'}, json_platforms.VUE_I18N),
        (
            "lang/en.json",
            "{}",
            {"package.json": '{"vue-i18n": "9"}', "composer.json": '{"laravel/framework": "11"}'},
            json_platforms.LARAVEL,
        ),
        ("a.json", '{"a": "Open {{.Name}}"}', {}, json_platforms.GO_I18N),
        ("a.arb", "{}", {}, json_platforms.FLUTTER),
    ],
)
def test_a_platform_is_told_by_its_signs(tmp_path, name, text, settings, platform):
    write_files(tmp_path, settings)
    file = FileText(name, text, path=str(tmp_path / name))
    assert open_catalogue(JsonCatalogue, file).platform is platform


@pytest.mark.parametrize("folder, lacking", [("locales", 0), ("lang", 1)])
def test_a_region_falls_back_to_its_language_in_i18next_but_not_in_laravel(tmp_path, folder, lacking):
    extra = "{{n, number}}" if folder == "locales" else ":count"
    strings = {"en": {"a": "Open", "b": f"Save {extra}"}, "pt": {"a": "Abrir", "b": f"Guardar {extra}"}}
    strings["pt-BR"] = {"b": f"Salvar {extra}"}
    write_files(tmp_path, {f"{folder}/{language}.json": as_json(texts) for language, texts in strings.items()})
    assert len(giati.fill(tmp_path, check=True).missing) == lacking
