"""A sentence that training saw is answered from memory, and is searched only if more than its text is asked for."""

from unittest import mock

import pytest

from giati.decoding.stack import readout

pytestmark = pytest.mark.kernels


def test_a_recalled_sentence_is_searched_only_when_more_than_its_text_is_asked_for(full_model, sample, monkeypatch):
    source, target = sample["train"][0]
    searched = full_model.nbest(source, 2)[0]
    kernel = mock.Mock(side_effect=readout.decode)
    monkeypatch.setattr(readout, "decode", kernel)

    recalled = full_model.translate(source)
    assert recalled.text == target
    assert recalled.unmet == ()
    assert not kernel.called

    assert recalled.score == searched.score
    assert recalled.segments == searched.segments
    assert recalled.confidence == searched.confidence
    assert kernel.called
