"""`giati fill` on the strings that five real projects added to their catalogues, each laid out as JSON.

Usage: new_strings.py [--language L ...] [--others] [--drafts FILE] [-- FLAGS OF FILL]
"""

import argparse
import json
import re
import shutil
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
# For each language, the words of its familiar and of its polite form of address.
FORMS_OF_ADDRESS = {
    "de": (r"\b(?:[Dd]u|[Dd]ich|[Dd]ir|[Dd]ein\w{0,2})\b", r"(?<=[\w,] )(?:Sie|Ihnen|Ihr\w{0,2})\b"),
    "fr": (r"(?i)\b(?:tu|toi|te|ton|ta|tes)\b", r"(?i)\b(?:vous|votre|vos)\b"),
    "ru": (r"(?i)\b(?:ты|теб[яе]|тво[йяёеию]\w{0,2})\b", r"(?i)\b(?:вы|ва[см]|ваш\w{0,3})\b"),
}
TITLES = [
    "Language",
    "Strings",
    "Mean sentence chrF",
    "Written, %",
    "Of those, under chrF 50, %",
    "Address otherwise, %",
    "Expected chrF",
    "Real chrF",
    "Mean error",
    "CPU s",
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
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    old_pairs = read_pairs(project, language, "old")
    sources = [source for source, _ in old_pairs + read_pairs(project, language, "new")]
    for name, texts in {"en": sources, language: [target for _, target in old_pairs]}.items():
        catalogue = {f"key{number}": text for number, text in enumerate(texts)}
        (folder / f"{name}.json").write_text(json.dumps(catalogue, ensure_ascii=False, indent=2), "utf-8")
    return folder


def fill(project: str, language: str, flags: Sequence[str], *, borrows: bool) -> tuple[list[NewString], float, float]:
    """Fill a project. Return its new strings, the chrF that was expected of them, and the CPU seconds.

    If it `borrows`, it learns from the old strings of the other projects too.
    """
    if borrows:
        flags = [*flags, "--bitext", *(str(lay_out(other, language)) for other in PROJECTS if other != project)]
    folder = lay_out(project, language)
    with open(common.scratch("report.json"), "w") as output:
        usage = common.measure([*common.GIATI, "fill", folder, "--json", *flags], stdout=output)
    report = json.loads(common.scratch("report.json").read_text("utf-8"))
    held_back = {draft["source"]: draft["text"] for draft in report["held_back"]}
    catalogue = json.loads((folder / f"{language}.json").read_text("utf-8"))
    first_number = len(read_pairs(project, language, "old"))
    strings = []
    for number, (source, reference) in enumerate(read_pairs(project, language, "new"), first_number):
        written = catalogue.get(f"key{number}")
        strings.append(NewString(source, reference, written or held_back.get(source) or source, bool(written)))
    return strings, report["languages"][language]["expected_chrf"], usage.cpu


def count_addresses(project: str, language: str, strings: Sequence[NewString]) -> tuple[int, int]:
    """Return how many drafts address the user, and how many of those do so in the form that the project uses less."""
    old_text = "\n".join(target for _, target in read_pairs(project, language, "old"))
    rarer, commoner = sorted(FORMS_OF_ADDRESS[language], key=lambda pattern: len(re.findall(pattern, old_text)))
    addressing = [
        string.draft for string in strings if re.search(rarer, string.draft) or re.search(commoner, string.draft)
    ]
    return len(addressing), sum(bool(re.search(rarer, draft)) for draft in addressing)


def chrf(strings: Sequence[NewString]) -> float:
    drafts = [string.draft for string in strings]
    return giati.evaluate(drafts, [string.reference for string in strings], metrics=["chrf"])["chrf"]


def rows(languages: Sequence[str], flags: Sequence[str], drafts_file: Path | None, *, borrows: bool) -> Iterator[list]:
    """Yield each language's figures. The last four are means over the projects."""
    for language in languages:
        results = [fill(project, language, flags, borrows=borrows) for project in PROJECTS]
        by_project, forecasts, seconds = zip(*results, strict=True)
        addresses = map(count_addresses, PROJECTS, [language] * len(PROJECTS), by_project)
        addressing, addressing_otherwise = map(sum, zip(*addresses, strict=True))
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
            100 * addressing_otherwise / max(addressing, 1),
            statistics.mean(forecasts),
            statistics.mean(real_scores),
            statistics.mean(abs(forecast - real) for forecast, real in zip(forecasts, real_scores, strict=True)),
            statistics.mean(seconds),
        ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--language", action="append", choices=LANGUAGES, help="default: all")
    parser.add_argument("--others", action="store_true", help="borrow from the other four projects")
    parser.add_argument("--drafts", type=Path, help="add each string and its draft to this file, as JSON lines")
    parser.add_argument("flags", nargs="*", help="more flags for giati fill, after --")
    arguments = parser.parse_args()
    common.table(
        TITLES, rows(arguments.language or LANGUAGES, arguments.flags, arguments.drafts, borrows=arguments.others)
    )
