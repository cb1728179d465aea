"""What the g2p-neural recipe adds to the decoder of g2p: the symbol networks' scores of its candidates."""

from itertools import groupby

import numpy as np

from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from ..networks.symbol.arcs import String, arcs_of_symbol, mirrored
from ..networks.symbol.network import networks_of
from ..networks.symbol.search import score_strings

NEURAL = ("neural", "neural_reverse")


class CandidateScorer:
    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        self._networks = networks_of(contents)
        self._symbols = contents.get("symbols", Symbols)
        self._source, self._target = source, target

    def _scores(self, letters: list[str], candidates: list[list[int]]) -> np.ndarray:
        written = list(dict.fromkeys(symbol for symbols in candidates for symbol in symbols))
        phones = Vocabulary()
        spelled = [self._target.spell(self._symbols.target.row(symbol)) for symbol in written]
        ids = dict(zip(written, phones.add(spelled).lists(), strict=True))
        strings: list[String] = [
            [arc for place, symbol in enumerate(symbols, 1) for arc in arcs_of_symbol([place], ids[symbol])]
            for symbols in candidates
        ]
        ways = (letters, strings), (letters[::-1], [mirrored(string, len(letters)) for string in strings])
        logs = [
            np.add(*score_strings(network, network.sentences([(ways[k % 2][0], phones)])[0], ways[k % 2][1]))
            for k, network in enumerate(self._networks)
        ]
        return np.column_stack([np.mean(logs[way::2], axis=0) for way in range(2)])

    def _letters(self, symbols: list[int]) -> list[str]:
        """An unknown letter has a symbol that reads nothing, and is spelled as nothing."""
        return ["".join(self._source.spell(self._symbols.source.row(symbol))) for symbol in symbols]

    def scores(self, inputs: np.ndarray, candidates: Ragged) -> np.ndarray:
        """[candidates, NEURAL] for strings of one-letter symbols, which come grouped by their `inputs`."""
        rows = zip(inputs.tolist(), candidates.lists(), strict=True)
        words = ([symbols for _, symbols in group] for _, group in groupby(rows, lambda row: (row[0], len(row[1]))))
        return np.concatenate([self._scores(self._letters(own[0]), own) for own in words])
