"""Filling a project without training a model."""

import re
from types import SimpleNamespace

import pytest
from project_files import write_files

import giati
from giati.drafting import training
from giati.layout.spans import Kind

# A word that is surely text: it stands between blanks, with at most a mark after it.
WORD = re.compile(r"(?<!\S)[^\W\d_]+(?=[.,!?]?(?!\S))")


def shout(text):
    """Put a text's words into capitals, and leave its placeholders as they are."""
    return WORD.sub(lambda word: word[0].upper(), text)


def fake_translations(messages, function):
    """Answer as a translator does. Each run of a message's text goes through `function`, and its markup stays."""
    answers = []
    for message in messages:
        parts = [
            message.escape(function(piece.text)) if piece.kind is Kind.TEXT else piece.raw for piece in message.pieces
        ]
        text = message.before + "".join(parts) + message.after
        refused = not message.accepts(text)
        answers.append(
            [
                SimpleNamespace(
                    text=text, unmet=(), confidence=1.0, _is_untranslated=refused, _is_recalled=False, _unknown_words=()
                )
            ]
        )
    return answers


@pytest.fixture
def save_files(tmp_path):
    """Give a function that writes texts by their relative paths, and returns the folder."""

    def save(files):
        write_files(tmp_path, files)
        return tmp_path

    return save


@pytest.fixture(scope="session")
def fill_with():
    """Give `fill_with(folder, function=shout, **options)`, which is `giati.fill` with a function as the translator.

    Every language is drafted, however few strings it has. `fill_with.learnt` has the pairs that each would have learnt.
    All drafts are written, unless a `min_confidence` is given.
    """

    def fill(folder, function=shout, **options):
        def make(factory, own_pairs, **_):
            fill.learnt[factory.language] = own_pairs
            return SimpleNamespace(
                run=lambda texts: fake_translations(texts, function),
                is_sure=lambda *_, is_shown: True,
                trial_chrf=50,
                expected_chrf=50,
                helper=None,
            )

        fill.learnt = {}
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(training.DrafterFactory, "make", make)
            return giati.fill(folder, **{"min_confidence": 0} | options)

    return fill
