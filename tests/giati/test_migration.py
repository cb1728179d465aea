"""Models of format version 1 keep every value, and can do all that new ones can."""

import logging
from pathlib import Path

import numpy as np
import pytest

import giati
from giati import migration, modelfile
from giati.phrase_table import PhraseTable
from giati.streams import get_streams
from giati.transducer import transducer_of

V1 = Path(__file__).parents[1] / "models" / "v1"
each_model = pytest.mark.parametrize("path", sorted(V1.glob("*.giati")), ids=lambda path: path.stem)


def used_rows(hash_table):
    """Return the sorted rows of a hash table of version 1, without the free ones."""
    return sorted(row for row in hash_table.tolist() if row[0] >= 0)


@each_model
def test_every_value_is_kept(path):
    old = modelfile.read(path).arrays
    new = migration.read(path)
    bounds = old["streams/bounds"]
    for (automaton, *_), start, end in zip(get_streams(new).values(), bounds[:-1], bounds[1:], strict=True):
        assert automaton.arc_list()[len(automaton.root) :].tolist() == used_rows(old["streams/arcs"][start[1] : end[1]])
        assert np.array_equal(automaton.backoffs(), old["streams/states"][start[2] : end[2], :2])
    table = new.get("table", PhraseTable)
    entries = np.arange(len(old["table/values"]))
    rows = table.rows_of(entries)
    (shorter, word, longer, _) = np.array(used_rows(old["table/trie"])).T
    assert np.array_equal(table.values_of(entries), old["table/values"] * old["table/scales"])
    assert np.array_equal(table.longer(shorter, word), longer)
    assert np.array_equal(table.entries_of(longer)[0], old["table/first"][longer])
    assert (rows.turns.tolist() if table.has_turns else []) == old["table/turns"].tolist()
    for name in ("target", "symbols", "choices"):
        assert np.array_equal(getattr(rows, name).values, old[f"table/{name}/values"])
    if "index/arcs" in old:
        assert np.array_equal(transducer_of(new).index.arc_list()[:, 1:], old["index/arcs"])


@each_model
def test_an_old_model_is_pruned_and_saved_as_the_current_version(path, tmp_path):
    if path.stem == "wfst":
        pytest.importorskip("pynini")
    model = giati.load(path)
    size = model.info()["bytes"]["total"]
    assert size < path.stat().st_size
    model.prune(size - 100).save(tmp_path / "m")
    assert (tmp_path / "m").stat().st_size <= size - 100
    assert modelfile.read(tmp_path / "m").version == modelfile.VERSION
    assert giati.load(tmp_path / "m").translate("cat" if path.stem == "g2p" else "Ana no encontró la llave.").text


@pytest.mark.parametrize("name", ["phrase", "full"])
def test_an_old_model_is_tuned(name, sample):
    model = giati.load(V1 / f"{name}.giati").with_weights({"words": -4})
    tuned = model.tune(sample["dev"][:60], metric="chrf", threads=1)
    assert tuned.info()["tuning"]["pairs"] == 60
    assert tuned.translate("Ana no encontró la llave.").text
    if name != "phrase":  # Its twenty pairs leave nothing to choose.
        assert tuned.weights != model.weights


@pytest.mark.parametrize(("name", "format"), [("phrase", "openfst"), ("g2p", "openfst"), ("full", "arpa")])
def test_an_old_model_is_exported(name, format, tmp_path):
    files = giati.load(V1 / f"{name}.giati").export(format, tmp_path)
    assert files
    assert all((tmp_path / file).stat().st_size for file in files)


def test_a_missing_part_is_damage(tmp_path):
    contents = modelfile.read(V1 / "full.giati")
    del contents.arrays["table/first"]
    modelfile.write(contents, tmp_path / "m")
    with pytest.raises(giati.ModelError, match="damaged"):
        giati.load(tmp_path / "m")


def test_a_large_old_model_says_how_to_save_it_whole(monkeypatch, caplog, command, tmp_path):
    monkeypatch.setattr(migration, "_SLOW_BYTES", 1000)
    monkeypatch.setattr(logging.getLogger("giati"), "propagate", True)
    with caplog.at_level(logging.INFO, "giati"):
        model = giati.load(V1 / "kept-counts.giati")
    advice = caplog.messages[-1].split("`")[1].split()[1:]
    files = {"MODEL": V1 / "kept-counts.giati", "NEW": tmp_path / "m"}
    assert command(*(files.get(word, word) for word in advice))[0] == 0
    assert giati.load(tmp_path / "m").info() == model.info()
