"""A floor under the default recipe's quality, on a real corpus."""

import giati


def test_full_beats_moses_on_multi30k(corpora):
    train, dev, test = (
        giati.read_corpus(source=corpora / "multi30k" / f"{part}.en", target=corpora / "multi30k" / f"{part}.fr")
        for part in ("train", "dev", "test")
    )
    model = giati.train(train, dev=dev, tokenize="none")
    pairs = list(test)
    texts = [translation.text for translation in model.translate_all(pair.source for pair in pairs)]
    assert giati.evaluate(texts, [pair.target for pair in pairs], metrics=["bleu"], tokenize="none")["bleu"] >= 61.0
