"""`Transducers`: the public view of a `wfst` model's machines, for researchers to look at and to change.

That recipe translates a sentence by composing a *cascade* of weighted finite-state transducers, called *machines*
here, such as one that reorders phrases and one for each language model. They are built anew for each sentence.
The work is done in `decoding/wfst/`, which needs Pynini and so is imported only when it is used.
"""

import copy
import functools
import os
from typing import TYPE_CHECKING, Any

from .decoding.decoders import kind_of
from .decoding.translation import Translation
from .errors import InputError, check_choice
from .model import Model, search_from_options
from .system.files import atomic_folder
from .system.guard import Guard

if TYPE_CHECKING:
    from .decoding.wfst.alignment import Alignment


class Transducers:
    """The cascade of machines of a `wfst` model, some of which may be replaced with your own.

    The methods take the search options of `Model.translate`, but not its constraints.

    Args:
        model: A model that was trained with the recipe "wfst".
        **replacements: For a machine's name, as `build` gives it, what to use in its place: a `pynini.Fst`, or a
            function that is given the usual machine of each sentence and returns one. What the replacements change
            in a score is the feature "replaced".

    Raises:
        InputError: The model is of another recipe, or a replacement has an unknown name or a wrong type.
        GiatiError: Pynini is not installed.

    Example:
        The examples of the methods use this `cascade`.

        >>> pairs = [("una casa", "a house"), ("una mesa", "a table"), ("la casa", "the house")]
        >>> cascade = giati.Transducers(giati.train(pairs, recipe="wfst"))
    """

    def __init__(self, model: Model, **replacements: Any) -> None:
        if not isinstance(model, Model) or not kind_of(model._contents.settings).has_machines:
            raise InputError(f"Transducers takes a model trained with recipe 'wfst', not {model!r}.")
        from .decoding.wfst import arrays, named
        from .decoding.wfst.decoder import WfstDecoder

        settings = model._contents.settings
        for name, replacement in replacements.items():
            check_choice("machine", name, (*named.SIDES, *settings.streams))
            if not callable(replacement) and not isinstance(replacement, arrays.fst.Fst):
                raise InputError(f"The replacement for {name!r} must be a pynini.Fst, or a function that returns one.")
        weights = dict(settings.weights)
        # Replacements change a path's score. The change is a feature of its own, so that a score is still the weights
        # times the features.
        replace = None
        if replacements:
            weights["replaced"] = 1.0
            replace = functools.partial(named.replace_machine, replacements)

        self._guard = Guard(model._file)
        source_vocabulary, target_vocabulary = model._translator.vocabularies
        contents = model._contents.but(weights=weights)
        self._decoder = WfstDecoder(contents, source_vocabulary, target_vocabulary, replace=replace)
        # A copy takes the new decoder, so that the model itself translates as before.
        self._translator = copy.copy(model._translator)
        self._translator.decoder = self._decoder

    def build(self, text: str, **options: Any) -> dict[str, Any]:
        """Build the machines of one sentence.

        Returns:
            Each `pynini.Fst` by name, in the order of composition. The last is their composition, the "lattice".

        Raises:
            InputError: The text or an option cannot be used.

        Example:
            >>> list(cascade.build("la mesa"))[-1]
            'lattice'
        """
        return {name: machine.to_pynini() for name, machine in self._machines_by_name(text, options).items()}

    def export(self, text: str, folder: str | os.PathLike, **options: Any) -> list[str]:
        """Write the machines of one sentence into `folder`, in OpenFst's text form and in DOT.

        Returns:
            The names of the files: NAME.fst.txt, NAME.input.syms, NAME.output.syms and NAME.dot for each machine.

        Raises:
            InputError: The text or an option cannot be used.
            GiatiError: The folder cannot be written.

        Example:
            >>> "lattice.fst.txt" in cascade.export("la mesa", "machines")
            True
        """
        lines_by_file = {}
        for name, machine in self._machines_by_name(text, options).items():
            lines_by_file.update(machine.files(name))
        with atomic_folder(folder, self._guard.check_not_input) as write:
            for file_name, lines in lines_by_file.items():
                write(file_name, lines)
        return list(lines_by_file)

    def translate(self, text: str, **options: Any) -> Translation:
        """Return the best translation of one sentence, with the replacements in force.

        Raises:
            InputError: The text or an option cannot be used, or the replaced machines accept no translation.

        Example:
            >>> cascade.translate("la mesa").text
            'the table'
        """
        return self.nbest(text, 1, **options)[0]

    def nbest(self, text: str, n: int, **options: Any) -> list[Translation]:
        """Return up to `n` different translations of one sentence, the best first. The errors are those of `translate`.

        Example:
            >>> cascade.nbest("la mesa", 3)[0].text
            'the table'
        """
        translations = self._translator.answers(text, search_from_options(options), n)
        if translations[0]._is_untranslated:
            raise InputError(
                "The replaced machines accept no translation of this sentence. "
                "Check that their symbols are spelled as in build(), or use a wider search."
            )
        return translations

    def align(self, source: str, target: str, **options: Any) -> "Alignment":
        """Link the words of a sentence pair, by composing the model's own machines with the target.

        Returns:
            The pair's `links`, as (source token, target token) counted from 0, and its `dummy_links`: those that the
            model has no template for, and that were made at a fixed high cost so that every pair can be aligned.

        Raises:
            InputError: A sentence or an option cannot be used.

        Example:
            >>> cascade.align("la mesa", "the table").links
            [(0, 0), (1, 1)]
        """
        from .decoding.wfst.alignment import align

        if not isinstance(target, str):
            raise InputError(f"Expected the target as a string, but got a {type(target).__name__}.")
        source_words = self._translator.read(source)
        target_words = self._translator.tokenizers[1].split(target)
        return align(self._decoder, source_words, target_words, search_from_options(options))

    def _machines_by_name(self, text: str, options: dict[str, Any]) -> dict[str, Any]:
        """Compose the cascade for one sentence, and return its machines with their tables of symbols."""
        from .decoding.wfst.named import named_machines

        words = self._translator.read(text)
        return named_machines(*self._decoder.compose(words, search_from_options(options)))
