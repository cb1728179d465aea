"""The requests that real clients send, and what they need of the answers."""

import json
import re
import shutil
import signal
import time

import pytest

import giati

pytest.importorskip("fastapi")

from giati.decoding.serving import bodies, files  # noqa: E402

TERM = {"q": "El camarero compró una maleta blanca.", "s": "The waiter bought a white valise."}
SPANISH = {"source": "es", "target": "en"}
OTHER = "Ana perdió la maleta."


def in_languages(path, folder, source, target):
    giati.Model(giati.load(path)._contents.but(languages=(source, target))).save(folder / f"{source}-{target}")
    return folder / f"{source}-{target}"


@pytest.fixture(scope="module")
def client(running, both_ways, tmp_path_factory):
    folder, pairs = tmp_path_factory.mktemp("codes"), (("es-MX", "en"), ("en", "zh-Hans"), ("no", "pt-BR"))
    paths = [in_languages(both_ways[k > 0], folder, *pair) for k, pair in enumerate(pairs)]
    with running(*paths, "--allow-origin", "https://app.example") as (_, client):
        yield client


def translated(client, q, **fields):
    return client.post("/translate", json={"q": q, **SPANISH, **fields}).raise_for_status().json()["translatedText"]


def test_weblate(client):
    assert translated(client, "[X0X] compró la maleta blanca.") == "[X0X] bought the white suitcase."
    swapped = translated(client, "Ana perdió la llave [X20X] de [X28X].")
    assert swapped.index("[X20X]") < swapped.index("[X28X]")
    probe = {"source": "en", "target": "de", "api_key": ""}
    assert [translated(client, q, **probe) for q in ("test", ["test"])] == ["test", ["test"]]
    assert client.post("/translate", data={"q": "test", **probe}).json() == {"translatedText": "test"}
    others = ({"q": "a test", **probe}, {"q": "test", **probe, "target": "fr"})
    assert [client.post("/translate", json=fields).status_code for fields in others] == [400, 400]


def test_bare_codes_are_listed_and_scripts_are_told_apart(client):
    listed = {language["code"]: language["targets"] for language in client.get("/languages").json()}
    assert (listed["es"], listed["es-MX"], listed["en"], listed["nb"]) == (
        ["en"],
        ["en"],
        ["zh-Hans", "zh"],
        ["pt-BR", "pt"],
    )
    asked = {("en", "zh"): 200, ("en", "zh-Hant"): 400, ("en", "zt"): 400, ("en", "zh_TW"): 400, ("nb", "pb"): 200}
    answers = {pair: client.post("/translate", json={"q": "a", "source": pair[0], "target": pair[1]}) for pair in asked}
    assert {pair: answer.status_code for pair, answer in answers.items()} == asked


def test_discourse_and_mastodon(running, both_ways):
    english = "<p>The waiter bought a white suitcase.</p>"
    with running(both_ways[0]) as (_, client):
        assert [
            client.post("/detect", data={"q": q, "api_key": ""}).json()[0]["language"] for q in (english, OTHER)
        ] == ["en", "es"]
        order = {"q": [english, f"<p>{OTHER}</p>"], "source": "auto", "target": "en", "format": "html", "api_key": None}
        answer = client.post("/translate", json=order).json()
        assert answer["translatedText"] == [english, "<p>Ana lost the suitcase.</p>"]
        assert [guess["language"] for guess in answer["detectedLanguage"]] == ["en", "es"]


def test_subtitle_edit(client):
    wrapped = translated(client, "El camarero compró una maleta<br />blanca.")
    assert (wrapped.count("<br />"), wrapped.replace("<br />", " ")) == (1, "The waiter bought a white suitcase.")
    italic = translated(client, "<i>El camarero compró una maleta</i><br /><i>blanca.</i>")
    assert re.sub("(<[^>]*>| )+", " ", italic).replace(" .", ".").strip() == "The waiter bought a white suitcase."
    assert translated(client, f"- {OTHER}<br />- {OTHER}") == "- Ana lost the suitcase.<br />- Ana lost the suitcase."


def test_gnome_dialect(client):
    assert client.get("/spec").json()["info"]["title"] == "LibreTranslate"
    assert client.get("/openapi.json").json()["info"]["title"] == "giati"
    settings = client.get("/frontend/settings").json()
    assert (settings["suggestions"], settings["apiKeys"], settings["charLimit"]) == (False, False, bodies.LONGEST_LINE)
    assert client.post("/suggest", data=TERM | SPANISH).status_code == 403


def test_only_the_allowed_origin_may_read(client):
    def allowed(origin):
        headers = {
            "Origin": origin,
            "Access-Control-Request-Method": "POST",
            "Access-Control-Request-Headers": "content-type",
        }
        answers = client.options("/translate", headers=headers), client.get("/languages", headers={"Origin": origin})
        return [answer.headers.get("access-control-allow-origin") for answer in answers]

    assert (allowed("https://app.example"), allowed("https://other.example")) == (
        ["https://app.example"] * 2,
        [None] * 2,
    )


def test_a_file_comes_back_with_its_bytes_and_its_name_is_no_path(client, tmp_path):
    cue, name = "\ufeff1\r\n00:00:01,000 --> 00:00:02,000\r\n{}\r\n", f"../..{tmp_path}/año.srt"
    answer = client.post(
        "/translate_file", data=SPANISH, files={"file": (name, cue.format(OTHER).encode("utf-16-le"))}
    ).json()
    download = client.get(answer["translatedFileUrl"])
    assert (download.content.decode("utf-16-le"), answer["summary"]) == (
        cue.format("Ana lost the suitcase."),
        "filled 1, kept 0, skipped 0",
    )
    assert download.headers["content-disposition"].endswith("''a%C3%B1o.srt") and not list(tmp_path.iterdir())
    assert client.get(answer["translatedFileUrl"][:-1]).status_code == 404
    for upload, status, cause in (
        (("a.json", b"{"), 400, "a.json:1"),
        (("a.yml", b"a: b"), 400, "kind of file"),
        (("a.txt", bytes(bodies.MAX_FILE_BYTES + 1)), 413, "over 5 MB"),
    ):
        refusal = client.post("/translate_file", data=SPANISH, files={"file": upload})
        assert (refusal.status_code, cause in refusal.json()["error"]) == (status, True)


def test_results_are_kept_in_bounded_memory_for_a_short_time(phrase_model, monkeypatch):
    from giati.decoding.serving.models import Served
    from giati.decoding.serving.work import Client

    downloads, model = files.Downloads(), Served(phrase_model._translator, None, None)
    monkeypatch.setattr(files, "KEPT_BYTES", 50)
    document = files.opened(bodies.Upload("a.txt", OTHER.encode()), None)
    tokens = [downloads.translated(model, *document, "", Client()).translatedFileUrl.split("/")[1] for _ in range(3)]
    assert downloads.response(tokens[1]).body == b"Ana lost the suitcase."
    with pytest.raises(Exception, match="no such file"):
        downloads.response(tokens[0])
    monkeypatch.setattr(files, "KEPT_SECONDS", -1)
    with pytest.raises(Exception, match="no such file"):
        downloads.response(tokens[2])


def test_a_suggestion_survives_a_new_model_and_a_kill(running, both_ways, tmp_path):
    live, journal = shutil.copy(both_ways[0], tmp_path / "live"), tmp_path / "confirmed.jsonl"
    with running(live, both_ways[1], "--learn", journal) as (process, client):
        assert client.post("/suggest", data=TERM | SPANISH).json() == {"success": True}
        assert [pair[:2] for pair in giati.read_corpus(bitext=journal)] == [tuple(TERM.values())]
        refused = client.post("/suggest", json={"q": "Hola %s", "s": "Hello", **SPANISH})
        assert (refused.status_code, "placeholders" in refused.text, journal.read_text("utf-8").count("\n")) == (
            400,
            True,
            1,
        )
        shutil.copyfile(both_ways[0], live)
        assert "now serving" in process.stderr.readline()
        assert translated(client, OTHER) == "Ana lost the valise."
    journal.write_bytes(journal.read_bytes() + b'{"es": "Cor')
    with running(live, both_ways[1], "--learn", journal) as (_, client):
        assert translated(client, OTHER) == "Ana lost the valise."
        assert "maleta" in translated(client, "Ana lost the suitcase.", source="en", target="es")
        client.post("/suggest", json={"q": "Hi.", "s": "Hola.", "source": "en", "target": "es"}).raise_for_status()
    assert [json.loads(line) for line in journal.read_text("utf-8").splitlines()][1:] == [{"en": "Hi.", "es": "Hola."}]


@pytest.mark.parametrize("text", ['{"es": "a", "en": "b"}\r{"es": "c", "en": "d"}\r', '{"es": "a" "en": "b"}'])
def test_a_faulty_file_of_pairs_is_refused_and_left_whole(both_ways, tmp_path, command, text):
    (journal := tmp_path / "a.jsonl").write_bytes(text.encode())
    code, _, err = command("serve", both_ways[0], "--port", 0, "--learn", journal)
    assert (code, "a.jsonl:1" in err, journal.read_bytes()) == (2, True, text.encode())


def test_a_file_of_several_language_pairs_is_a_corpus_of_each_and_its_strays_are_reported(both_ways, tmp_path, caplog):
    from giati.decoding.serving.journal import Journal
    from giati.decoding.serving.models import Models, Served

    journal = Journal(path := str(tmp_path / "a.jsonl"))
    journal.append(("es", "en"), "other", [("Hola %s", "Hello")])
    journal.append(("de", "fr"), "other", [("Hallo", "Salut")])
    assert [pair[:2] for pair in giati.read_corpus(bitext=path)] == [("Hola %s", "Hello")]
    model = giati.load(both_ways[0])
    Models([str(both_ways[0])], lambda _: Served(model._translator, "es", "en", model), journal)
    assert "learnt none" in caplog.text and "1 confirmed pairs are not used" in caplog.text
    journal.append((None, None), str(both_ways[0]), [tuple(TERM.values())])
    assert journal.pairs(("es", "en"), str(both_ways[0]))[1:] == [tuple(TERM.values())]


def test_who_may_teach(running, both_ways, tmp_path, command):
    def status(client, key=None, **headers):
        return client.post("/suggest", json=TERM | SPANISH | {"api_key": key}, headers=headers).status_code

    journal, flags = tmp_path / "a.jsonl", ("--allow-origin", "*", "--allow-host", "mt.example")
    with running(both_ways[0], "--learn", journal, *flags) as (_, client):
        origins = ("https://other.example", "null", "http://127.0.0.1:1", "https://mt.example")
        assert {status(client, origin=origin) for origin in origins} == {status(client, host="mt.example")} == {403}
        assert (journal.read_bytes(), status(client, origin=str(client.base_url))) == (b"", 200)
    with running(both_ways[0], "--learn", journal, *flags, "--api-key", "sésamo") as (_, client):
        assert [status(client, key, host="mt.example") for key in (None, "no", "sésamo")] == [403, 403, 200]
    (other := tmp_path / "a.tsv").write_text("uno\tone")
    for file, cause in ((other, "a.tsv:1"), (both_ways[0], "also an input")):
        code, _, err = command("serve", both_ways[0], "--port", 0, "--learn", file)
        assert (code, cause in err, other.read_text()) == (2, True, "uno\tone")


def test_learning_on_an_open_address_needs_a_key(both_ways, tmp_path, command, monkeypatch):
    from giati.decoding.serving import server

    monkeypatch.setattr(server, "_is_open", lambda listener: True)
    code, _, err = command("serve", both_ways[0], "--port", 0, "--learn", tmp_path / "a.jsonl")
    assert (code, "--api-key" in err, list(tmp_path.iterdir())) == (2, True, [])


def test_a_hang_up_ends_it_where_uvloop_is_installed(running, both_ways):
    pytest.importorskip("uvloop")
    with running(both_ways[1]) as (process, client):
        client.get("/health").raise_for_status()
        time.sleep(0.1)
        process.send_signal(signal.SIGHUP)
        assert process.wait(30) == 130
