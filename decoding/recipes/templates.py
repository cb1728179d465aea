"""The `Decoder` of the `templates` recipe: alignment templates (Och, Tillmann and Ney 1999, section 3).

A template is a phrase pair over word classes, with the links between them. The model's table holds the templates, and
keeps each one's links in its field `symbols`. For each batch of inputs, the templates that match are filled with words
(`template_filling.py`). That gives an ordinary phrase table, which the stack decoder searches.

A *stream* is an n-gram language model, of the target's words or of their classes.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...phrase_table import EntryRows, PhraseTable, index_phrases
from ...streams import get_streams
from ...vocabulary import UNK, Vocabulary
from ..requests import Search, Source, as_request
from ..results import Graph, Hypothesis
from ..stack.decoder import StackDecoder
from .template_filling import ClassLexicon, expand_ranges, fill_templates, find_all

# The features of a filled template. "Ahead" is of the target given the source, and "back" the other way round.
COLUMNS = (
    "template_ahead",  # the log probability of the template
    "template_back",
    "seen_once",  # whether training saw the template only once
    "lexical_ahead",  # the log probability of the words, along the template's links
    "lexical_back",
    "unlinked_source",  # the number of words that have no link
    "unlinked_target",
)
# A phrase table holds each feature as a 16-bit multiple of this.
_SCALE = 2.0**-7
_MAX_INT16 = 32767
# How many inputs share one phrase table.
_BATCH_SIZE = 200
# In a lattice, an edge extends at most this many of the phrases that end at its start, the shortest first.
_MAX_EXTENDED_PHRASES = 200

# A set of phrases of word ids that keeps its order.
_PhraseSet = dict[tuple[int, ...], None]


class WordPairs(NamedTuple):
    """Translations that need no template: the dictionary's entries, and each word's usual translation.

    Each field has one element or row for each pair. Saved models hold these fields by name.
    """

    keys: np.ndarray  # a hash of the source words; sorted
    target: Ragged
    turns: np.ndarray  # its costs of being reordered in each way, as in `phrase_table.EntryRows`
    template_ahead: np.ndarray  # The last three are features of `COLUMNS`.
    lexical_ahead: np.ndarray
    lexical_back: np.ndarray


class _PhraseTranslations(NamedTuple):
    """Entries for the phrase table of a batch. Each field has one element or row for each."""

    phrases: np.ndarray  # the number of the source phrase that it translates
    target: Ragged
    features: dict[str, np.ndarray]  # A feature that is missing is 0.
    orientation_costs: np.ndarray

    def feature(self, name: str) -> np.ndarray:
        return self.features.get(name, np.zeros_like(self.phrases))


def _quantised(values: np.ndarray) -> np.ndarray:
    """Return feature values as the integers that a phrase table holds."""
    return np.rint(np.clip(values / _SCALE, -_MAX_INT16, _MAX_INT16)).astype(np.int16)


class TemplateDecoder:
    """Translates with alignment templates, by making a phrase table for each batch of inputs."""

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        self.source = source
        self.target = target
        self.names = list(contents.settings.weights)
        self.weights = np.array(list(contents.settings.weights.values()), float)
        self._contents = contents
        self._templates = contents.get("table", PhraseTable)
        self._streams = get_streams(contents)
        self._lexicon = contents.get("class_lexicon", ClassLexicon)
        self._word_pairs = contents.get("word_pairs", WordPairs)

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        """Return up to `nbest` different translations of each input, best first; none if its constraints allow none."""
        nbest_lists = []
        for start in range(0, len(sources), _BATCH_SIZE):
            batch = sources[start : start + _BATCH_SIZE]
            nbest_lists += self._decoder_for(batch).decode(batch, search, nbest)
        return nbest_lists

    def graph(self, source: Source, search: Search) -> Graph:
        """Return the lattice of all the translations of an input that the search did not prune."""
        return self._decoder_for([source]).graph(source, search)

    def _phrases_in(self, source: Source) -> Iterable[_PhraseSet]:
        """Yield, for each known word of an input, the runs of known words that end with it and are not too long."""
        longest = self._contents.settings.longest
        ending_at: dict[int, _PhraseSet] = {}
        for edge in as_request(source).lattice.edges:
            word = self.source.ids.get(edge.word, UNK)
            if word == UNK:
                continue
            extendable = [phrase for phrase in ending_at.get(edge.start, ()) if len(phrase) < longest]
            beginnings = [(), *sorted(extendable, key=len)[:_MAX_EXTENDED_PHRASES]]
            phrases = dict.fromkeys((*beginning, word) for beginning in beginnings)
            ending_at.setdefault(edge.end, {}).update(phrases)
            yield phrases

    def _source_phrases(self, sources: Sequence[Source]) -> Ragged:
        """Return every phrase of the inputs that the model might translate, once, as word ids."""
        distinct_phrases: _PhraseSet = {}
        for source in sources:
            for phrases in self._phrases_in(source):
                distinct_phrases.update(phrases)
        return Ragged.of(list(distinct_phrases))

    def _find_class_sequences(self, phrases: Ragged) -> np.ndarray:
        """Return the number that each phrase's sequence of classes has in the table of templates, or -1."""
        classes = self._lexicon.classes[phrases.values]
        lengths = phrases.lengths
        trie_nodes = np.zeros(phrases.rows, np.int64)
        # All the phrases go down the table's trie together, from its root, by one class at a time.
        for depth in range(int(lengths.max(initial=0))):
            rows = np.flatnonzero(lengths > depth)
            trie_nodes[rows] = self._templates.longer(trie_nodes[rows], classes[phrases.offsets[rows] + depth])
        return trie_nodes

    def _translations_by_templates(self, phrases: Ragged) -> _PhraseTranslations:
        """Translate the phrases by filling every template whose source classes they have."""
        table = self._templates
        trie_nodes = self._find_class_sequences(phrases)
        matched = np.flatnonzero(trie_nodes > 0)
        entries, owners = expand_ranges(*table.entries_of(trie_nodes[matched]))
        phrase_of_entry = matched[owners]
        filled = fill_templates(
            self._lexicon, phrases.take(phrase_of_entry), table.target.take(entries), table.symbols.take(entries)
        )
        filled_entries = entries[filled.templates]
        # After the features, the table has a column for each stream, which is not wanted here.
        template_features = dict(zip(self._contents.settings.columns, table.values_of(filled_entries).T, strict=False))
        return _PhraseTranslations(
            phrases=phrase_of_entry[filled.templates],
            target=filled.target,
            features=filled.features | template_features,
            orientation_costs=table.turns_of(filled_entries),
        )

    def _translations_by_word_pairs(self, phrases: Ragged) -> _PhraseTranslations:
        """Translate those of the phrases that have a translation which needs no template."""
        pairs = self._word_pairs
        rows, phrase_of_row = find_all(pairs.keys, phrases.hashes())
        features = {
            "template_ahead": pairs.template_ahead[rows],
            # A word pair has only one probability, which serves for both directions.
            "template_back": pairs.template_ahead[rows],
            "lexical_ahead": pairs.lexical_ahead[rows],
            "lexical_back": pairs.lexical_back[rows],
        }
        return _PhraseTranslations(phrase_of_row, pairs.target.take(rows), features, pairs.turns[rows])

    def _phrase_table(self, phrases: Ragged) -> PhraseTable:
        """Build the table of all the translations of some source phrases."""
        parts = (self._translations_by_templates(phrases), self._translations_by_word_pairs(phrases))
        target = Ragged.join([part.target for part in parts])
        columns = [np.concatenate([part.feature(name) for part in parts]) for name in COLUMNS]
        for stream in self._streams.values():  # The search expects each language model's score without history.
            tokens = target.mapped(stream.tokens) if len(stream.tokens) else target
            # State 0 is that of the empty history.
            costs, _ = stream.automaton.read(tokens, np.zeros(tokens.rows, np.int32))
            columns.append(-costs)
        # A model that does not score the ways of reordering lacks this feature, and its table needs no costs for them.
        has_orientations = "enter_swap" in self.names
        # Every row is empty, as no stream of this model reads pairs of source and target words.
        no_symbols = Ragged(np.zeros(0, np.int32), np.zeros(target.rows + 1, np.int64))
        rows = EntryRows(
            target,
            no_symbols,
            [_quantised(column) for column in columns],
            np.full(len(columns), _SCALE, np.float32),
            turns=np.concatenate([part.orientation_costs for part in parts]) if has_orientations else None,
        )
        trie, trie_nodes = index_phrases(phrases)
        return PhraseTable.of(trie, trie_nodes[np.concatenate([part.phrases for part in parts])], rows)

    def _decoder_for(self, sources: Sequence[Source]) -> StackDecoder:
        """Return a stack decoder whose table has the phrase pairs for these inputs."""
        # `but` makes a copy, so the model's own table of templates is not replaced.
        contents = self._contents.but(columns=COLUMNS)
        contents.put("table", self._phrase_table(self._source_phrases(sources)))
        decoder = StackDecoder(contents, self.source, self.target)
        decoder.weights = self.weights  # Tuning may have changed them from those in the settings.
        return decoder
