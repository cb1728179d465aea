"""The translation memory of the `cascade` recipe, and its matches with errors."""

import random

import numpy as np
import pytest
from category_samples import train_with_patterns

import giati
from giati.decoding.categories.inputs import PatternInputs
from giati.decoding.categories.memory import near_matches

pytestmark = pytest.mark.kernels


def weighted_edit_distance(words, entry, costs):
    """Return the edit distance where a word has its own cost, and a substitution that of the dearer word."""
    row = np.append(0, np.cumsum(costs[entry]))
    for word in words:
        above = row
        row = above + costs[word]
        for j, entry_word in enumerate(entry):
            substitution = 0 if word == entry_word else max(costs[word], costs[entry_word])
            row[j + 1] = min(row[j + 1], row[j] + costs[entry_word], above[j] + substitution)
    return row[-1]


def test_near_matches_have_their_weighted_edit_distance():
    threshold = 0.3
    generator = random.Random(0)
    stored = [generator.choices("abcdefghijklmnopqrst", k=9) for _ in range(300)]
    pairs = [(" ".join(words), f"t{number}") for number, words in enumerate(stored)]
    decoder = giati.train(pairs, recipe="cascade", tune=False)._translator.decoder
    index = decoder._memory_index
    entries = decoder._patterns.source

    originals = stored[:40]
    inputs = [[*words[:2], *words[3:5], "a", *words[5:]] for words in originals]  # One deletion and one insertion.
    matches = decoder._matcher.match(PatternInputs.of(inputs, decoder.source), max_translations=1)
    near_by_input = near_matches(index, entries, matches.chart, matches.inputs.nodes, threshold)
    for original, words, near_list in zip(originals, inputs, near_by_input, strict=True):
        if words != original:
            assert original in [decoder.source.spell(entries.row(near.pattern)) for near in near_list]
        for near in near_list:
            distance = weighted_edit_distance(
                matches.items["symbol"][near.items], entries.row(near.pattern), index.costs
            )
            assert near.errors == pytest.approx(distance, abs=1e-4)
            assert near.errors <= threshold * len(near.items) + 1e-6


PAIRS = [("la sala uno queda al fondo", "room one is at the back")]
PATTERNS = "N # uno # one\nN # dos # two\n@skip # pues # # 0.1"
WITH_FILLER = "la sala dos pues queda al fondo"


def test_a_filler_is_skipped_at_the_cost_that_the_user_gave(tmp_path):
    model = train_with_patterns(tmp_path, PAIRS, PATTERNS)
    translation = model.translate(WITH_FILLER)
    assert translation.text == "room two is at the back"
    assert translation.features["errors"] == pytest.approx(0.1)
    assert "0.10 errors from: la sala N queda al fondo" in str(model.explain(WITH_FILLER))


def test_a_filler_is_not_skipped_beyond_the_threshold(tmp_path):
    model = train_with_patterns(tmp_path, PAIRS, PATTERNS, error_threshold=0.01)
    assert "pues" in model.translate(WITH_FILLER).text


def test_cascade_needs_no_patterns():
    model = giati.train([("hola", "hello")], recipe="cascade")
    assert model.translate("hola hola x").text == "hello hello x"


def test_cascade_remembers_its_pairs(sample):
    sources, targets = zip(*sample["train"][:300], strict=True)
    model = giati.train(sample["train"][:300], recipe="cascade", threads=1)
    assert [translation.text for translation in model.translate_all(sources)] == list(targets)
    assert model.translate("").text == ""
