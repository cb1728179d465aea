"""Extra target language models, from monolingual text or an ARPA file."""

import itertools
import os
from collections.abc import Iterable, Iterator

import numpy as np

from ...arrays.ragged import Ragged
from ...automaton import Automaton, from_ngrams
from ...errors import InputError
from ...streams import WORDS, Stream
from ...system.files import read_lines
from ...text.tokenization import Tokenizer
from ...vocabulary import RESERVED, Vocabulary
from ..job import Job

ORDER = 5
Text = str | os.PathLike | Iterable[str]


def lines_of(text: Text, encoding: str | None = None) -> Iterator[str]:
    """The lines of a file, or the strings of an iterable, that are not blank."""
    is_path = isinstance(text, str | os.PathLike) or not isinstance(text, Iterable)
    empty = True
    for line in read_lines(text, encoding=encoding) if is_path else text:  # type: ignore[arg-type, union-attr]
        if not isinstance(line, str):
            raise InputError("Monolingual text is a file, or strings that each hold a sentence.")
        if line.strip():
            empty = False
            yield line
    if empty:
        raise InputError(f"{text if is_path else 'monolingual text'}: there is no text. Give one sentence a line.")


def encode_text(text: Text, tokenizer: Tokenizer, vocabulary: Vocabulary, encoding: str | None = None) -> Ragged:
    """The `lines_of` the text as ids. The vocabulary grows."""
    sentences = filter(None, map(tokenizer.split, lines_of(text, encoding)))
    chunks = iter(lambda: list(itertools.islice(sentences, 10_000)), [])
    return Ragged.join([Ragged.of([]), *map(vocabulary.add, chunks)])


def _stream(automaton: Automaton, own: Vocabulary, target: Vocabulary) -> Stream:
    tokens = own.encode([target.words]).values
    tokens[:RESERVED] = np.arange(RESERVED)
    return Stream(automaton, WORDS, tokens)


def from_text(job: Job, text: Text, encoding: str | None = None) -> Stream:
    own = Vocabulary()
    sentences = encode_text(text, job.tokenizers[1], own, encoding)
    return _stream(job.infer(sentences, len(own), ORDER), own, job.vocabularies[1])


def from_arpa(job: Job, path: str | os.PathLike, encoding: str | None = None) -> Stream:
    from ...formats.arpa import read_arpa

    own, ngrams = read_arpa(path, encoding=encoding)
    return _stream(from_ngrams(ngrams), own, job.vocabularies[1])
