"""What a thread of `giati decode`, or a worker of a cluster, does with one piece of the input.

A *piece* is some consecutive inputs, each a line of text or a lattice. The task translates the piece and formats the
output, but writes nothing. The main thread writes the results in order.
"""

import math
from typing import Any, NamedTuple

from ..decoding.requests import DEFAULT_LIST_SIZE, Search
from ..errors import InputError
from ..formats.nbest import format_json, format_moses
from ..system.terminal import visible_json
from .decode_input import InputPiece


class InputFailure(NamedTuple):
    """An input that could not be translated."""

    line_number: int
    error: InputError
    names_place: bool  # An error of reading names the file and the line itself. One of translating does not.


class PieceResult(NamedTuple):
    """What a piece of the input gave. Line numbers count from 1."""

    text: str  # to print
    failures: list[InputFailure]
    unmet: list[tuple[int, str]]  # the line number and the description of each constraint or check that was not met
    lattice_files: dict[str, str]  # the text of each, by name
    trellis_files: dict[str, str]
    without_trellis: list[tuple[int, str]]  # the line number of each input that has none, and the reason


class DecodeTask(NamedTuple):
    """The flags that say how to translate and what to print. It can be pickled, and so sent to a cluster."""

    search: Search
    nbest: int | None
    json: bool
    explain: bool
    reordered: bool
    lattice_beam: float | None  # None unless lattices are to be written
    trellis: bool = False
    hide_backoff: bool = False
    constraints: Any = None  # The glossary and what to keep. They are filled in once the model is loaded.

    def run(self, model: Any, piece: InputPiece) -> PieceResult:
        """Translate a piece, and return its output, its problems and, if they are asked for, its further files.

        An input that fails does not stop the others. An input's `index` counts from 0 over all the pieces, and is what
        n-best lists, JSON and the names of those files show.
        """
        translator = model._translator
        results = translator.run(piece.inputs, self.search, self.nbest or 1, self.constraints)
        lines = []
        failures = []
        unmet = []
        lattice_files = {}
        trellis_files = {}
        without_trellis = []
        for index, (source, result) in enumerate(zip(piece.inputs, results, strict=True), piece.first_index):
            line_number = index + 1
            if isinstance(result, InputError):
                failures.append(InputFailure(line_number, result, names_place=isinstance(source, InputError)))
                lines.append(self._line_for_failure(index))
                continue
            if self.lattice_beam is not None:
                lattice = translator.lattice(source, self.search, self.lattice_beam, self.constraints)
                lattice_files[f"{index}.fst.txt"] = lattice.text
                lattice_files[f"{index}.syms"] = lattice.symbols
            if self.trellis:
                try:
                    trellis_files.update(self._trellis_files(index, model, source))
                except InputError as error:
                    without_trellis.append((line_number, str(error)))
            # The input was sound but has no translation. That gives an empty line too, and is not counted as a failure.
            if not result:
                lines.append(self._line_for_failure(index))
                continue
            for reason in result[0].unmet:
                unmet.append((line_number, reason))
            if self.explain:
                lines.append(self._explanation(index, translator, source))
            else:
                lines += self._lines_for(index, result)
        return PieceResult("\n".join(lines) + "\n", failures, unmet, lattice_files, trellis_files, without_trellis)

    def _trellis_files(self, index: int, model: Any, source: str) -> dict[str, str]:
        """Return the picture and the data of the trellis of the input `index`, by the names of their files."""
        trellis = model._trellis_maker.trellis(source, self.search, self.constraints)
        return {
            f"{index}.svg": trellis.draw(hide_backoff=self.hide_backoff),
            f"{index}.json": visible_json(trellis.as_dict()) + "\n",
        }

    def _lines_for(self, index: int, translations: list[Any]) -> list[str]:
        """Return what is printed for the input `index`, given its translations, the best first."""
        if self.json:
            return [_json_line(index, translation) for translation in translations]
        if self.nbest:
            return [_moses_line(index, translation) for translation in translations]
        if self.reordered:
            return [" ".join(translations[0].reordered)]
        return [translations[0].text]

    def _line_for_failure(self, index: int) -> str:
        """Return an empty translation for an input that has none, so that the later lines keep their places."""
        if self.json:
            return format_json(index, "", {}, -math.inf)
        if self.nbest and not self.explain:
            return format_moses(index, "", {}, -math.inf)
        return ""

    def _explanation(self, index: int, translator: Any, source: Any) -> str:
        """Return what --explain prints for the input `index`."""
        from ..decoding.explaining.explanation import explain

        explanation = explain(translator, source, self.search, self.nbest or DEFAULT_LIST_SIZE, self.constraints)
        if self.json:
            return format_json(index, **explanation.as_dict())
        return f"[{index + 1}] {explanation}\n"


def _moses_line(index: int, translation: Any) -> str:
    """Format a translation as an entry of an n-best list of Moses."""
    return format_moses(index, translation.text, translation.features, translation.score)


def _json_line(index: int, translation: Any) -> str:
    """Format a translation as one line of JSON. The keys that are mostly empty are left out when they are."""
    segments = [segment._asdict() for segment in translation.segments]
    details = {"confidence": translation.confidence, "segments": segments}
    if translation.reordered:
        details["reordered"] = translation.reordered
    if translation.unmet:
        details["unmet"] = translation.unmet
    return format_json(index, translation.text, translation.features, translation.score, **details)
