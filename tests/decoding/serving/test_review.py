"""Cutting a text into the sentences that the page shows."""

import pytest

import giati

pytest.importorskip("fastapi")

from giati.decoding.serving.models import ServedModel  # noqa: E402
from giati.decoding.serving.review import review_text  # noqa: E402
from giati.decoding.serving.work import Client  # noqa: E402

FIRST = "Ana perdió la maleta."
SECOND = "Luis compró una llave."


@pytest.fixture(scope="module")
def model(spanish_english):
    return ServedModel(giati.load(spanish_english)._translator, "es", "en")


def sources_in(model, line, client=None):
    (sentences,) = review_text(model, line, client or Client()).lines
    return [sentence.source for sentence in sentences]


@pytest.mark.parametrize("blank", ["\xa0", "\t", "\u202f", "\u2009", " \u200e"], ids=ascii)
@pytest.mark.parametrize("line", ["{0}{2}{1}", "{2}{0} {1}", "{0} {1}{2}", "Ana{2}perdió la maleta. {1}"])
def test_an_unusual_blank_does_not_join_sentences(model, line, blank):
    assert len(sources_in(model, line.format(FIRST, SECOND, blank))) == 2


def test_a_line_is_shown_whole_if_one_of_its_sentences_is_refused(model):
    class RefusingClient(Client):
        def translate(self, translator, texts, nbest=1):
            for text, result in zip(texts, super().translate(translator, texts, nbest), strict=True):
                yield giati.InputError("refused") if text == SECOND else result

    assert sources_in(model, f"{FIRST} {SECOND}", RefusingClient()) == [f"{FIRST} {SECOND}"]
