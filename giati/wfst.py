"""The transducers of a `wfst` model, for researchers to look at and to change."""

import copy
import functools
import os
from typing import TYPE_CHECKING, Any

from .decoding.decoders import kind_of
from .decoding.translation import Translation
from .errors import InputError, check_choice
from .layout.messages import UNTRANSLATED
from .model import Model, _search
from .system.files import atomic_folder
from .system.guard import Guard

if TYPE_CHECKING:
    from .decoding.wfst.alignment import Alignment


class Transducers:
    """The cascade of a `wfst` model. Methods take the options of `Model.translate`.

    Each keyword replaces the machine of that name: with a `pynini.Fst`, or with a function that is given the usual
    machine of each sentence and returns one. What that changes in a score is the feature "replaced".
    """

    def __init__(self, model: Model, **replacements: Any) -> None:
        if not isinstance(model, Model) or not kind_of(model._contents.settings).has_machines:
            raise InputError(f"Transducers takes a model trained with recipe 'wfst', not {model!r}.")
        from .decoding.wfst import arrays, named
        from .decoding.wfst.decoder import WfstDecoder

        self._guard = Guard(model._file)
        settings = model._contents.settings
        self._translator = copy.copy(model._translator)
        for name, given in replacements.items():
            check_choice("machine", name, (*named.SIDES, *settings.streams))
            if not callable(given) and not isinstance(given, arrays.fst.Fst):
                raise InputError(f"The replacement for {name!r} must be a pynini.Fst, or a function that returns one.")
        weights = settings.weights | ({"replaced": 1.0} if replacements else {})
        self._decoder = self._translator.decoder = WfstDecoder(
            model._contents.but(weights=weights),
            *self._translator.vocabularies,
            replace=functools.partial(named.replaced, replacements) if replacements else None,
        )

    def _named(self, text: str, options: dict[str, Any]) -> dict[str, Any]:
        from .decoding.wfst.named import named_machines

        return named_machines(*self._decoder.compose(self._translator.read(text), _search(options)))

    def build(self, text: str, **options: Any) -> dict[str, Any]:
        """A sentence's machines as `pynini.Fst`s, by name and in the order of composition; last is the "lattice"."""
        return {name: machine.to_pynini() for name, machine in self._named(text, options).items()}

    def export(self, text: str, folder: str | os.PathLike, **options: Any) -> list[str]:
        """Write a sentence's machines in OpenFst's text form and in DOT, and return the files' names."""
        files = dict(file for name, machine in self._named(text, options).items() for file in machine.files(name))
        with atomic_folder(folder, self._guard.spare) as write:
            for name, lines in files.items():
                write(name, lines)
        return list(files)

    def translate(self, text: str, **options: Any) -> Translation:
        """The best translation of one sentence."""
        return self.nbest(text, 1, **options)[0]

    def nbest(self, text: str, n: int, **options: Any) -> list[Translation]:
        """Up to `n` different translations, best first."""
        found = self._translator.answers(text, _search(options), n)
        if UNTRANSLATED in found[0].unmet:
            raise InputError(
                "The replaced machines accept no translation of this sentence. "
                "Check that their symbols are spelled as in build(), or use a wider search."
            )
        return found

    def align(self, source: str, target: str, **options: Any) -> "Alignment":
        """A pair's `links` and `dummy_links`, as (source token, target token), by the model's own machines."""
        from .decoding.wfst.alignment import align

        if not isinstance(target, str):
            raise InputError(f"Expected the target as a string, but got a {type(target).__name__}.")
        sides = self._translator.read(source), self._translator.tokenizers[1].split(target)
        return align(self._decoder, *sides, _search(options))
