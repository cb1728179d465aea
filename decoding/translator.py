"""From text to text: a model's tokenizers around its decoder."""

from collections.abc import Sequence

from ..errors import InputError, ModelError
from ..formats.openfst import FstText, lattice_text
from ..modelfile import Contents
from ..tokenization import load_tokenizer
from .corrections import Corrections
from .decoders import open_decoder, vocabularies_of
from .requests import MOST_RESULTS, MOST_WORDS, Search, check_number
from .translation import Translation


class Translator:
    """Safe to share between threads."""

    def __init__(self, contents: Contents) -> None:
        if "decoder" not in contents.settings:
            raise ModelError("The file holds an aligner, not a translation model. `giati train` makes models.")
        self.contents = contents
        self.tokenizers = tuple(map(load_tokenizer, contents.settings["tokenizers"]))
        self.vocabularies = vocabularies_of(contents)
        self.decoder = open_decoder(contents, self.vocabularies)
        self._corrections = Corrections(contents, *self.vocabularies) if contents.has("corrections") else None

    def read(self, text: str) -> list[str]:
        """The tokens of a sentence."""
        if not isinstance(text, str):
            raise InputError(f"Expected a sentence as a string, but got a {type(text).__name__}.")
        words = self.tokenizers[0].split(text)
        if len(words) > MOST_WORDS:
            raise InputError(
                f"the line has {len(words):,} tokens, and the limit is {MOST_WORDS:,}. Put one sentence on each line."
            )
        return words

    def run(
        self, texts: Sequence[str | InputError], search: Search, nbest: int = 1
    ) -> list[list[Translation] | InputError]:
        """The n-best list of each text, or the reason it has none. An error in `texts` is passed on."""
        check_number("nbest", nbest, 1, MOST_RESULTS)
        if (search.lookup or search.mass is not None) and self.contents.settings["decoder"] != "g2p":
            raise InputError("--lookup and --mass are for models of --recipe g2p. Leave them out.")
        results: list = list(texts)
        rows, sources = [], []
        for row, text in enumerate(texts):
            try:
                if not isinstance(text, InputError):
                    sources.append(self.read(text))
                    rows.append(row)
            except InputError as error:
                results[row] = error
        lists = self.decoder.decode(sources, search, nbest)
        if self._corrections:
            self._corrections.apply(sources, lists)
        join, names = self.tokenizers[1].join, self.decoder.names
        for row, source, found in zip(rows, sources, lists, strict=True):
            text = results[row]
            made = [Translation(join(h.words, text) if source else "", h, names) for h in found]
            results[row] = made if nbest == 1 else _distinct(made)
        return results

    def lattice(self, text: str, search: Search, beam: float) -> FstText:
        """The translations that the search kept, without the arcs on no path within `beam` of the best."""
        check_number("the lattice beam", beam, 0, whole=False)
        graph = self.decoder.graph(self.read(text), search).pruned(beam)
        columns = graph.origins.tolist(), graph.destinations.tolist(), graph.words, graph.scores.tolist()
        return lattice_text(graph.final, zip(*columns, strict=True))


def _distinct(translations: list[Translation]) -> list[Translation]:
    """Different tokens can join into the same text."""
    first: dict[str, Translation] = {}
    for translation in translations:
        first.setdefault(translation.text, translation)
    return list(first.values())
