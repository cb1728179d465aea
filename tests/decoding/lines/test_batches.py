"""What is done for a whole batch of lines gives each the result that it gets alone."""

import pytest


def test_a_batch_gives_the_texts_notes_and_confidences_of_single_lines(full_model, sample):
    sources = [source for source, _ in sample["test"][:40] + sample["train"][:5]]
    sources += [f"{source[:-1]} no %s, zzz yyy. ¿Y {source.lower()}" for source in sources[:20]] + sources[:3] + [""]
    together = list(full_model.translate_all(sources))
    alone = list(map(full_model.translate, sources))
    assert any("a later translation" in message for translation in alone for message in translation.unmet)
    assert [(one.text, one.unmet) for one in together] == [(one.text, one.unmet) for one in alone]
    assert [one.confidence for one in together] == pytest.approx([one.confidence for one in alone])


def test_a_line_whose_words_are_all_dropped_has_a_confidence(full_model):
    assert full_model.translate("  Xyzq wqk ", unknown="drop").confidence == 0
