"""giati's own routes to teach a pair, to list the pairs and to forget one, and what they do to the journal."""

import errno
import os

import pytest

import giati

pytest.importorskip("fastapi")

from giati.decoding.serving import journal  # noqa: E402
from giati.decoding.serving.descriptions import model_ids  # noqa: E402
from giati.decoding.serving.journal import Journal  # noqa: E402
from giati.decoding.serving.models import ServedModel, ServedModels  # noqa: E402

SOURCE = "El camarero compró una maleta blanca."
WITH_VALISE = "The waiter bought a white valise."
WITH_TRUNK = "The waiter bought a white trunk."
OTHER_SENTENCE = "Ana perdió la maleta."


def teach(client, source, target):
    return client.post("/teach", json={"source": source, "target": target})


def listed(client, **query):
    return [pair["target"] for pair in client.post("/learnt", json=query).json()["pairs"]]


def translate(client, text, model="es:en"):
    return client.post("/translate", params={"model": model}, json={"text": text}).json()["text"]


def start(model_path, journal_path):
    """Return the models of a server that starts with one model and a journal."""

    def load(path):
        model = giati.load(path)
        return ServedModel(model._translator, "es", "en", model)

    return ServedModels([str(model_path)], load, Journal(str(journal_path)))


def translation_by(models, text):
    return models.current[0].model.translate(text).text


def test_teaching_says_what_carries_over(teacher):
    assert teach(teacher, SOURCE, WITH_VALISE).json()["notes"] == ["maleta is now valise"]


@pytest.mark.parametrize(
    ("source", "target", "cause"),
    [("Hola %s", "Hello", "placeholders differ"), ("Hola", " ", "is empty"), ("la " * 900, "the", "shorter")],
    ids=["placeholder", "empty", "long"],
)
def test_a_refused_pair_gets_a_remedy_that_needs_no_flag(teacher, source, target, cause):
    error = teach(teacher, source, target).json()["error"]
    assert cause in error
    assert "--" not in error


def test_the_list_has_the_last_pair_of_each_source_and_the_newest_first(teacher):
    teach(teacher, SOURCE, WITH_VALISE)
    teach(teacher, "Hola.", "Hi.")
    teach(teacher, SOURCE, WITH_TRUNK)
    assert listed(teacher) == [WITH_TRUNK, "Hi."]
    assert listed(teacher, offset=1) == ["Hi."]
    assert listed(teacher, limit=1) == [WITH_TRUNK]
    assert listed(teacher, search="HOLA") == ["Hi."]


def test_forgetting_a_source_takes_all_its_pairs_back(teacher):
    teach(teacher, SOURCE, WITH_VALISE)
    teach(teacher, SOURCE, WITH_TRUNK)
    assert teacher.post("/forget", json={"source": SOURCE}).json() == {"forgotten": 2, "remaining": None}
    assert translate(teacher, OTHER_SENTENCE) == "Ana lost the suitcase."


def test_undoing_a_pair_brings_back_the_one_that_it_replaced(teacher):
    teach(teacher, SOURCE, WITH_VALISE)
    teach(teacher, SOURCE, WITH_TRUNK)
    assert teacher.post("/forget", json={"source": SOURCE, "target": WITH_TRUNK}).json()["remaining"] == WITH_VALISE
    assert translate(teacher, OTHER_SENTENCE) == "Ana lost the valise."


def test_undoing_a_pair_leaves_a_later_one_of_another_user(teacher):
    teach(teacher, SOURCE, WITH_VALISE)
    teach(teacher, SOURCE, WITH_TRUNK)
    teacher.post("/forget", json={"source": SOURCE, "target": WITH_VALISE}).raise_for_status()
    assert translate(teacher, SOURCE) == WITH_TRUNK


def test_a_source_that_was_not_taught_cannot_be_forgotten(teacher):
    assert teacher.post("/forget", json={"source": SOURCE}).status_code == 404


def test_forgetting_keeps_every_other_byte_and_lasts_over_a_restart(spanish_english, tmp_path):
    before = b'{ "es":"Hola.",  "en":"Hi.", "by": "Ana" }\r\n\n'
    forgotten = f'{{"es": "{SOURCE}", "en": "{WITH_VALISE}"}}\n'.encode()
    after = f'{{"es": "{SOURCE}", "fr": "Non."}}\n{{"es": "S\\u00ed.", "en": "Yes."}}'.encode()
    path = tmp_path / "a.jsonl"
    path.write_bytes(before + forgotten + after)
    start(spanish_english, path).forget(0, SOURCE, None)
    assert path.read_bytes() == before + after
    assert os.listdir(tmp_path) == ["a.jsonl"]
    assert translation_by(start(spanish_english, path), OTHER_SENTENCE) == "Ana lost the suitcase."


def test_forgetting_brings_back_a_pair_of_the_models_own_file(spanish_english, tmp_path):
    giati.load(spanish_english).update([(SOURCE, WITH_VALISE)]).save(tmp_path / "model")
    models = start(tmp_path / "model", tmp_path / "a.jsonl")
    models.learn(0, [(SOURCE, WITH_TRUNK)])
    models.forget(0, SOURCE, None)
    assert translation_by(models, SOURCE) == WITH_VALISE


@pytest.mark.parametrize(
    "change",
    [lambda models: models.forget(0, SOURCE, None), lambda models: models.learn(0, [(SOURCE, WITH_TRUNK)])],
    ids=["forgetting", "teaching"],
)
def test_a_full_disk_changes_neither_the_journal_nor_the_model(spanish_english, tmp_path, monkeypatch, change):
    path = tmp_path / "a.jsonl"
    models = start(spanish_english, path)
    models.learn(0, [("Hola.", "Hi."), (SOURCE, WITH_VALISE)])
    saved = path.read_bytes()

    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(giati.GiatiError, match="No space"):
        change(models)
    assert path.read_bytes() == saved
    assert translation_by(models, SOURCE) == WITH_VALISE


def test_a_start_parses_the_journal_once(spanish_english, tmp_path, monkeypatch):
    path = tmp_path / "a.jsonl"
    path.write_text('{"es": "Hola.", "en": "Hi."}\n')
    parsed = []
    parse = journal._parse_record
    monkeypatch.setattr(journal, "_parse_record", lambda line: parsed.append(line) or parse(line))
    start(spanish_english, path)
    assert len(parsed) == 1


@pytest.mark.parametrize("model", ["1", "en:es"])
def test_a_model_is_named_by_its_number_or_by_its_languages(two_way_client, model):
    assert "maleta" in translate(two_way_client, "Ana lost the suitcase.", model)


def test_no_model_stands_in_for_one_that_is_not_served(two_way_client):
    assert two_way_client.post("/translate?model=es:fr", json={"text": "Hola"}).status_code == 400


def test_models_that_their_languages_do_not_tell_apart_have_different_ids():
    languages_by_path = {"a": ("es", "en"), "x/b": ("es", "en"), "y/b": ("es", "en"), "c": (None, None)}
    models = ServedModels(list(languages_by_path), lambda path: ServedModel(None, *languages_by_path[path]))
    assert model_ids(models) == ["es:en:a", "es:en:b:1", "es:en:b:2", "und:und:c"]
