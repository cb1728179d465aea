"""The pieces of `giati decode`: its input, cut for the threads as it arrives, and what each piece prints."""

import argparse
import itertools
import logging
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ..decoding.requests import Search
from ..errors import InputError
from ..formats.lattices.reading import read_lattices
from ..formats.nbest import format_json, format_moses
from ..system.files import stream_batches

_log = logging.getLogger("giati")
PIECE_LINES = 500
_WORDS_TO_JUDGE = 500


def _prefixed(line: Any) -> Any:
    from ..decoding.lines.constraints import Prefixed

    return Prefixed(*line.rsplit("\t", 1)) if isinstance(line, str) and "\t" in line else line


def read_batches(args: argparse.Namespace, translator: Any) -> Iterator[list[Any]]:
    if args.input_format != "text":
        return ([lattice] for lattice in read_lattices(args.input, args.input_format, encoding=args.encoding))
    batches = stream_batches(args.input, encoding=args.encoding, size=8 * PIECE_LINES)
    return _watch_unknown(translator, (list(map(_prefixed, batch)) for batch in batches) if args.prefixed else batches)


def _watch_unknown(translator: Any, batches: Iterable[list[Any]]) -> Iterator[list[Any]]:
    """Pass the batches on, and warn once if most of the first words are unknown."""
    known: list[bool] = []

    def judge() -> None:
        if len(known) > 2 * sum(known):
            _log.warning(
                "warning: %d of the first %d words are unknown to the model. Is the text in its source language, "
                "and tokenised and cased as in training?",
                len(known) - sum(known),
                len(known),
            )

    batches = iter(batches)
    for batch in batches:
        for line in batch:
            if len(known) >= _WORDS_TO_JUDGE:
                break
            words = translator.tokenizers[0].split(line[:10_000]) if isinstance(line, str) else []
            known += [word in translator.vocabularies[0].ids for word in words if any(map(str.isalpha, word))]
        if len(known) >= _WORDS_TO_JUDGE:
            batches = itertools.chain([batch], batches)
            break
        yield batch
    judge()
    yield from batches


def pieces(batches: Iterable[list[Any]], parts: int, most: int) -> Iterator[list[tuple[int, list[Any]]]]:
    """Each batch cut for the threads, with the index of each piece's first input."""
    first = 0
    for batch in batches:
        size = max(min(-(-len(batch) // parts), most), 1)
        yield [(first + start, batch[start : start + size]) for start in range(0, len(batch), size)]
        first += len(batch)


class Done(NamedTuple):
    """What a piece of the input gave: its output, errors and unmet constraints by line, and lattice files."""

    text: str
    errors: list[tuple[int, InputError]]
    unmet: list[tuple[int, str]]
    files: dict[str, str]


class Task(NamedTuple):
    """How to translate a batch and print it."""

    search: Search
    nbest: int | None
    json: bool
    lattice_beam: float | None
    constraints: Any
    explain: bool
    reordered: bool

    def lines(self, index: int, translations: list[Any]) -> list[str]:
        """What is printed for input `index`. An input that failed keeps its place, with an empty text."""
        if self.json:
            lines = [format_json(index, t.text, t.features, t.score, **_details(t)) for t in translations]
            return lines or [format_json(index, "", {}, -float("inf"))]
        if self.nbest and not self.explain:
            return [format_moses(index, t.text, t.features, t.score) for t in translations] or [
                format_moses(index, "", {}, -float("inf"))
            ]
        if self.reordered and translations:
            return [" ".join(translations[0].reordered)]
        return [translations[0].text if translations else ""]

    def explained(self, index: int, translator: Any, given: Any) -> str:
        from ..decoding.explaining.explanation import LISTED, explain

        found = explain(translator, given, self.search, self.nbest or LISTED, self.constraints)
        return format_json(index, **found.as_dict()) if self.json else f"[{index + 1}] {found}\n"

    def run(self, model: Any, piece: tuple[int, list[Any]]) -> Done:
        """Translate a batch, given with the index of its first input."""
        first, batch = piece
        lines = []
        done = Done("", [], [], {})
        for index, result in enumerate(
            model._translator.run(batch, self.search, self.nbest or 1, self.constraints), first
        ):
            if isinstance(result, InputError):
                done.errors.append((index + 1, result))
                result = []
            elif self.lattice_beam is not None:
                made = model._translator.lattice(batch[index - first], self.search, self.lattice_beam, self.constraints)
                done.files.update({f"{index}.fst.txt": made.text, f"{index}.syms": made.symbols})
            if result and result[0].unmet:
                done.unmet.extend((index + 1, reason) for reason in result[0].unmet)
            if self.explain and result:
                lines.append(self.explained(index, model._translator, batch[index - first]))
            else:
                lines += self.lines(index, result)
        return done._replace(text="\n".join(lines) + "\n")


def _details(translation: Any) -> dict[str, Any]:
    segments = [segment._asdict() for segment in translation.segments]
    rare = {"reordered": translation.reordered, "unmet": translation.unmet}
    return {"confidence": translation.confidence, "segments": segments} | {k: v for k, v in rare.items() if v}
