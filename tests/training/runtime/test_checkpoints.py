"""A run that resumes from saved stages gives the usual model."""

import logging

import pytest

import giati
from giati.training import pipeline


def test_a_killed_run_resumes_after_its_last_stage(sample, plain_run, file_bytes, tmp_path, monkeypatch, caplog):
    def kill(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(pipeline, "build", kill)
        giati.train(sample["train"], tune=False, work_dir=tmp_path / "work")
    monkeypatch.setattr(pipeline, "link", kill)  # The second run must not align again.
    with caplog.at_level(logging.INFO, "giati"):
        assert file_bytes(giati.train(sample["train"], tune=False, work_dir=tmp_path / "work")) == plain_run
    assert "resuming after the stage 'aligned'" in caplog.text


def test_stale_and_damaged_stages_are_not_used(sample, file_bytes, tmp_path):
    work_dir = tmp_path / "work"

    def assert_unaffected_by_stages(pairs):
        fresh = file_bytes(giati.train(pairs, recipe="phrase", order=2))
        assert file_bytes(giati.train(pairs, recipe="phrase", order=2, work_dir=work_dir)) == fresh

    giati.train(sample["dev"], recipe="phrase", work_dir=work_dir)
    assert_unaffected_by_stages(sample["dev"])  # The stages are of another order.
    assert_unaffected_by_stages(sample["test"])  # They are of another corpus.
    for stage in work_dir.iterdir():
        stage.write_bytes(stage.read_bytes()[:100])
    assert_unaffected_by_stages(sample["test"])
