"""A large model's checksum is computed once, and again only if its file changes."""

import os

import pytest

import giati
from giati.system import checksum_cache


def test_a_large_model_is_checked_again_when_it_changes(phrase_model, tmp_path, monkeypatch):
    monkeypatch.setattr(checksum_cache, "LARGE_BYTES", 1000)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    path = tmp_path / "saved.giati"
    phrase_model.save(path)
    data = bytearray(path.read_bytes())
    with monkeypatch.context() as patch:
        patch.delattr("xxhash.xxh3_64_intdigest")  # Loading would fail if it computed the checksum.
        assert giati.load(path).weights == phrase_model.weights

    # Flip a bit, and put back the time of modification. Only the time of the last change of status then differs.
    before = path.stat()
    data[len(data) // 2] ^= 1
    while path.stat().st_ctime_ns == before.st_ctime_ns:
        path.write_bytes(data)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    with pytest.raises(giati.ModelError, match="damaged"):
        giati.load(path)
