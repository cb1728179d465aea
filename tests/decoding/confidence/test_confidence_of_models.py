"""The confidence of trained models: it follows quality, and falls for what is not understood."""

import json
from pathlib import Path

import pytest

import giati


@pytest.fixture(scope="module")
def tuned(sample):
    return giati.train(sample["train"], threads=1)


def test_a_slip_is_guessed_and_another_word_is_copied(tuned):
    sure, slip, other = (tuned.translate(f"Ana usó una {word} blanca.") for word in ("maleta", "malleta", "muleta"))
    assert slip.text == sure.text and "'malleta'" in slip.unmet[0]
    assert "muleta" in other.text and "'muleta'" in other.unmet[0]
    assert max(slip.confidence, other.confidence) <= 0.75 < 0.9 < sure.confidence


@pytest.mark.parametrize("text", ["asdf qwer zxcv", "El perro come carne en el jardín."])
def test_what_is_not_understood_gets_little_confidence(tuned, text):
    assert tuned.translate(text).confidence < 0.5


def test_tuning_gives_an_older_model_today_s_fit(sample):
    old = giati.load(Path(__file__).parents[2] / "models" / "v2" / "full.giati")
    assert old.tune(sample["dev"], threads=1)._contents.settings.confidence_curves["(agreement)"]


def test_another_project_keeps_its_negations_and_an_honest_confidence(corpora):
    from sacrebleu import sentence_chrf

    model = giati.train(giati.read_corpus(bitext=corpora / "wagtail/5.2.8/de.po"), threads=1)
    assert {"nicht", "kein"} & set(model.translate("You cannot edit this document.").text.split())
    assert "nicht" in model.translate("You cannot delete this image.").text
    assert [model.translate(word).text for word in ("inappropriate", "Paste")] == ["inappropriate", "Paste"]
    assert len(model.translate("Can view").text.split()) == 2
    assert model.translate("No page types found.", glossary={"page": "Seite"}).text == "Keine Seitentypen gefunden."
    sources, wanted = zip(
        *(pair.written for pair in giati.read_corpus(bitext=corpora / "catalogues/de/dev.po")), strict=True
    )
    found = list(model.translate_all(sources, threads=1))
    excess = [
        one.confidence - sentence_chrf(one.text, [text]).score / 100 for one, text in zip(found, wanted, strict=True)
    ]
    assert abs(sum(excess) / len(excess)) < 0.04


def test_confidence_is_fitted_by_tuning_and_tells_good_from_bad(command, full_model, phrase_model, sample, tmp_path):
    source = "El camarero compró una maleta"
    good, bad = (full_model.translate(text) for text in (f"{source}.", "Maleta zorro la de compró que verde nube."))
    assert 0 <= bad.confidence < good.confidence - 0.1 and good.confidence <= 1
    assert phrase_model.translate(source).confidence is None
    assert 0 < phrase_model.tune(sample["dev"], threads=1).translate(source).confidence <= 1
    assert f"Confidence: {good.confidence:.2f}" in full_model.explain(f"{source}.")._repr_html_()
    full_model.save(tmp_path / "model")
    (tmp_path / "in").write_text(f"{source}.\n", "utf-8")
    printed = json.loads(command("decode", tmp_path / "model", "--input", tmp_path / "in", "--json")[1])
    assert printed["confidence"] == pytest.approx(good.confidence)
