"""One task of `giati decode`: a piece of the input, translated and formatted on a thread or a cluster."""

from typing import Any, NamedTuple

from ..decoding.requests import Search
from ..errors import InputError
from ..formats.nbest import format_json, format_moses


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
        (first, batch), lines, done = piece, [], Done("", [], [], {})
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
