"""Which drafts `giati fill` holds back, what it expects of them, and `translate --min-confidence auto`."""

import json

import pytest

import giati
from giati.catalogues.formats import qt, xliff_platforms
from giati.documents.filling import Filler
from giati.drafting.assessment import Outlook, TrialDraft, outlook_for, sureness, threshold_shift
from giati.drafting.evidence import Evidence, words_of
from giati.drafting.judging import DraftJudge
from giati.drafting.training import DrafterFactory
from giati.layout.messages import Kind, Message, Piece

VERBS = {"Open": "öffnen", "Close": "schließen", "Delete": "löschen", "Save": "speichern", "Print": "drucken"}
VERBS |= {"Share": "teilen", "Rename": "umbenennen"}
NOUNS = {"note": "Notiz", "folder": "Ordner", "recipe": "Rezept", "photo": "Foto", "list": "Liste", "map": "Karte"}
NOUNS |= {"report": "Bericht"}
PAIRS = [(f"{verb} {noun}", f"{NOUNS[noun]} {VERBS[verb]}") for verb in VERBS for noun in NOUNS]
PAIRS.remove(("Save photo", "Foto speichern"))
PAIRS.append(("Status", "Status"))


def make_drafter(sources, other_languages=None, via=None):
    factory = DrafterFactory("de", {}, via, threads=1)
    return factory.make(PAIRS, [], other_languages or {}, sources, copies_helper_words=False)


def message_of(text):
    return Message([Piece(Kind.TEXT, text, text)])


@pytest.fixture(scope="module")
def drafter():
    return make_drafter(["Save photo"])


@pytest.fixture(scope="module")
def helped_drafter():
    """Give a drafter whose helper is German itself, and has a missing string in words that are new to it."""
    helper_texts = dict(PAIRS) | {"Latest changes": "Letzte Änderungen"}
    return make_drafter(["Calibrate gyroscope"], {"de-DE": helper_texts}, via="de-DE")


def verdict_on(drafter, text, min_confidence=None, is_shown=True):
    filler = Filler(drafter.run, usual_confidence=drafter.trial_chrf / 100)
    messages = [message_of(text)]
    (result,) = filler.translate_units([messages])
    return DraftJudge(drafter, filler, min_confidence).verdict(messages, result.translations, is_shown=is_shown)


@pytest.mark.parametrize("min_confidence", [None, "auto"])
def test_known_words_in_a_new_combination_are_sure(drafter, min_confidence):
    assert verdict_on(drafter, "Save photo", min_confidence).doubt is None


def test_a_persons_translation_is_sure_even_if_it_is_a_copy(drafter):
    assert verdict_on(drafter, "Status").doubt is None


@pytest.mark.parametrize("is_shown", [True, False])
def test_a_draft_that_is_half_unknown_is_held_back_with_its_word(drafter, is_shown):
    verdict = verdict_on(drafter, "Mirror photo", is_shown=is_shown)
    assert verdict.doubt == ("the word 'Mirror' is not known", ["Mirror"])
    assert verdict.is_offered


@pytest.mark.parametrize("min_confidence", [None, 0.01])
def test_a_copy_of_the_source_is_not_offered(drafter, min_confidence):
    verdict = verdict_on(drafter, "Calibrate gyroscope", min_confidence)
    assert verdict.doubt.unknown_words == ["Calibrate", "gyroscope"]
    assert not verdict.is_offered


def test_a_threshold_of_zero_holds_nothing_back(drafter):
    assert verdict_on(drafter, "Calibrate gyroscope", 0).doubt is None


def test_a_number_is_a_plain_threshold(drafter):
    assert verdict_on(drafter, "Mirror photo", 0.1).doubt is None
    assert verdict_on(drafter, "Mirror photo", 0.9).doubt.message == "its confidence is under 0.9"


def test_an_unusual_wording_is_written_only_where_it_is_hidden(drafter):
    assert verdict_on(drafter, "Save photo list map").doubt is not None
    assert verdict_on(drafter, "Save photo list map", is_shown=False).doubt is None


@pytest.mark.parametrize(
    ("source", "unknown"),
    [
        ("Open PDF", []),
        ("Open GitHub folder", []),
        ("Open Dropbox folder", []),
        ("Open Mirror", ["Mirror"]),
        ("Open the Mirror", ["the", "Mirror"]),
        ("Mirror folder", ["Mirror"]),
    ],
)
def test_a_name_is_no_unknown_word_but_a_word_of_a_title_is(drafter, source, unknown):
    assert [word.text for word in drafter.model.translate(source)._unknown_words] == unknown


def test_the_helpers_words_are_not_copied(helped_drafter):
    assert helped_drafter.run(["Latest changes"])[0][0].text == "Latest changes"
    assert helped_drafter._replace(copies_helper_words=True).run(["Latest changes"])[0][0].text == "Letzte Änderungen"


def test_the_forecast_is_for_the_missing_strings(drafter, helped_drafter):
    assert drafter.expected_chrf > 80
    assert helped_drafter.trial_chrf > 80
    assert helped_drafter.expected_chrf < 25


def test_the_forecast_follows_the_held_out_strings_that_are_alike():
    long_source = "Open note folder list map report photo recipe note list"
    drafts = [TrialDraft("Save photo", "", 90, True), TrialDraft(long_source, "", 30, True)]
    assert outlook_for(["Save photo"], drafts, Evidence(PAIRS), copy_chrf=10).chrf > 80
    assert outlook_for([long_source], drafts, Evidence(PAIRS), copy_chrf=10).chrf < 40


def test_poor_drafts_in_the_trial_raise_the_threshold():
    assert threshold_shift([Outlook(50, 100, written=30, poor=15)]) > 0.5
    assert threshold_shift([Outlook(50, 100, written=30, poor=0)]) < 0
    assert threshold_shift([Outlook(50, 100, written=0, poor=0)]) == pytest.approx(0)


def test_a_word_that_translates_something_else_makes_a_draft_less_sure():
    evidence = Evidence(PAIRS)
    right = evidence.support("Open note", "Notiz öffnen")
    wrong = evidence.support("Open note", "Notiz löschen")
    assert wrong.stray_word > right.stray_word + 0.5
    assert sureness(wrong, 0.9) < sureness(right, 0.9)


def test_words_are_found_without_placeholders_access_keys_or_spaces():
    assert words_of("P_ause {name} 保存") == ["pause", "保", "存"]


def test_xliff_hides_drafts_only_if_no_program_is_built_from_it():
    assert not xliff_platforms.PLAIN_XLIFF.shows_drafts
    assert not xliff_platforms.XCODE.shows_drafts
    assert xliff_platforms.ANGULAR.shows_drafts
    assert xliff_platforms.SYMFONY.shows_drafts
    assert qt.QT.shows_drafts


def test_fill_writes_only_the_sure_drafts(save_files):
    english = {source: source for source in [*dict(PAIRS), "Save photo", "Mirror photo", "Calibrate gyroscope"]}
    folder = save_files({"en.json": json.dumps(english), "de.json": json.dumps(dict(PAIRS))})
    giati.fill(folder, threads=1)
    assert json.loads((folder / "de.json").read_text("utf-8")) == dict(PAIRS) | {"Save photo": "Foto speichern"}


def test_translate_with_auto_leaves_an_unknown_word_and_by_default_does_not(drafter):
    units = [[message_of("Save photo")], [message_of("Mirror photo")], [message_of("Open Mirror")]]
    with_auto = Filler(drafter.run, "auto", usual_confidence=1.0).translate_units(units)
    assert [bool(result.reason) for result in with_auto] == [False, True, True]
    assert not any(result.reason for result in Filler(drafter.run).translate_units(units))


def test_a_threshold_that_is_neither_a_number_nor_auto_is_refused(tmp_path):
    with pytest.raises(giati.InputError, match="unless it is auto"):
        giati.fill(tmp_path, min_confidence="high")
