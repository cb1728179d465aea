"""Reading monolingual text, and making extra models of the target language from it or from an ARPA file.

Each such model becomes a *stream*: an n-gram automaton that scores what the search writes.
"""

import itertools
import os
from collections.abc import Iterable, Iterator

import numpy as np

from ...arrays.ragged import Ragged
from ...automaton import BackoffAutomaton, from_ngrams
from ...errors import InputError
from ...streams import WORDS, Stream
from ...system.lines import read_lines
from ...text.tokenization import Tokenizer
from ...vocabulary import RESERVED, Vocabulary
from ..job import TrainingJob

# The path of a file with a sentence on each line, or the sentences themselves.
Text = str | os.PathLike | Iterable[str]
# The order of a language model that is estimated from text.
_ORDER = 5
# Sentences are turned into ids this many at a time, so that a large text is never in memory as strings.
_CHUNK_SENTENCES = 10_000


def lines_of(text: Text, encoding: str | None = None) -> Iterator[str]:
    """Yield the lines of a text that are not blank, and raise an InputError if there are none."""
    lines: Iterable[str]
    if isinstance(text, str | os.PathLike) or not isinstance(text, Iterable):
        lines = read_lines(text, encoding=encoding)  # This also reports a value that is no path either.
        name = f"{text}"
    else:
        lines = text
        name = "monolingual text"
    is_empty = True
    for line in lines:
        if not isinstance(line, str):
            raise InputError("Monolingual text is a file, or strings that each hold a sentence.")
        if line.strip():
            is_empty = False
            yield line
    if is_empty:
        raise InputError(f"{name}: there is no text. Give one sentence a line.")


def encode_text(text: Text, tokenizer: Tokenizer, vocabulary: Vocabulary, encoding: str | None = None) -> Ragged:
    """Tokenise a text and return its sentences as ids. New words are added to the vocabulary."""
    tokenised_lines = map(tokenizer.split, lines_of(text, encoding))
    sentences = (tokens for tokens in tokenised_lines if tokens)
    parts = [Ragged.of([])]
    while chunk := list(itertools.islice(sentences, _CHUNK_SENTENCES)):
        parts.append(vocabulary.add(chunk))
    return Ragged.join(parts)


def from_text(job: TrainingJob, text: Text, encoding: str | None = None) -> Stream:
    """Estimate a language model from target-language text."""
    text_words = Vocabulary()
    sentences = encode_text(text, job.tokenizers[1], text_words, encoding)
    return _as_stream(job.infer(sentences, len(text_words), _ORDER), text_words, job.vocabularies[1])


def from_arpa(job: TrainingJob, path: str | os.PathLike, encoding: str | None = None) -> Stream:
    """Read a model of the target language from an ARPA file."""
    from ...formats.arpa import read_arpa

    file_words, ngrams = read_arpa(path, encoding=encoding)
    return _as_stream(from_ngrams(ngrams), file_words, job.vocabularies[1])


def _as_stream(automaton: BackoffAutomaton, automaton_words: Vocabulary, target_words: Vocabulary) -> Stream:
    """Return a stream over the model's target words, for an automaton that numbers its words in another way."""
    # By target id: the automaton's id for that word. The reserved ids, of a sentence's start, its end and the unknown
    # word, are the same in both.
    tokens = automaton_words.encode([target_words.words]).values
    tokens[:RESERVED] = np.arange(RESERVED)
    return Stream(automaton, WORDS, tokens)
