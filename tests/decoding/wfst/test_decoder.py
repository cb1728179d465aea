"""The decoder of the `wfst` recipe, against a list of every derivation in the model of Kumar and Byrne."""

import itertools
import math
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import giati
from giati.decoding.requests import Offer, Request, Search
from giati.lattice import Edge, Lattice, chain, paths
from giati.phrase_table import ORIENTATION_UNIT, PhraseTable
from giati.streams import get_streams

pytest.importorskip("pynini")

EXACT = Search(effort="exact")
# The word "?" is unknown.
SENTENCES = st.lists(st.sampled_from("abcd?"), max_size=4)


class Template(NamedTuple):
    """A translation of a source phrase, with its score in the table and its probabilities of being swapped."""

    target: tuple[str, ...]
    score: float
    overtaken: float
    overtaking: float


class Permutation(NamedTuple):
    """An order of a sentence's phrases, with those that are overtaken, those that overtake, and the summed jumps."""

    order: tuple[int, ...]
    overtaken: set[int]
    overtaking: set[int]
    jumps: int


def templates_of(model):
    """Return the templates of each source phrase."""
    contents = model._contents
    source, target = model._translator.vocabularies
    table = contents.get("table", PhraseTable)
    entries = np.arange(table.target.rows)
    values = table.values_of(entries)
    swap_probabilities = np.minimum(np.exp(-ORIENTATION_UNIT * table.turns_of(entries)[:, [1, 5]].astype(int)), 0.95)
    templates = {("?",): [Template(("?",), model.weights["unknown"], 0.09, 0.09)]}
    for entry, phrase in enumerate(table.sources().lists()):
        columns = zip(contents.settings.columns, values[entry], strict=False)
        score = sum(model.weights[name] * float(value) for name, value in columns)
        template = Template(tuple(target.spell(table.target.row(entry))), score, *swap_probabilities[entry])
        templates.setdefault(tuple(source.spell(phrase)), []).append(template)
    return templates


def segmentations(length):
    """Yield each way to cut a sentence into phrases, as a list of (start, end)."""
    for is_cut in itertools.product([False, True], repeat=max(length - 1, 0)):
        cuts = itertools.compress(itertools.count(1), is_cut)
        yield list(itertools.pairwise(sorted({0, length, *cuts})))


def permutations(spans, inserted, reordering, limit, walls):
    """Yield each allowed order of the spans. Those whose numbers are in `inserted` have no translation."""
    starts = [start for start, _ in spans]
    ends = [end for _, end in spans]
    for order in itertools.permutations(range(len(spans))):
        overtaken = {k for place, k in enumerate(order) if k < max(order[:place], default=0)}
        # For each phrase that overtakes, the first word that is not yet translated when it is.
        gaps = {}
        for place, k in enumerate(order):
            if k not in overtaken and k != min(order[place:]):
                gaps[k] = starts[min(order[place:])]
        is_too_far = any(ends[k] - gap > limit for k, gap in gaps.items())
        crosses_wall = any(gap < wall < ends[k] for k, gap in gaps.items() for wall in walls)
        if is_too_far or crosses_wall or inserted & {*overtaken, *gaps}:
            continue
        if reordering == "monotone" and overtaken:
            continue
        if reordering == "mj1":
            if any(abs(k - place) > 1 for place, k in enumerate(order)):
                continue
            jumps = sum(ends[k] + ends[k + 1] - 2 * starts[k] for k in overtaken)
        else:
            previous_ends = [0, *(ends[k] for k in order)]
            jumps = sum(abs(starts[k] - end) for k, end in zip(order, previous_ends, strict=False))
        yield Permutation(order, overtaken, set(gaps), jumps)


def phrase_scores(weights, templates, permutation):
    """Return the score of a derivation, but for its language model."""
    score = -weights["distortion"] * permutation.jumps
    for k, template in enumerate(templates):
        score += template.score + weights["phrases"] + weights["words"] * len(template.target)
        if k in permutation.overtaken:
            score += weights["enter_swap"] * math.log(template.overtaken)
        elif k in permutation.overtaking:
            score += weights["leave_swap"] * math.log(template.overtaking)
        else:
            score += weights["enter_monotone"] * math.log(1 - template.overtaken)
    return score


def brute_force(model, words, reordering="mj1", limit=6, walls=()):
    """Return the best score of each translation, over every segmentation, choice of templates and permutation."""
    templates = templates_of(model)
    weights = model.weights
    language_model = get_streams(model._contents)["lm"].automaton
    _, vocabulary = model._translator.vocabularies
    best = {}
    for spans in segmentations(len(words)):
        for chosen in itertools.product(*(templates.get(tuple(words[start:end]), []) for start, end in spans)):
            inserted = {k for k, template in enumerate(chosen) if not template.target}
            for permutation in permutations(spans, inserted, reordering, limit, walls):
                target = [word for k in permutation.order for word in chosen[k].target]
                score = weights["lm"] * language_model.score(vocabulary.encode([target]))[0]
                score += phrase_scores(weights, chosen, permutation)
                text = " ".join(target)
                best[text] = max(score, best.get(text, -math.inf))
    return best


def decoded(model, source, search=EXACT, count=2000):
    """Return the decoder's n-best list, in the form of `brute_force`."""
    (hypotheses,) = model._translator.decoder.decode([source], search, count)
    return {" ".join(hypothesis.words): hypothesis.score for hypothesis in hypotheses}


def test_the_library_holds_the_papers_estimates(tiny_model, tiny_pairs):
    """Equation 16 for "a b" -> "y x", and the unigram distribution over source phrases."""
    word_counts = Counter()
    link_counts = Counter()
    for source, target, links in tiny_pairs:
        word_counts.update(source.split())
        for link in links.split():
            i, j = map(int, link.split("-"))
            link_counts[source.split()[i], target.split()[j]] += 1
    translations = tiny_model.nbest("a b", 50, search="exact")
    whole = next(translation for translation in translations if translation.text == "y x")
    expected = math.log(link_counts["a", "x"] / word_counts["a"] * link_counts["b", "y"] / word_counts["b"])
    assert whole.features["lexical_ahead"] == pytest.approx(expected, abs=1e-3)
    assert len(whole.segments) == 1
    # "a b" is extracted twice; "b" four times, once with the unlinked "v" out of its reach.
    single = tiny_model.translate("b").features["segmentation"]
    assert single - whole.features["segmentation"] == pytest.approx(math.log(4 / 2), abs=1e-2)


@settings(max_examples=40)
@given(
    words=SENTENCES,
    reordering=st.sampled_from(["monotone", "mj1", "distortion"]),
    limit=st.integers(2, 4),
    walls=st.sets(st.integers(1, 3), max_size=1),
)
def test_every_translation_and_score_equals_brute_force(tiny_model, words, reordering, limit, walls):
    expected = brute_force(tiny_model, words, reordering, limit, walls)
    ranked = sorted(expected.values(), reverse=True)
    search = Search(effort="exact", reordering=reordering, distortion_limit=limit)
    request = Request(chain(words), linear=True, walls=sorted(walls))
    assert decoded(tiny_model, request, search) == pytest.approx(expected, abs=1e-4)
    ((best_text, best_score),) = decoded(tiny_model, request, search, 1).items()
    assert best_score == pytest.approx(ranked[0], abs=1e-4)
    assert expected[best_text] == pytest.approx(ranked[0], abs=1e-4)
    assert list(decoded(tiny_model, request, search, 3).values()) == pytest.approx(ranked[:3], abs=1e-4)


@settings(max_examples=15)
@given(words=SENTENCES)
def test_the_graph_holds_the_same_translations(tiny_model, words):
    graph = tiny_model._translator.decoder.graph(words, EXACT)
    best_at = [{} for _ in range(graph.final + 1)]
    best_at[0][()] = 0.0
    for arc, (origin, destination) in enumerate(zip(graph.origins, graph.destinations, strict=True)):
        assert origin < destination
        assert graph.step(arc).target == graph.words[arc]
        for target, score in best_at[origin].items():
            longer = target + graph.words[arc]
            best_at[destination][longer] = max(best_at[destination].get(longer, -math.inf), score + graph.scores[arc])
    translations = {" ".join(target): score for target, score in best_at[-1].items()}
    assert translations == pytest.approx(brute_force(tiny_model, words), abs=1e-4)


def test_a_lattice_scores_as_its_best_paths(tiny_model):
    edges = [(0, 1, "a", -0.5), (0, 1, "d", -0.2), (0, 2, "c", -2.0), (1, 2, "b", 0.0), (2, 3, "c", -1), (2, 3, "?", 0)]
    lattice = Lattice(3, tuple(Edge(*edge) for edge in edges))
    expected = {}
    for path in paths(lattice):
        path_score = sum(edge.score for edge in path)
        for text, score in brute_force(tiny_model, [edge.word for edge in path], "monotone").items():
            expected[text] = max(expected.get(text, -math.inf), score + path_score)
    assert decoded(tiny_model, Request(lattice)) == pytest.approx(expected, abs=1e-4)


def test_only_an_offer_leads_across_a_place_with_no_edge(tiny_model):
    request = Request(Lattice(2, (Edge(0, 1, "a"),)), linear=True)
    assert decoded(tiny_model, request) == {}
    with_offer = request._replace(offers=[Offer(1, 2, ["new", "word"])])
    assert set(decoded(tiny_model, with_offer)) >= {"x new word", "new word x"}


def test_a_prefix_keeps_the_translations_that_begin_with_it(tiny_model):
    expected = {text: score for text, score in brute_force(tiny_model, list("abc")).items() if text.startswith("x w")}
    assert expected
    request = Request(chain("abc"), linear=True, prefix=["x", "w"])
    assert decoded(tiny_model, request) == pytest.approx(expected, abs=1e-4)


def test_a_prefix_that_cannot_be_written_gives_no_translation(tiny_model):
    assert decoded(tiny_model, Request(chain("abc"), linear=True, prefix=["never"]), Search()) == {}


def test_a_long_sentence_takes_room_in_proportion(sample_model, sample):
    words = " ".join(source for source, _ in sample["test"]).split()

    def state_count(length):
        _, lattice = sample_model._translator.decoder.compose(words[:length], Search())
        return lattice.num_states()

    states_for_100 = state_count(100)
    assert states_for_100 < 10_000
    assert state_count(1000) < 20 * states_for_100


def test_rounding_does_not_lose_the_best_path_of_a_long_sentence_with_no_beam(sample_model, sample):
    words = " ".join(source for source, _ in sample["test"]).split()
    assert sample_model.translate(" ".join(words[:100]), beam=0).text


def test_wide_permutations_are_refused(tiny_model):
    with pytest.raises(giati.InputError, match="at most 10 words"):
        tiny_model.translate("a b", distortion_limit=30)


def test_without_the_extra_the_error_says_what_to_install(tiny_model, tmp_path):
    tiny_model.save(tmp_path / "model")
    script = "import sys; sys.modules['pynini'] = None; from giati import cli; sys.exit(cli.run(sys.argv[1:]))"
    call = [sys.executable, "-c", script, "decode", tmp_path / "model"]
    done = subprocess.run(call, cwd=Path(giati.__file__).parent.parent, input="a\n", capture_output=True, text=True)
    assert done.returncode == 2
    assert "pip install '.[wfst]'" in done.stderr
    assert "Traceback" not in done.stderr
