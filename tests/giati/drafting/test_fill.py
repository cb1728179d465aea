"""`giati fill` on small projects of every layout."""

import json
import shutil
import subprocess
from pathlib import Path

import javaproperties
import polib
import pytest
from lxml import etree

import giati
from giati.drafting import training, writing

PROJECT = Path(__file__).parents[3] / "data" / "project"
VERBS = {"Open": "Abrir", "Delete": "Eliminar", "Save": "Guardar", "Print": "Imprimir", "Copy": "Copiar"}
VERBS |= {"Share": "Compartir", "Add": "Añadir", "Close": "Cerrar"}
NOUNS = {"file": "la ficha", "note": "la nota", "folder": "la carpeta", "list": "la lista", "page": "la página"}
STRINGS = {f"{v.lower()}_{n}": (f"{v} the {n}", f"{VERBS[v]} {NOUNS[n]}") for v in VERBS for n in NOUNS}
LACKING = ("open_file", "save_page", "print_file", "close_page")  # the first, two neighbours and the last


def write(folder, name, text):
    (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def snapshot(folder):
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.rglob("*") if path.is_file()}


def side(number, without=()):
    return {key: pair[number] for key, pair in STRINGS.items() if key not in without}


def as_json(strings):
    return json.dumps(strings, indent=2, ensure_ascii=False) + "\n"


def nested(strings):
    tree = {}
    for key, text in strings.items():
        tree.setdefault(key.split("_")[0], {})[key.split("_")[1]] = text
    return as_json(tree)


def as_android(strings, more=""):
    lines = "".join(f'    <string name="{key}">{text}</string>\n' for key, text in strings.items())
    return f"<resources>\n{lines}{more}</resources>\n"


def as_properties(strings):
    return "# Notes\n" + "".join(f"{key} = {text}\n" for key, text in strings.items())


def as_apple(strings):
    return "".join(f'"{key}" = "{text}";\r\n' for key, text in strings.items())


def po(language, pairs):
    entries = "".join(f'\nmsgid "{source}"\nmsgstr "{target}"\n' for source, target in pairs)
    return f'msgid ""\nmsgstr ""\n"Language: {language}\\n"\n"Content-Type: text/plain; charset=UTF-8\\n"\n{entries}'


def spanish(without=LACKING):
    return [(source, target * (key not in without)) for key, (source, target) in STRINGS.items()]


@pytest.mark.parametrize(
    ("source", "target", "spelt"),
    [
        ("locales/en.json", "locales/es.json", as_json),
        ("public/locales/en-US/app.json", "public/locales/es/app.json", nested),
        ("lib/l10n/app_en.arb", "lib/l10n/app_es.arb", as_json),
        ("res/values/strings.xml", "res/values-es/strings.xml", as_android),
        ("messages.properties", "messages_es.properties", as_properties),
        ("Base.lproj/Localizable.strings", "es.lproj/Localizable.strings", as_apple),
    ],
)
def test_lacking_keys_are_added_in_order_recorded_and_never_learnt(tmp_path, source, target, spelt):
    write(tmp_path, source, spelt(side(0)))
    path = write(tmp_path, target, spelt(side(1, LACKING)))
    report = giati.fill(tmp_path, threads=1)
    assert path.read_bytes().decode() == spelt(side(1))
    assert (report.languages["es"].drafted, report.languages["es"].left) == (4, 0)
    lines = path.read_text("utf-8").splitlines()
    assert all(draft["text"] in lines[draft["line"] - 1] for draft in report.drafts)
    recorded = map(json.loads, (tmp_path / ".giati/drafts/es.jsonl").read_text("utf-8").splitlines())
    assert sorted(line["text"] for line in recorded) == sorted(STRINGS[key][1] for key in LACKING)
    before, corpus = snapshot(tmp_path), giati.read_corpus(source=tmp_path / source, target=path)
    assert (giati.fill(tmp_path).languages["es"].drafted, snapshot(tmp_path), len(list(corpus))) == (0, before, 36)
    path.write_bytes(path.read_bytes().replace(b"Abrir la ficha", b"Abre la ficha"))
    assert len(list(corpus)) == 37


def test_plurals_empty_values_new_objects_and_new_files_of_json(tmp_path):
    more = {
        "n_one": "Open {{count}} file",
        "n_other": "Open {{count}} file",
        "menu": {"a": {"b": "Add the page"}, "id": "7"},
    }
    write(tmp_path, "en/a.json", as_json(side(0) | more))
    write(tmp_path, "en/b.json", as_json({"title": "Copy the list"}))
    path = write(
        tmp_path, "pl/a.json", "\ufeff" + as_json(side(1) | {"open_note": "", "own": "mine"}).replace("  ", "\t")
    )
    giati.fill(tmp_path, threads=1)
    found = json.loads(text := path.read_text("utf-8-sig"))
    assert list(found)[-6:] == ["n_one", "n_few", "n_many", "n_other", "menu", "own"] and "  " not in text
    assert (found["open_note"], found["menu"]) == ("Abrir la nota", {"a": {"b": "Añadir la página"}})
    assert (tmp_path / "pl/b.json").read_text("utf-8") == as_json({"title": "Copiar la lista"})


def test_android_takes_no_key_twice_and_leaves_what_is_not_to_be_translated(tmp_path):
    more = """    <string name="app" translatable="false">Open the file</string>
    <string name="named">Open the file <xliff:g id="name">%s</xliff:g></string>
    <string-array name="actions"><item>Copy the note</item><item>Save the list</item></string-array>
    <plurals name="n"><item quantity="one">Add %d note</item><item quantity="other">Add %d note</item></plurals>
"""
    root = '<resources xmlns:xliff="urn:oasis:names:tc:xliff:document:1.2">'
    write(tmp_path, "values/strings.xml", as_android(side(0), more).replace("<resources>", root))
    path = write(tmp_path, "values-es/strings.xml", as_android(side(1, LACKING)))
    write(tmp_path, "values-es/more.xml", as_android({"open_file": "Abre"}))
    regional = write(tmp_path, "values-es-rMX/strings.xml", as_android({"open_note": "Abre la nota"}))
    british = write(tmp_path, "values-en-rGB/strings.xml", "<resources/>")
    before = regional.read_bytes(), british.read_bytes()
    giati.fill(tmp_path, threads=1)
    found = {node.get("name"): node for node in etree.parse(path).getroot()}
    assert found.keys() == STRINGS.keys() - {"open_file"} | {"named", "actions", "n"}
    assert [item.text for item in found["actions"]] == ["Copiar la nota", "Guardar la lista"]
    assert (found["named"][0].text, (regional.read_bytes(), british.read_bytes())) == ("%s", before)


def test_an_ascii_properties_file_gets_escapes_and_a_utf_16_strings_file_stays_one(tmp_path):
    write(tmp_path, "m.properties", as_properties(side(0)))
    path = write(tmp_path, "m_es.properties", javaproperties.dumps(side(1, LACKING), timestamp=False).rstrip())
    write(
        tmp_path,
        "en.lproj/a.strings",
        '/* One */\n"a" = "Add the page";\n"b" = "Copy the note";\n"c" = "Save the note";',
    )
    apple = write(tmp_path, "es.lproj/a.strings", "/* Two */\nb = Copiar; // mine\n".encode("utf-16"))
    giati.fill(tmp_path, threads=1)
    assert path.read_bytes().isascii() and javaproperties.loads(path.read_text()) == side(1)
    wanted = '"a" = "Añadir la página";\n/* Two */\nb = Copiar; // mine\n"c" = "Guardar la nota";\n'
    assert apple.read_bytes().decode("utf-16") == wanted


def test_catalogues_of_two_languages_are_filled_and_marked(tmp_path):
    pairs, halves = spanish(), {"es": "translated", "": "new"}
    units = "".join(
        f'<trans-unit id="{k}"><source>{s}</source><target>{t}</target></trans-unit>'
        for k, (s, t) in enumerate(pairs[:14])
    )
    xliff = write(
        tmp_path,
        "a.xlf",
        f'<xliff version="1.2"><file source-language="en" target-language="es"><body>{units}</body></file></xliff>',
    )
    messages = "".join(
        f"<message><source>{s}</source><translation>{t}</translation></message>" for s, t in pairs[14:28]
    )
    qt = write(
        tmp_path,
        "app_es.ts",
        f'<?xml version="1.0"?><TS version="2.1" language="es"><context>{messages}</context></TS>',
    )
    strings = {
        s: {"localizations": {"es": {"stringUnit": {"state": halves["es" * bool(t)], "value": t}}}}
        for s, t in pairs[28:]
    }
    apple = write(tmp_path, "a.xcstrings", as_json({"sourceLanguage": "en", "strings": strings}))
    write(tmp_path, "code.ts", "export const a = 1;\n")
    assert giati.fill(tmp_path, threads=1).languages["es"].drafted == 4
    assert 'state-qualifier="mt-suggestion">Abrir la ficha<' in xliff.read_text("utf-8")
    assert '<translation type="unfinished">Guardar la página<' in qt.read_text("utf-8")
    last = json.loads(apple.read_text("utf-8"))["strings"]["Close the page"]["localizations"]["es"]["stringUnit"]
    assert last == {"state": "needs_review", "value": "Cerrar la página"}
    before = snapshot(tmp_path)
    assert giati.fill(tmp_path, fuzzy=True, threads=1).languages["es"].drafted == 4
    assert snapshot(tmp_path) == before


def test_check_writes_nothing_and_a_run_with_nothing_to_draft_trains_nothing(tmp_path, command, monkeypatch):
    before = snapshot(project := shutil.copytree(PROJECT, tmp_path / "project"))
    status, out, _ = command("fill", project, "--check")
    assert (status, out.count("missing"), "'Print the folder'" in out, snapshot(project)) == (1, 5, True, before)
    status, out, _ = command("fill", project, "--json", "--language", "es_ES")
    report = json.loads(out)
    assert (status, list(report["languages"]), report["languages"]["es"]["drafted"]) == (0, ["es"], 2)
    assert [draft["confidence"] for draft in report["drafts"]] == sorted(d["confidence"] for d in report["drafts"])
    assert command("fill", project, "--language", "de")[0] == 2
    monkeypatch.setattr(training, "train", None)
    assert [command("fill", project, "--language", "es", *more)[0] for more in ([], ["--check"])] == [0, 0]


def test_a_broken_file_is_named_and_a_language_with_few_strings_is_skipped(tmp_path, command):
    good, few = write(tmp_path, "po/es.po", po("es", spanish())), write(tmp_path, "po/gl.po", po("gl", spanish()[:9]))
    write(tmp_path, "po/de.po", po("de", spanish()) + "msgid oops\n")
    template, source = (
        write(tmp_path, "po/a.pot", po("", spanish(STRINGS))),
        write(tmp_path, "po/en.po", po("en", spanish(STRINGS))),
    )
    before = [path.read_bytes() for path in (few, template, source)]
    status, out, err = command("fill", tmp_path)
    assert (status, err.count("de.po:"), "skipped: it has 8 reviewed strings" in out) == (2, 1, True)
    assert (len(polib.pofile(good).fuzzy_entries()), [path.read_bytes() for path in (few, template, source)]) == (
        4,
        before,
    )
    with pytest.raises(giati.InputError, match="de.po:"):
        giati.fill(tmp_path, check=True)


def test_a_small_regional_file_is_passed_over_from_inside_the_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, "en.json", as_json(side(0)))
    write(tmp_path, "es.json", as_json(side(1, LACKING)))
    regional = write(tmp_path, "es-MX.json", text := as_json({"open_note": "Abre la nota"}))
    drafted = {language: own.drafted for language, own in giati.fill(".", threads=1).languages.items()}
    assert (drafted, regional.read_text("utf-8")) == ({"es": len(LACKING), "es-MX": 0}, text)


def test_settings_and_data_are_no_catalogues(tmp_path, caplog):
    tmp_path /= "translations/portal"  # Only the project's own folders say what a file is for.
    write(tmp_path, "es.po", po("es", spanish(())))
    for name, other, text in (
        ("tsconfig.json", "tsconfig.es.json", '{"note": "Open the file"}'),
        ("paths.json", "paths.es.json", '{"out": "file", "in": "folder"}'),
        ("application.properties", "application-es.properties", "mode=Open the file"),
        ("config.properties", "config_es.properties", "title=Open the file"),
    ):
        write(tmp_path, name, text)
        write(tmp_path, other, "{}" * name.endswith("json"))
    assert [Path(remark.file).name for remark in giati.fill(tmp_path, check=True).missing] == ["config_es.properties"]
    assert "left 3 files" in caplog.text


def test_a_variant_of_gettext_is_a_language_of_its_own(tmp_path):
    write(tmp_path, "locale/ca/LC_MESSAGES/a.po", po("ca", spanish(LACKING)))
    write(tmp_path, "locale/ca@valencia/LC_MESSAGES/a.po", po("ca", spanish(LACKING[:1])))
    report = giati.fill(tmp_path, language="ca@valencia", via="none", threads=1)
    assert (list(report.languages), len(report.drafts)) == (["ca@valencia"], 1)
    assert giati.fill(tmp_path, check=True).languages["ca"].left == len(LACKING)


def test_a_person_s_plural_form_outlasts_every_run(tmp_path):
    plural = '\nmsgid "Open the file"\nmsgid_plural "Open the list"\nmsgstr[0] "Ábrela"\nmsgstr[1] ""\n'
    path = write(tmp_path, "es.po", po("es", spanish(())) + '\nmsgctxt "many"' + plural)
    runs = [(giati.fill(tmp_path, fuzzy=True, threads=1).languages["es"].drafted, path.read_bytes()) for _ in range(2)]
    assert (runs[0][0], runs[1]) == (1, (0, runs[0][1]))
    assert polib.pofile(str(path))[-1].msgstr_plural == {0: "Ábrela", 1: "Abrir la lista"}


def test_files_without_strings_are_no_error(tmp_path):
    for language, strings in (("en", side(0)), ("es", side(1, LACKING))):
        write(tmp_path, f"{language}.json", as_json(strings))
        write(tmp_path, f"notes_{language}.json", as_json({"@@info": ["Nothing yet"]}))
    assert giati.fill(tmp_path, threads=1).languages["es"].drafted == len(LACKING)


def test_strings_that_teach_nothing_are_no_reason_to_fill(tmp_path):
    pairs = [
        (f"alpha{chr(97 + k % 26)}{chr(97 + k // 26)} item", f"{chr(1072 + k % 30) * 3}{chr(1072 + k // 2)}")
        for k in range(60)
    ]
    write(tmp_path, "ru.po", po("ru", [*pairs, ("other item", "")]))
    assert "too little to learn from" in giati.fill(tmp_path, threads=1).languages["ru"].skipped


def test_other_projects_a_glossary_and_a_least_confidence(tmp_path):
    path = write(tmp_path, "own/es.po", po("es", [("Open the list", ""), ("Open the wug", ""), ("Save the note", "")]))
    write(tmp_path, "other/po/es.po", po("es", spanish(["open_list"])))
    write(tmp_path, "other/po/fr.po", po("fr", [(source, "Non") for source, _ in spanish()]))
    assert giati.fill(path.parent).languages["es"].skipped
    options = {"bitext": tmp_path / "other", "glossary": {"list": "relación"}, "min_confidence": 0.6, "threads": 1}
    outcome = giati.fill(path.parent, **options).languages["es"]
    assert [entry.msgstr for entry in polib.pofile(path)] == ["Abrir la relación", "", "Guardar la nota"]
    assert (outcome.drafted, outcome.left) == (2, 1)


def test_a_fuzzy_entry_is_redrafted_from_its_previous_translation_and_only_once(tmp_path, command):
    stale = (
        '\n#, fuzzy, c-format\n#| msgid "Open the wug %s"\nmsgid "Delete the wug %s"\nmsgstr "Abrir el gamusino %s"\n'
    )
    path = write(tmp_path, "p/es.po", text := po("es", spanish(())) + stale)
    assert giati.fill(path.parent).languages["es"].drafted == 0
    giati.train(giati.read_corpus(bitext=path), threads=1).save(tmp_path / "m")
    assert command("translate", tmp_path / "m", path, "--fuzzy", "--output", tmp_path / "out.po")[0] == 0
    giati.fill(path.parent, fuzzy=True, threads=1)
    new = '\n#, fuzzy, c-format, giati-draft\nmsgid "Delete the wug %s"\nmsgstr "Eliminar el gamusino %s"\n'
    assert (tmp_path / "out.po").read_text("utf-8") == text.replace(stale, new)
    assert path.read_text("utf-8") == text.replace(stale, "\n# Before giati's draft: Abrir el gamusino %s" + new)
    assert not giati.fill(path.parent, fuzzy=True, check=True).missing


def test_a_related_language_is_chosen_and_only_its_reviewed_and_sound_strings_are_used(tmp_path, needs):
    things = {f"thing{a}{b}": f"co{a}i{b}a" for a in "bcdfglmnpr" for b in "bcdfglmnpr"}
    pairs = [
        (f"{verb} the {thing} %s", f"{VERBS[verb]} la {things[thing]} %s")
        for verb, thing in zip(list(VERBS) * 13, things, strict=False)
    ]
    galician = [(source, target.replace(" la ", " a ") * (k > 2)) for k, (source, target) in enumerate(pairs)]
    pairs[2] = pairs[2][0], pairs[2][1].replace("%s", "%d")
    write(tmp_path, "es.po", po("es", pairs).replace(f'msgid "{pairs[1][0]}', f'#, fuzzy\nmsgid "{pairs[1][0]}'))
    write(tmp_path, "ru.po", po("ru", [(source, "нет %s") for source, _ in pairs]))
    path = write(tmp_path, "gl.po", po("gl", galician).replace('\nmsgid "', '\n#, c-format\nmsgid "'))
    alone = shutil.copytree(tmp_path, tmp_path / ".alone")
    assert giati.fill(tmp_path, min_confidence=0, threads=1).languages["gl"].via == "es"
    first, second, third = (entry.msgstr for entry in polib.pofile(path)[:3])
    assert (first, "cobica" in second, "cobida" in third) == ("Abrir a cobiba %s", False, False)
    subprocess.run([needs("msgfmt"), "--check-format", "--use-fuzzy", "-o", tmp_path / ".mo", path], check=True)
    assert giati.fill(alone, via="none", threads=1).languages["gl"].via is None


def test_a_file_that_changes_during_the_run_is_left(tmp_path, monkeypatch):
    path = write(tmp_path, "es.po", po("es", spanish()))
    prepare = writing.prepare_drafts
    monkeypatch.setattr(writing, "prepare_drafts", lambda *given: path.write_text("# mine") and prepare(*given))
    with pytest.raises(giati.InputError, match="was changed while"):
        giati.fill(tmp_path, threads=1)
    assert path.read_text() == "# mine"
