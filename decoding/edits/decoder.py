"""The `Decoder` of a model with tags, which inflects a word or gives its pronunciation in a dialect.

Networks that read the word forwards search for strings of edits. Each candidate is then scored by all the features:

    network          its log probability by those networks
    network_reverse  the same by networks that read the word from its end
    tags             the log probability of the tags, given the edits
    text_word        1 if the words of `--lm-text` include it
    input            the score of the word in an input lattice
    normaliser       what makes the scores of a word's candidates log probabilities
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...text.tags import is_tag_token, tag_of
from ...vocabulary import Vocabulary
from ..recipes.g2p_lexicon import NORMALISER, Lexicon, looked_up, most_probable, recalled
from ..recipes.g2p_parts import BoundParts
from ..recipes.g2p_spelling import WordModel
from ..requests import Search, Source, words_by_place
from ..results import Graph, Hypothesis, Step, distinct_hypotheses, graph_of_hypotheses
from .alphabet import EditAlphabet, TaggedWord, mirrored_edits, stretches
from .network import EditNetwork, string_logprobs
from .search import EditLimits, EditPath, search_edits
from .tag_guesser import TagGuesser


class _Effort(NamedTuple):
    """How many candidates are scored, and how far behind the best the search may look, in natural logs."""

    width: int
    beam: float


# There is no end to the strings of edits, so even "exact" has limits.
_EFFORTS = {"fast": _Effort(3, 4.0), "default": _Effort(8, 7.0), "wide": _Effort(32, 10.0), "exact": _Effort(200, 14.0)}
# The beam for a list that is longer than the effort's width.
_BEAM_FOR_LISTS = 14.0
# Words are searched, and candidates scored, in batches of about this many strings.
_STRINGS_PER_BATCH = 512
# The most letters and tags of an input.
_MAX_TOKENS = 1000


class _Candidate(NamedTuple):
    """A string of edits for the word in a `row` of the batch."""

    row: int
    path: EditPath


class EditDecoder:
    """Rewrites words, each given as its letters followed by its tags."""

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        settings = contents.settings
        self.names = list(settings.weights)
        self.weights = np.array(list(settings.weights.values()), float)
        self._alphabet = EditAlphabet(source, target)
        self._networks = {
            name: [contents.get(f"{name}/{number}", EditNetwork).as_type(np.float32) for number in range(count)]
            for name, count in settings.networks.items()
        }
        self._tag_guesser = contents.get("tag_guesser", TagGuesser) if "tags" in self.names else None
        self._text_words = contents.get("text", WordModel) if "text_word" in self.names else None
        self._lexicon = Lexicon(contents, source, target)
        self._bound_parts = BoundParts(self._lexicon.entries.target, target)
        self._max_inserts = 2 * int(self._lexicon.entries.target.lengths.max())
        self._needs_tags = _all_have_tags(self._lexicon.entries.source, source)

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        """Return up to `nbest` targets of each word, the most probable first, or none if the search cannot take it."""
        inputs = list(map(words_by_place, sources))
        lists = self._candidates(inputs, self._limits(search, nbest))
        known_forms = self._lexicon.forms_of(inputs)
        answers = []
        for source, tokens, hypotheses, forms in zip(sources, inputs, lists, known_forms, strict=True):
            if forms and search.lookup:
                hypotheses = looked_up(tokens, forms, self.weights)
            elif forms and search.recall:
                hypotheses = recalled(tokens, forms, hypotheses, self.weights)
            prefix = [] if isinstance(source, list) else list(source.prefix)
            hypotheses = [hypothesis for hypothesis in hypotheses if hypothesis.words[: len(prefix)] == prefix]
            if search.mass is not None:
                hypotheses = most_probable(hypotheses, search.mass)
            answers.append(hypotheses[:nbest])
        return answers

    def graph(self, source: Source, search: Search) -> Graph:
        """Return a path for each candidate. They share no state, since the networks remember all their edits."""
        (hypotheses,) = self.decode([source], search, _EFFORTS[search.effort].width)
        return graph_of_hypotheses(hypotheses, len(self.names))

    def _limits(self, search: Search, nbest: int) -> EditLimits:
        effort = _EFFORTS[search.effort]
        width = min(search.width or effort.width, _EFFORTS["exact"].width)
        beam = effort.beam if nbest <= width else _BEAM_FOR_LISTS
        if search.beam is not None:
            beam = search.beam
        return EditLimits(max(width, nbest), beam, self._alphabet.edit_count, self._max_inserts)

    def _candidates(self, inputs: Sequence[list[str]], limits: EditLimits) -> list[list[Hypothesis]]:
        """Search the inputs in batches. Words of one length share a batch, which then has little padding."""
        rows = [row for row, tokens in enumerate(inputs) if tokens and _is_whole_word(tokens)]
        rows.sort(key=lambda row: len(inputs[row]))
        lists: list[list[Hypothesis]] = [[] for _ in inputs]
        batch_size = max(_STRINGS_PER_BATCH // limits.width, 1)
        for start in range(0, len(rows), batch_size):
            batch = rows[start : start + batch_size]
            for row, hypotheses in zip(batch, self._decode_batch([inputs[row] for row in batch], limits), strict=True):
                lists[row] = hypotheses
        if not all(inputs):  # An empty line stays empty, whatever the networks would insert.
            (nothing,) = self._decode_batch([[]], limits._replace(max_inserts=0))
            lists = [hypotheses if tokens else nothing for tokens, hypotheses in zip(inputs, lists, strict=True)]
        return lists

    def _decode_batch(self, inputs: Sequence[list[str]], limits: EditLimits) -> list[list[Hypothesis]]:
        """Return all the different candidates of each input, the best first."""
        words = list(map(self._alphabet.word, inputs))
        candidates = []
        for row, paths in enumerate(search_edits(self._networks["network"], words, limits)):
            best_paths = sorted(paths, key=lambda path: -sum(path.logprobs))[: limits.width]
            candidates += [_Candidate(row, path) for path in best_paths]
        targets = [self._target_of(inputs[row], path) for row, path in candidates]
        features = self._features(candidates, words, targets)
        scores = (features * self.weights).sum(axis=1)

        lists: list[list[Hypothesis]] = [[] for _ in inputs]
        for k in np.argsort(-scores, kind="stable").tolist():
            row, path = candidates[k]
            steps = functools.partial(self._steps, inputs[row], path, features[k])
            lists[row].append(Hypothesis(targets[k], float(scores[k]), features[k], steps, self._doubts(inputs[row])))
        well_formed = map(self._well_formed, inputs, map(distinct_hypotheses, lists))
        return list(map(self._normalised, well_formed))

    def _target_of(self, tokens: list[str], path: EditPath) -> list[str]:
        return [letter for stretch in stretches(path.edits) for letter in self._alphabet.written(tokens, stretch)]

    def _features(
        self, candidates: Sequence[_Candidate], words: Sequence[TaggedWord], targets: Sequence[list[str]]
    ) -> np.ndarray:
        """Return the features as [candidates, features], with the normaliser still 0."""
        strings = [path.edits for _, path in candidates]
        own_words = [words[row] for row, _ in candidates]
        values = {"network": np.array([sum(path.logprobs) for _, path in candidates])}
        if "network_reverse" in self._networks:
            mirrored_words = [word.mirrored() for word in own_words]
            mirrored_strings = list(map(mirrored_edits, strings))
            values["network_reverse"] = string_logprobs(
                self._networks["network_reverse"], mirrored_words, mirrored_strings
            )
        if self._tag_guesser is not None:
            values["tags"] = self._tag_guesser.logprobs(strings, [word.tags for word in own_words])
        if self._text_words is not None:
            letters = Vocabulary.from_array(self._text_words.letters)
            values["text_word"] = self._text_words.counts_of(letters.encode(targets)) > 0
        features = np.zeros((len(candidates), len(self.names)))
        for name, column in values.items():
            features[:, self.names.index(name)] = column
        return features

    def _doubts(self, tokens: list[str]) -> tuple[str, ...]:
        """Return a message for what the model could not understand of an input's tags."""
        tags = list(filter(is_tag_token, tokens))
        if tokens and not tags and self._needs_tags:
            return ("the word has no tags; give them after a tab, or in Python as `tags`",)
        unknown = [tag for tag in tags if tag not in self._alphabet.tag_numbers]
        return tuple(f"the tag {tag_of(tag)!r} was passed over, since training never saw it" for tag in unknown)

    def _well_formed(self, tokens: list[str], hypotheses: list[Hypothesis]) -> list[Hypothesis]:
        """Return the candidates that write something and add no loose part of a character, or all if none does."""
        loose_in_word = self._bound_parts.count_loose(tokens)
        sound = [one for one in hypotheses if one.words and self._bound_parts.count_loose(one.words) <= loose_in_word]
        return sound or hypotheses

    def _normalised(self, hypotheses: list[Hypothesis]) -> list[Hypothesis]:
        """Give each of a word's candidates its normaliser. Its `steps` see that too, since they share its features."""
        normaliser = -np.logaddexp.reduce([hypothesis.score for hypothesis in hypotheses])
        for hypothesis in hypotheses:
            hypothesis.features[NORMALISER] = normaliser
        return [one._replace(score=float(one.features @ self.weights)) for one in hypotheses]

    def _steps(self, tokens: list[str], path: EditPath, features: np.ndarray) -> list[Step]:
        """Return a step for each run of copies and each change, one that reads the tags, and the last step.

        An edit's log probability by the searching networks goes to its own step. The other features are of the whole
        candidate, and go to the last.
        """
        searched = self.names.index("network")
        steps = []

        def add_step(start: int, end: int, target: Sequence[str], values: np.ndarray) -> None:
            source = tuple(tokens[start:end])
            score = float(values @ self.weights)
            steps.append(Step(start, end, source, tuple(target), score, values, edges=tuple(range(start, end))))

        done = 0
        letter_count = 0
        for stretch in stretches(path.edits):
            values = np.zeros(len(features))
            values[searched] = sum(path.logprobs[done : done + len(stretch.edits)])
            add_step(stretch.start, stretch.end, self._alphabet.written(tokens, stretch), values)
            done += len(stretch.edits)
            letter_count = stretch.end
        if letter_count < len(tokens):
            add_step(letter_count, len(tokens), (), np.zeros(len(features)))
        rest = features.copy()
        rest[searched] = path.logprobs[-1]
        add_step(len(tokens), len(tokens), (), rest)
        return steps


def _all_have_tags(words: Ragged, vocabulary: Vocabulary) -> bool:
    """Tell whether every word of the training list has tags, which are its last tokens. A list may tag only some."""
    last_ids = np.unique(words.values[words.offsets[1:] - 1])
    return all(map(is_tag_token, vocabulary.spell(last_ids)))


def _is_whole_word(tokens: list[str]) -> bool:
    """Tell whether the search can take an input. It cannot take a long text, or a word of which a part is fixed."""
    return len(tokens) <= _MAX_TOKENS and all(tokens)
