"""A damaged model is named as such, and a failed save spares the old one."""

import json
import os
import random
import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xxhash
from small_models import random_model

import giati
from giati import modelfile
from giati.settings import RescoringSettings, Settings

PREAMBLE_BYTES = 32
HEADER_LENGTH_OFFSET = 12  # after the magic and the version


@pytest.fixture(scope="module", params=["phrase", "full"])
def data(request, tmp_path_factory):
    """The bytes of a small model's file."""
    path = tmp_path_factory.mktemp("model") / "model"
    random_model(0, 5, recipe=request.param).save(path)
    return path.read_bytes()


def load(tmp_path, data):
    """Write bytes to a new file, and load that as a model."""
    (tmp_path / "model").unlink(missing_ok=True)
    (tmp_path / "model").write_bytes(data)
    return giati.load(tmp_path / "model")


def test_arrays_and_settings_come_back(tmp_path):
    arrays = {"a": np.arange(6, dtype=">i4").reshape(2, 3).T, "b/c": np.zeros((0, 4)), "d": np.array([True])}
    contents = modelfile.Contents(Settings(decoder="é\u2028", rescoring=RescoringSettings(chain=["mbr"])), arrays)
    modelfile.write(contents, tmp_path / "file")
    back = modelfile.read(tmp_path / "file")
    assert back.settings == contents.settings
    assert contents.file_size() == (tmp_path / "file").stat().st_size
    assert back.arrays.keys() == arrays.keys()
    assert all(np.array_equal(back.arrays[k], arrays[k]) for k in arrays)


def test_a_loaded_model_saves_the_same_bytes_over_its_own_file(tmp_path, data):
    model = load(tmp_path, data)
    before = model.translate("a b c").text
    model.save(tmp_path / "model")
    assert (tmp_path / "model").read_bytes() == data
    assert model.translate("a b c").text == before


def test_inspect_accounts_for_every_byte(tmp_path, data, command):
    load(tmp_path, data)
    _, output, _ = command("inspect", tmp_path / "model")
    _, size_table = output.split("\nbytes:\n")
    rows = [line.split() for line in size_table.splitlines()]
    sizes = {name: int(size.replace(",", "")) for name, size, _ in rows}
    assert sizes.pop("total:") == len(data)
    assert sum(sizes.values()) == len(data)
    assert {"table:", "streams:"} < set(sizes)


def test_part_of_a_model_is_incomplete(tmp_path, data):
    for length in (0, 3, 8, 31, 32, 100, len(data) // 2, len(data) - 1):
        with pytest.raises(giati.ModelError, match="incomplete"):
            load(tmp_path, data[:length])


def test_any_flipped_bit_is_noticed(tmp_path, data):
    draw = random.Random(0)
    for place in [*range(40), *draw.sample(range(len(data)), 60), len(data) - 1]:
        damaged = bytearray(data)
        damaged[place] ^= 1 << draw.randrange(8)
        with pytest.raises(giati.ModelError, match="damaged"):
            load(tmp_path, damaged)
    with pytest.raises(giati.ModelError, match="damaged"):
        load(tmp_path, data + b"\n")


def test_a_newer_version_another_kind_of_file_and_a_missing_one_are_each_named(tmp_path, data):
    with pytest.raises(giati.ModelError, match=f"version 99, and this giati reads version {modelfile.VERSION}"):
        load(tmp_path, data[:8] + struct.pack("<I", 99) + data[12:])
    with pytest.raises(giati.ModelError, match="not a giati model"):
        load(tmp_path, b"hello\n")
    for path in (tmp_path, tmp_path / "missing"):
        with pytest.raises(giati.ModelError, match="cannot read"):
            giati.load(path)


def slots(value):
    """Yield each (container, key) in JSON data, at any depth."""
    if not isinstance(value, dict | list):
        return
    keys = list(value) if isinstance(value, dict) else range(len(value))
    for key in keys:
        yield value, key
        yield from slots(value[key])


def with_header(data, header):
    """Return a model's bytes with another header, and with the lengths and the checksum that go with it."""
    text = json.dumps(header).encode()
    text += b" " * (-(PREAMBLE_BYTES + len(text)) % 64)
    rest = text + data[header_end(data) :]
    lengths_and_checksum = struct.pack("<IQQ", len(text), PREAMBLE_BYTES + len(rest), xxhash.xxh3_64_intdigest(rest))
    return data[:HEADER_LENGTH_OFFSET] + lengths_and_checksum + rest


def header_end(data):
    return PREAMBLE_BYTES + struct.unpack_from("<I", data, HEADER_LENGTH_OFFSET)[0]


def test_a_wrong_header_under_a_right_checksum_loads_or_gives_our_error(tmp_path, data):
    draw = random.Random(0)
    refused = 0
    for _ in range(400):
        header = json.loads(data[PREAMBLE_BYTES : header_end(data)])
        container, key = draw.choice(list(slots(header)))
        container[key] = draw.choice([None, -1, 0, 1, 2**70, 10**400, 0.5, "", "O", "<i8", [], [[]], {}, {"a": 1}])
        if draw.random() < 0.2:
            del container[key]
        try:
            load(tmp_path, with_header(data, header))
        except giati.ModelError:
            refused += 1
    assert refused > 50


@pytest.mark.skipif(os.name != "posix", reason="needs signals and file size limits")
@pytest.mark.parametrize(
    ("accident", "sign"),
    [
        ("os.fsync = lambda _: os.kill(os.getpid(), 9)", "-9"),
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))", "cannot be written"),
    ],
    ids=["killed", "no room"],
)
def test_an_accident_during_a_save_spares_the_old_model(tmp_path, accident, sign):
    (tmp_path / "model").write_bytes(b"old")
    script = f"""
import os, resource, sys, numpy
from giati import modelfile
{accident}
modelfile.write(modelfile.Contents(arrays=dict(a=numpy.zeros(10_000))), sys.argv[1])
"""
    root = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, "-c", script, tmp_path / "model"], cwd=root, capture_output=True, text=True)
    assert sign in f"{done.returncode} {done.stderr}"
    assert (tmp_path / "model").read_bytes() == b"old"
