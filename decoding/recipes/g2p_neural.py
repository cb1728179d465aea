"""What the g2p-neural recipe adds to the decoder of g2p: two more features for each candidate pronunciation.

They come from the networks of the `neural` recipe (`networks/symbol`), which here read a word's letters in place of a
sentence's words. A candidate is a string of symbols, each of which reads one letter and writes its phones.
"""

from itertools import groupby

import numpy as np

from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from ..networks.symbol.arcs import ArcString, arcs_of_symbol, mirrored
from ..networks.symbol.encoder import load_networks
from ..networks.symbol.search import score_strings

# The features: the mean log probability by the networks that read forwards, and by those that read backwards.
NEURAL = ("neural", "neural_reverse")


class CandidateScorer:
    """Scores candidate pronunciations with a model's symbol networks. Each of the `symbols` reads one letter."""

    def __init__(self, contents: Contents, symbols: Symbols, source: Vocabulary, target: Vocabulary) -> None:
        self._networks = load_networks(contents)
        self._symbols = symbols
        self._source = source
        self._target = target

    def scores(self, rows: np.ndarray, candidates: Ragged) -> np.ndarray:
        """Return the features `NEURAL` of each candidate, as [candidates, 2].

        `rows` has the number of each candidate's word. A network reads a word once for all its candidates, so those
        must lie together. The paths of a lattice may differ in length, and then count as different words.
        """
        numbered = zip(rows.tolist(), candidates.lists(), strict=True)
        scores = []
        for _, group in groupby(numbered, key=lambda pair: (pair[0], len(pair[1]))):
            word_candidates = [symbols for _, symbols in group]
            scores.append(self._score_word(self._letters(word_candidates[0]), word_candidates))
        return np.concatenate(scores)

    def _letters(self, symbols: list[int]) -> list[str]:
        """Return the letter that each symbol reads. The symbol of an unknown letter has none, and gives ""."""
        return ["".join(self._source.spell(self._symbols.source.row(symbol))) for symbol in symbols]

    def _as_strings(self, candidates: list[list[int]]) -> tuple[list[ArcString], Vocabulary]:
        """Return the candidates as the arcs that the networks read, and the vocabulary of the phones on those arcs.

        An arc is the place of a letter, counted from 1, with one phone that it writes. A silent letter has one arc too.
        """
        used_symbols = list(dict.fromkeys(symbol for symbols in candidates for symbol in symbols))
        spelled = [self._target.spell(self._symbols.target.row(symbol)) for symbol in used_symbols]
        phones = Vocabulary()
        phone_ids = dict(zip(used_symbols, phones.add(spelled).lists(), strict=True))
        strings = []
        for symbols in candidates:
            string: ArcString = []
            for place, symbol in enumerate(symbols, 1):
                string += arcs_of_symbol([place], phone_ids[symbol])
            strings.append(string)
        return strings, phones

    def _score_word(self, letters: list[str], candidates: list[list[int]]) -> np.ndarray:
        """Return the features `NEURAL` of the candidates of one word, as [candidates, 2]."""
        strings, phones = self._as_strings(candidates)
        reversed_strings = [mirrored(string, len(letters)) for string in strings]
        # The networks with even numbers read forwards, and those with odd numbers backwards.
        directions = [(self._networks[0::2], letters, strings), (self._networks[1::2], letters[::-1], reversed_strings)]
        columns = []
        for networks, word, arcs in directions:
            logprobs = []
            for network in networks:
                (encoded,) = network.sentences([(word, phones)])
                phone_logprobs, place_logprobs = score_strings(network, encoded, arcs)
                # A network predicts both which letter is read next and what is written for it.
                logprobs.append(phone_logprobs + place_logprobs)
            columns.append(np.mean(logprobs, axis=0))
        return np.column_stack(columns)
