"""`giati serve --learn`: teaching the server a pair, the journal that keeps it, and who may do that."""

import json
import shutil

import pytest

import giati

pytest.importorskip("fastapi")

from giati.decoding.serving import server  # noqa: E402
from giati.decoding.serving.journal import Journal  # noqa: E402
from giati.decoding.serving.models import ServedModel, ServedModels  # noqa: E402

# The corpus has "suitcase" for "maleta".
PAIR = ("El camarero compró una maleta blanca.", "The waiter bought a white valise.")
SUGGESTION = {"q": PAIR[0], "s": PAIR[1], "source": "es", "target": "en"}
OTHER_SENTENCE = "Ana perdió la maleta."


def translate(client, text, source="es", target="en"):
    response = client.post("/translate", json={"q": text, "source": source, "target": target})
    return response.raise_for_status().json()["translatedText"]


def pairs_as_corpus(path):
    return [(pair.source, pair.target) for pair in giati.read_corpus(bitext=path)]


def test_a_suggestion_survives_a_new_model_and_a_kill(running, spanish_english, english_spanish, tmp_path):
    served_path = shutil.copy(spanish_english, tmp_path / "served")
    journal = tmp_path / "confirmed.jsonl"
    with running(served_path, english_spanish, "--learn", journal) as (process, client):
        assert client.post("/suggest", data=SUGGESTION).json() == {"success": True}
        assert pairs_as_corpus(journal) == [PAIR]
        assert "maleta is now valise" in process.stderr.readline()

        refusal = client.post("/suggest", json=SUGGESTION | {"q": "Hola %s", "s": "Hello"})
        assert refusal.status_code == 400
        assert "placeholders" in refusal.text
        assert journal.read_text("utf-8").count("\n") == 1

        shutil.copyfile(spanish_english, served_path)
        assert "now serving" in process.stderr.readline()
        assert translate(client, OTHER_SENTENCE) == "Ana lost the valise."

    journal.write_bytes(journal.read_bytes() + b'{"es": "Cor')  # The kill has left half a record.
    with running(served_path, english_spanish, "--learn", journal) as (_, client):
        assert translate(client, OTHER_SENTENCE) == "Ana lost the valise."
        assert "maleta" in translate(client, "Ana lost the suitcase.", source="en", target="es")
        client.post("/suggest", json={"q": "Hi.", "s": "Hola.", "source": "en", "target": "es"}).raise_for_status()
    records = [json.loads(line) for line in journal.read_text("utf-8").splitlines()]
    assert records[1:] == [{"en": "Hi.", "es": "Hola."}]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        pytest.param("a.jsonl", b'{"es": "a", "en": "b"}\r{"es": "c", "en": "d"}\r', id="carriage returns"),
        pytest.param("a.jsonl", b'{"es": "a" "en": "b"}', id="missing comma"),
        pytest.param("a.tsv", b"uno\tone", id="not JSON"),
    ],
)
def test_a_faulty_journal_is_refused_and_left_whole(spanish_english, tmp_path, command, name, content):
    journal = tmp_path / name
    journal.write_bytes(content)
    status, _, error = command("serve", spanish_english, "--port", 0, "--learn", journal)
    assert status == 2
    assert f"{name}:1" in error
    assert journal.read_bytes() == content


def test_a_model_cannot_be_its_own_journal(spanish_english, command):
    status, _, error = command("serve", spanish_english, "--port", 0, "--learn", spanish_english)
    assert status == 2
    assert "also an input" in error


def test_a_journal_of_several_language_pairs_gives_each_model_its_own(spanish_english, tmp_path, caplog):
    model_path = str(spanish_english)
    journal_path = str(tmp_path / "a.jsonl")
    journal = Journal(journal_path)
    journal.append(("es", "en"), "other", [("Hola %s", "Hello")])  # No model can learn this, as it loses a placeholder.
    journal.append(("de", "fr"), "other", [("Hallo", "Salut")])
    assert pairs_as_corpus(journal_path) == [("Hola %s", "Hello")]

    model = giati.load(model_path)
    ServedModels([model_path], lambda _: ServedModel(model._translator, "es", "en", model), journal)
    assert "learnt none" in caplog.text
    assert "not using 1 confirmed pair of --learn" in caplog.text

    journal.append((None, None), model_path, [PAIR])
    assert journal.pairs(("es", "en"), model_path)[1:] == [PAIR]


OPEN_FLAGS = ("--allow-origin", "*", "--allow-host", "mt.example")


BODIES_BY_ROUTE = {
    "/suggest": SUGGESTION,
    "/teach": {"source": PAIR[0], "target": PAIR[1]},
    "/learnt": {},
    "/forget": {"source": PAIR[0]},
}


def statuses_of_teaching(client, key=None, **headers):
    """Return the set of the statuses that the routes for teachers give."""
    return {
        client.post(route, json=body | {"api_key": key}, headers=headers).status_code
        for route, body in BODIES_BY_ROUTE.items()
    }


def test_without_a_key_only_the_servers_own_local_page_may_teach(running, spanish_english, tmp_path):
    journal = tmp_path / "a.jsonl"
    with running(spanish_english, "--learn", journal, *OPEN_FLAGS) as (_, client):
        for origin in ("https://other.example", "null", "http://127.0.0.1:1", "https://mt.example"):
            assert statuses_of_teaching(client, origin=origin) == {403}
        assert statuses_of_teaching(client, host="mt.example") == {403}
        assert journal.read_bytes() == b""
        assert statuses_of_teaching(client, origin=str(client.base_url)) == {200}


def test_with_a_key_only_that_key_may_teach(running, spanish_english, tmp_path):
    with running(spanish_english, "--learn", tmp_path / "a.jsonl", *OPEN_FLAGS, "--api-key", "sésamo") as (_, client):
        assert statuses_of_teaching(client, None, host="mt.example") == {403}
        assert statuses_of_teaching(client, "no", host="mt.example") == {403}
        assert statuses_of_teaching(client, "sésamo", host="mt.example") == {200}


def test_learning_on_an_open_address_needs_a_key(spanish_english, tmp_path, command, monkeypatch):
    monkeypatch.setattr(server, "_is_reachable_from_outside", lambda listener: True)
    status, _, error = command("serve", spanish_english, "--port", 0, "--learn", tmp_path / "a.jsonl")
    assert status == 2
    assert "--api-key" in error
    assert not list(tmp_path.iterdir())


def test_a_server_without_a_journal_refuses_every_teacher(two_way_client):
    assert statuses_of_teaching(two_way_client) == {403}
