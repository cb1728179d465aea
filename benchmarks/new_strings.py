"""`giati fill` on the strings that five real projects added to their catalogues, each laid out as JSON.

Usage: new_strings.py [--language L ...] [--drafts FILE] [-- FLAGS OF FILL]
"""

import argparse
import json
import statistics
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import common

import giati

LANGUAGES = ("de", "fr", "ru")
PROJECTS = ("antennapod", "bookwyrm", "fluffychat", "keepassxc", "uptime-kuma")
# A draft with a lower sentence chrF is poor.
POOR_CHRF = 50
TITLES = [
    "Language",
    "Strings",
    "Mean sentence chrF",
    "Written, %",
    "Of those, under chrF 50, %",
    "Expected chrF",
    "Real chrF",
    "Mean error",
]


class NewString(NamedTuple):
    """A new string, a person's translation of it, and its draft. The source stands for a draft that is not offered."""

    source: str
    reference: str
    draft: str
    is_written: bool


def read_pairs(project: str, language: str, part: str) -> list[tuple[str, str]]:
    """Return the "old" or the "new" strings of a project, each with its translation."""
    rows = map(json.loads, common.lines(common.corpora() / "releases" / project / f"{language}.{part}.jsonl"))
    return [(row["en"], row[language]) for row in rows]


def lay_out(project: str, language: str) -> Path:
    """Return a folder in which English has all of a project's strings, and the language has the old ones."""
    folder = common.scratch(f"{project}-{language}")
    folder.mkdir()
    old_pairs = read_pairs(project, language, "old")
    sources = [source for source, _ in old_pairs + read_pairs(project, language, "new")]
    for name, texts in {"en": sources, language: [target for _, target in old_pairs]}.items():
        catalogue = {f"key{number}": text for number, text in enumerate(texts)}
        (folder / f"{name}.json").write_text(json.dumps(catalogue, ensure_ascii=False, indent=2), "utf-8")
    return folder


def fill(project: str, language: str, flags: Sequence[str]) -> tuple[list[NewString], float]:
    """Fill a project. Return its new strings, and the chrF that was expected of them."""
    folder = lay_out(project, language)
    with open(common.scratch("report.json"), "w") as output:
        common.measure([*common.GIATI, "fill", folder, "--json", *flags], stdout=output)
    report = json.loads(common.scratch("report.json").read_text("utf-8"))
    held_back = {draft["source"]: draft["text"] for draft in report["held_back"]}
    catalogue = json.loads((folder / f"{language}.json").read_text("utf-8"))
    first_number = len(read_pairs(project, language, "old"))
    strings = []
    for number, (source, reference) in enumerate(read_pairs(project, language, "new"), first_number):
        written = catalogue.get(f"key{number}")
        strings.append(NewString(source, reference, written or held_back.get(source) or source, bool(written)))
    return strings, report["languages"][language]["expected_chrf"]


def chrf(strings: Sequence[NewString]) -> float:
    drafts = [string.draft for string in strings]
    return giati.evaluate(drafts, [string.reference for string in strings], metrics=["chrf"])["chrf"]


def rows(languages: Sequence[str], flags: Sequence[str], drafts_file: Path | None) -> Iterator[list]:
    """Yield each language's figures. The last three are means over the projects."""
    for language in languages:
        by_project, forecasts = zip(*(fill(project, language, flags) for project in PROJECTS), strict=True)
        strings = [string for project_strings in by_project for string in project_strings]
        written = [string for string in strings if string.is_written]
        poor_count = sum(chrf([string]) < POOR_CHRF for string in written)
        real_scores = list(map(chrf, by_project))
        if drafts_file:
            with open(drafts_file, "a", encoding="utf-8") as file:
                file.writelines(json.dumps({"language": language, **string._asdict()}) + "\n" for string in strings)
        yield [
            language,
            len(strings),
            statistics.mean(chrf([string]) for string in strings),
            100 * len(written) / len(strings),
            100 * poor_count / max(len(written), 1),
            statistics.mean(forecasts),
            statistics.mean(real_scores),
            statistics.mean(abs(forecast - real) for forecast, real in zip(forecasts, real_scores, strict=True)),
        ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--language", action="append", choices=LANGUAGES, help="default: all")
    parser.add_argument("--drafts", type=Path, help="add each string and its draft to this file, as JSON lines")
    parser.add_argument("flags", nargs="*", help="more flags for giati fill, after --")
    arguments = parser.parse_args()
    common.table(TITLES, rows(arguments.language or LANGUAGES, arguments.flags, arguments.drafts))
