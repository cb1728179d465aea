"""The builder of the `g2p` (grapheme to phoneme) recipe, which learns to pronounce or transliterate words.

Its corpus is a lexicon. Each word is cut into *symbols*, which read one letter and write its phones. A plain
transducer, which is an n-gram automaton over those symbols, proposes pronunciations. That is the *first pass*, and its
score is the feature "joint". Small networks then rescore them: some read a word forwards, some backwards.

Targets that are spellings, and not phones, are also judged as whole words (`g2p_spelling.py`). The worth of that
differs from list to list, so the weights are then fitted on held-out words (`g2p_weights.py`).
"""

import functools
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import Ragged, offsets_of
from ...automaton import BackoffAutomaton
from ...decoding.networks.letters import alphabet_of, reverse_rows
from ...decoding.recipes.g2p import EFFORTS, FIRST_PASS, LetterSymbols
from ...decoding.recipes.g2p_neural import NEURAL
from ...decoding.recipes.g2p_spelling import SYMBOL_NGRAMS, SymbolViews
from ...errors import InputError, check_choice
from ...modelfile import Contents
from ...transducer import FIRST_SYMBOL, Symbols, index_on_demand
from ...vocabulary import Vocabulary
from ..bitext import Bitext
from ..inference.word_classes import induce_classes
from ..job import TrainingJob
from ..labelling.alphabet import complete_alphabet, distinct_symbols, merge_alphabets
from ..networks.letters import LetterPlan, train_network
from .g2p_origins import origin_models
from .g2p_spelling import word_model, words_of_text
from .g2p_weights import fit_weights, hold_out_words
from .plain import Inferred, label, unindexed_model

# The weights of the transducer and of the networks, chosen on the dev sets of six lexicons. Together they add up to
# 1, which keeps the probabilities of the answers calibrated.
_JOINT_WEIGHT = 0.5
_NETWORK_WEIGHTS = {"network": 0.25, "network_reverse": 0.25}
# The weights for targets that are spellings, and those that `--lm-text` adds. Fitting starts from them, and a small
# lexicon keeps them. They were chosen on the dev sets of a list of names and of two lists of old spellings.
_SPELLING_WEIGHTS = {
    "joint": 0.2,
    "joint_reverse": 0.15,
    "network": 0.18,
    "network_reverse": 0.18,
    "words": 0.15,
    "target_lm": 0.2,
    "target_reverse": 0.2,
    "target_trigram": -0.2,
    "target_word": 0.5,
    "target_count": 0.3,
    "pieces": -0.05,
    "edits": 0.1,
    "origins": 0.2,
    "deletions": -0.3,
    "changes": 0.1,
    "unchanged": 0.5,
}
_TEXT_WEIGHTS = {"text_lm": 0.15, "text_reverse": 0.15, "text_trigram": -0.2, "text_word": 1.5, "text_count": 0.2}
# A text that has this share of the lexicon's targets may have been made from them.
_MOST_TARGETS = 0.98
# What `--without` can leave out. "spelling" is all the features that only spellings have.
OPTIONAL_FEATURES = (*_NETWORK_WEIGHTS, "spelling")
# The number of classes of letters, which the networks read beside the letters themselves.
_LETTER_CLASSES = 6
# Spellings are less regular than pronunciations. Unless the list is large, they get wider layers and more networks.
_SPELLING_WIDTHS = (192, 96)
_SPELLING_NETWORKS = 3
# A network sees each letter of the lexicon this many times, within the bounds on examples below.
_EPOCHS = 15
# It sees at least this many letters in all.
_MIN_EXAMPLES = 10_000
# It sees at most this many, but always the whole lexicon twice.
_MAX_EXAMPLES = 3_000_000
# A lexicon of up to this many letters gets the full dropout, and a larger one gets less.
_FEW_LETTERS = 30_000
# The transducer of a lexicon with more letters than this has its costs rounded, to make the file smaller.
_MANY_LETTERS = 200_000
# The step that they are rounded to, in natural logs.
_COST_STEP = 2.0**-10


def build(job: TrainingJob, bitext: Bitext) -> Contents:
    """Estimate a model, and fit its weights if it has more features than those of a pronunciation."""
    for name in job.recipe.without:
        check_choice("feature", name, OPTIONAL_FEATURES)
    has_more_features = _judges_spellings(job) or job.text_words is not None or bool(job.recipe.features)
    # A trial model learns from most of the words, and the weights are fitted on its candidates for the others.
    parts = hold_out_words(bitext, job.recipe.seed) if has_more_features and job.recipe.tune else None
    fitted = {}
    if parts:
        training_rows, held_out_rows = parts
        trial = _estimate(job, training_rows, is_trial=True)
        if _text_has_the_targets(job, bitext):  # The held-out words would make the text seem to know every word.
            weights = trial.settings.weights
            trial = trial.but(weights={name: weights[name] for name in weights if name not in _TEXT_WEIGHTS})
        fitted = fit_weights(job, trial, held_out_rows)
    contents = _estimate(job, bitext, is_trial=False)
    return contents.but(weights=contents.settings.weights | fitted)


def _judges_spellings(job: TrainingJob) -> bool:
    return job.tokenizers[1].mode != "none" and "spelling" not in job.recipe.without


def _text_has_the_targets(job: TrainingJob, bitext: Bitext) -> bool:
    """Tell whether `--lm-text` has nearly all the different targets that are single words."""
    if job.text_words is None:
        return False
    _, targets = job.as_words(bitext)
    texts = {job.tokenizers[1].join(target) for target in targets}
    words = [job.tokenizers[1].split(word) for word in set(words_of_text(job, texts))]
    counts = job.text_words.counts_of(Vocabulary.from_array(job.text_words.letters).encode(words))
    return int(np.count_nonzero(counts)) >= _MOST_TARGETS * len(words)


def _estimate(job: TrainingJob, bitext: Bitext, *, is_trial: bool) -> Contents:
    """Estimate the transducer and train the networks, and store them with the lexicon itself for looking words up.

    A model that `is_trial` only serves to fit the weights, and saves time with one network in each direction.
    """
    rows = _with_fewer_repeats(bitext)
    _, symbols, strings = label(job, rows)
    # The search may use every symbol. The ids below `FIRST_SYMBOL` are reserved, and are no symbols.
    usable = np.arange(FIRST_SYMBOL, symbols.source.rows)
    by_letter = None
    if (symbols.source.lengths > 1).any():
        counts = np.bincount(strings.values, minlength=symbols.source.rows)
        symbols, usable = complete_alphabet(symbols, counts, rows, job.vocabulary_sizes[0])
        by_letter = _cut_into_letters(symbols)
    letter_symbols = by_letter.symbols if by_letter else symbols
    letter_strings = by_letter.cut(strings) if by_letter else strings

    letter_classes = induce_classes(rows.source, job.vocabulary_sizes[0], _LETTER_CLASSES)
    trainers = _network_trainers(job, letter_symbols, letter_strings, letter_classes)
    if is_trial:
        trainers = {(feature, number): train for (feature, number), train in trainers.items() if number == 0}
    infer_automaton = functools.partial(_infer, job, strings, symbols, job.recipe.order)
    *networks, automaton = job.workers.run_side_by_side([*trainers.values(), infer_automaton])

    contents = unindexed_model(job, Inferred(symbols, usable, automaton))
    index_on_demand(contents)
    for (feature, number), network in zip(trainers, networks, strict=True):
        contents.put(f"{feature}/{number}", network)
    contents.put("classes", letter_classes)
    contents.put("lexicon", Symbols(bitext.source, bitext.target).narrowed())
    if by_letter:
        contents.put("by_letter", by_letter)
    if job.text_words is not None:
        contents.put("text", job.text_words)
    if _judges_spellings(job):
        _put_spelling_models(contents, job, bitext, letter_strings, letter_symbols)
    rescoring_weights = _rescoring_weights(job)
    rescored_candidates, _ = EFFORTS["default"]
    return contents.but(
        decoder="g2p",
        # "normaliser" turns the scores of a word's candidates into log probabilities that are conditional on it.
        weights=FIRST_PASS | rescoring_weights | {"normaliser": 1.0},
        fixed_weights=[name for name in (*FIRST_PASS, "normaliser") if name not in rescoring_weights],
        # The candidates do not depend on the weights, so one round of tuning is enough.
        tuning_limits={"rounds": 1, "nbest": rescored_candidates},
        recalls_words=True,
        networks=dict(Counter(feature for feature, _ in trainers)),
    )


def _put_spelling_models(
    contents: Contents, job: TrainingJob, bitext: Bitext, strings: Ragged, symbols: Symbols
) -> None:
    """Add the models that judge a candidate as a whole word. Each of the `symbols` of `strings` reads one letter."""
    _, targets = job.as_words(bitext)
    contents.put("target", word_model(job, Counter(map(tuple, targets))))
    for name, view in SymbolViews(symbols, *job.vocabularies).for_ngrams(strings).items():
        contents.put(f"spelling/{name}", _infer(job, view, symbols, SYMBOL_NGRAMS[name]))
    for name, model in origin_models(strings, symbols, job.recipe.seed).items():
        contents.put(f"origins/{name}", model)


def _with_fewer_repeats(bitext: Bitext) -> Bitext:
    """Keep only the 1st, 2nd, 4th, 8th and so on of equal rows.

    In a list of running words a few are very common. New words are more like the rare ones.
    """
    entries, _ = factorize(Symbols(bitext.source, bitext.target).keys())
    seen = Counter[int]()
    kept_rows = []
    for row, entry in enumerate(entries.tolist()):
        seen[entry] += 1
        if seen[entry].bit_count() == 1:  # a power of 2
            kept_rows.append(row)
    return bitext.take(np.array(kept_rows))


def _cut_into_letters(symbols: Symbols) -> LetterSymbols:
    """Cut symbols into ones of one letter, as the networks need. The first letter writes the whole target."""
    letter_counts = symbols.source.lengths[FIRST_SYMBOL:]
    phone_counts = np.zeros(len(symbols.source.values), np.int64)
    phone_counts[symbols.source.offsets[FIRST_SYMBOL:-1]] = symbols.target.lengths[FIRST_SYMBOL:]
    pieces = Symbols(Ragged.singles(symbols.source.values), Ragged(symbols.target.values, offsets_of(phone_counts)))
    alphabet, ids = merge_alphabets([distinct_symbols(pieces)])
    reserved = Ragged.singles(np.arange(FIRST_SYMBOL))
    return LetterSymbols(alphabet, Ragged.join([reserved, Ragged(ids, offsets_of(letter_counts))]))


def _infer(job: TrainingJob, strings: Ragged, symbols: Symbols, order: int) -> BackoffAutomaton:
    automaton = job.infer(strings, symbols.source.rows, order)
    return automaton.rounded(_COST_STEP) if len(strings.values) > _MANY_LETTERS else automaton


def plan_for(letters: int) -> tuple[LetterPlan, int]:
    """Return how to train the networks for a lexicon of so many letters, and how many to average in each direction.

    A small lexicon is soon learnt by heart, so it gets more dropout and a second network. A large one gets one wider
    network.
    """
    examples = max(min(_EPOCHS * letters, _MAX_EXAMPLES), 2 * letters, _MIN_EXAMPLES)
    has_time_for_two = 2 * examples <= _MAX_EXAMPLES
    network_count = 2 if has_time_for_two else 1
    first_width = 128 if has_time_for_two else 192
    second_width = 64
    learning_rate = 0.005
    # This is 1 up to `_FEW_LETTERS`, and falls towards 0 as the lexicon grows.
    scarcity = min(_FEW_LETTERS / letters, 1) ** 0.6
    feature_dropout = 0.25 * scarcity
    unit_dropout = 0.3 * scarcity
    return LetterPlan(first_width, second_width, examples, learning_rate, feature_dropout, unit_dropout), network_count


def _network_trainers(
    job: TrainingJob, symbols: Symbols, strings: Ragged, letter_classes: np.ndarray
) -> dict[tuple[str, int], Callable[[], Any]]:
    """Return a function that trains each network, by the name of its feature and its number among that feature's."""
    plan, network_count = plan_for(len(strings.values))
    if _judges_spellings(job) and network_count > 1:
        plan = plan._replace(first=_SPELLING_WIDTHS[0], second=_SPELLING_WIDTHS[1])
        network_count = _SPELLING_NETWORKS
    trainers: dict[tuple[str, int], Callable[[], Any]] = {}
    for direction, feature in enumerate(_NETWORK_WEIGHTS):
        if feature in job.recipe.without:
            continue
        reverse = feature == "network_reverse"
        alphabet = alphabet_of(symbols, letter_classes, job.vocabulary_sizes[1], reverse=reverse)
        text = reverse_rows(strings) if reverse else strings
        for number in range(network_count):
            seed = job.recipe.seed + direction * network_count + number
            trainers[feature, number] = functools.partial(train_network, text, alphabet, plan, seed)
    return trainers


def _rescoring_weights(job: TrainingJob) -> dict[str, float]:
    """Return the starting weights of the features that rank the candidates."""
    without = job.recipe.without
    if _judges_spellings(job):
        weights = {name: weight for name, weight in _SPELLING_WEIGHTS.items() if name not in without}
    else:
        networks = {name: weight for name, weight in _NETWORK_WEIGHTS.items() if name not in without}
        # Those in use are scaled to the sum that all of them have.
        scale = (_JOINT_WEIGHT + sum(_NETWORK_WEIGHTS.values())) / (_JOINT_WEIGHT + sum(networks.values()))
        weights = {name: round(scale * weight, 4) for name, weight in ({"joint": _JOINT_WEIGHT} | networks).items()}
    if job.text_words is not None:
        weights |= _TEXT_WEIGHTS
    for name in job.recipe.features:
        if name in (*_SPELLING_WEIGHTS, *_TEXT_WEIGHTS, *NEURAL, "normaliser"):
            raise InputError(f"The feature name {name!r} is taken. Choose another.")
        weights[name] = 0.0
    return weights
