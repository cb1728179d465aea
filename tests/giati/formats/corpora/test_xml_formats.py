"""Reading XLIFF, TMX and Qt's TS files as corpora."""

import pytest
from corpus_samples import TMX, texts

from giati.errors import InputError


def xliff(units):
    return f'<xliff><file source-language="en" target-language="es"><body>{units}</body></file></xliff>'


def unit(source, target, attributes=""):
    return f"<trans-unit><source>{source}</source><target {attributes}>{target}</target></trans-unit>"


@pytest.mark.parametrize(
    "code, spelt",
    [
        ('<x id="PH" equiv-text="{{name}}"/>', "{{name}}"),
        ('<ph id="1">%1$s</ph>', "%1$s"),
        ('<ph id="1" disp="{0}"/>', "{0}"),
        ('<x id="7"/>', "{x1}"),
    ],
)
def test_inline_codes_train_as_placeholders(read_text, code, spelt):
    outcome = read_text(xliff(unit(f"Delete {code}", f"{code} borrar")))
    assert outcome.pairs == [(f"Delete {spelt}", f"{spelt} borrar")]


def test_only_finished_text_of_xliff_1_is_learnt(read_text):
    segment = '<mrk mtype="seg" mid="{}">{}</mrk>'.format
    segmented_source = f"<seg-source>{segment(1, 'One.')} {segment(2, 'Two.')}</seg-source>"
    units = [
        unit("a", "b", 'state="needs-translation"'),
        unit("a", "b", 'state="needs-review-translation"'),
        unit("a", "b", 'state-qualifier="fuzzy-match"'),
        unit("a", "b", 'state="final" state-qualifier="rejected-grammar"'),
        unit("the house", 'la <mrk mtype="x-sdl-deleted">caza</mrk><mrk mtype="x-sdl-added">casa</mrk>'),
        unit("One. Two.", segment(2, "Dos.") + segment(1, "")).replace("<target", segmented_source + "<target"),
    ]
    outcome = read_text(xliff("".join(units)))
    assert outcome.pairs == [("the house", "la casa"), ("Two.", "Dos.")]
    assert outcome.skipped == {"untranslated": 2, "fuzzy": 2, "rejected": 1}


def test_only_finished_text_of_xliff_2_is_learnt(read_text):
    text = """<xliff srcLang="en" trgLang="es"><file><unit><originalData><data id="d">%d</data></originalData>
        <segment state="initial"><source>a</source><target>b</target></segment>
        <segment state="translated" subState="giati:needs-review"><source>a</source><target>b</target></segment>
        <segment><source><ph id="1" dataRef="d"/> a<cp hex="000B"/>b</source>
        <target>c <ph id="1" dataRef="d"/></target></segment></unit></file></xliff>"""
    outcome = read_text(text)
    assert outcome.pairs == [("%d a b", "c %d")]
    assert outcome.skipped == {"untranslated": 1, "fuzzy": 1}


@pytest.mark.parametrize("forbidden", ["&#x1E;", "&#30;", "\x0b", "&#0;", "&#xD83D;", "&#xFFFF;"])
def test_a_character_that_xml_forbids_costs_only_its_unit(read_text, forbidden):
    tmx_unit = '<tu><tuv lang="en"><seg>{}</seg></tuv><tuv lang="es"><seg>{}</seg></tuv></tu>'.format
    good = tmx_unit("a&#x9;b", "&#xE9;")
    bad = tmx_unit(f"E{forbidden}mail", "x")
    outcome = read_text(f"<tmx><body>{good}{bad}</body></tmx>")
    assert outcome.pairs == [("a b", "é")]
    assert outcome.skipped == {"a": 1}  # "a control character"


def test_entities_are_not_expanded(corpus, tmp_path):
    (tmp_path / "other").write_text("other text")
    for definition in ('"other text"', f'SYSTEM "{(tmp_path / "other").as_uri()}"'):
        text = TMX.replace('SYSTEM "tmx14.dtd"', f"[<!ENTITY e {definition}>]").replace("solo", "&e;")
        with pytest.raises(InputError, match="&e; is not expanded"):
            texts(corpus(bitext=text))


def test_qt_gives_finished_messages_and_the_last_plural_form(read_text):
    text = """<?xml version="1.0"?><!DOCTYPE TS><TS language="es_MX" sourcelanguage="en"><context><name>A</name>
        <message><source>Thank you.</source><comment>c</comment><translation>Gracias.</translation></message>
        <message><source>New</source><translation type="unfinished">Nuevo</translation></message>
        <message numerus="yes"><source>%n file(s)</source><translation><numerusform>%n archivo</numerusform>
        <numerusform>%n archivos</numerusform></translation></message></context></TS>"""
    outcome = read_text(text)
    assert outcome.pairs == [("Thank you.", "Gracias."), ("%n file(s)", "%n archivos")]
    assert outcome.skipped == {"unfinished": 1}
    assert outcome.languages == ("en", "es-MX")
