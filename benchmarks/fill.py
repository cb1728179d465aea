"""`giati fill` on Wagtail, laid out as a project with a fifth of each language hidden. It needs msgfmt and polib.

Usage: fill.py [quality] [time] [languages]
"""

import json
import random
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import common
import polib

import giati

LANGUAGES = ("de", "es", "gl", "ru")
# Real codes, under which the four languages' strings are laid out again.
MORE = """af az be bg bs ca cs cy da el et eu fi fr ga hr hu id
is it ka kk lt lv mk mn nb nl pl pt ro sk sl sq sv tr""".split()


def catalogue(project: Path, language: str) -> Path:
    return project / "locale" / language / "LC_MESSAGES" / "django.po"


def whole(language: str) -> polib.POFile:
    return polib.pofile(str(common.corpora() / "wagtail" / "6.3.2" / f"{language}.po"))


def laid_out(name: str, more: list[str] | None = None) -> Path:
    shutil.rmtree(project := common.scratch(name), ignore_errors=True)
    for number, code in enumerate([*LANGUAGES, *(more or ())]):
        entries = whole(LANGUAGES[number % len(LANGUAGES)])
        entries.metadata["Language"] = code
        for entry in random.Random(number).sample(entries.translated_entries(), len(entries.translated_entries()) // 5):
            entry.msgstr, entry.msgstr_plural = "", dict.fromkeys(entry.msgstr_plural, "")
        catalogue(project, code).parent.mkdir(parents=True)
        entries.save(str(catalogue(project, code)))
    return project


def filled(project: Path, *flags: str) -> tuple[dict, common.Usage]:
    with open(report := common.scratch("report.json"), "w") as out:
        usage = common.measure([*common.GIATI, "fill", project, "--json", *flags], stdout=out)
    return json.loads(report.read_text("utf-8"))["languages"], usage


def judged(before: Path, after: Path, language: str) -> tuple[float, int, int]:
    """The chrF of the hidden strings, the errors of msgfmt, and the reviewed entries that changed."""
    old, new = (polib.pofile(str(catalogue(project, language))) for project in (before, after))
    rows = list(zip(whole(language), old, new, strict=True))
    drafts = [(ours.msgstr, theirs.msgstr) for theirs, hidden, ours in rows if theirs.msgstr and not hidden.msgstr]
    command = ["msgfmt", "--check", "--use-fuzzy", "--output-file=/dev/null"]
    errors = [subprocess.run([*command, catalogue(p, language)], capture_output=True).stderr for p in (before, after)]
    return (
        giati.evaluate(*zip(*drafts, strict=True), metrics=["chrf"])["chrf"],
        max(errors[1].count(b"\n") - errors[0].count(b"\n"), 0),
        sum(hidden.translated() and str(hidden) != str(ours) for _, hidden, ours in rows),
    )


def in_turn(project: Path) -> float:
    """The wall time of training and translating each language by the command line."""
    model, paths = common.scratch("language.giati"), [catalogue(project, language) for language in LANGUAGES]
    steps = [(["train", "--bitext", p, "--output", model], ["translate", model, p, "--output", p]) for p in paths]
    return sum(common.measure([*common.GIATI, *command]).wall for commands in steps for command in commands)


def quality() -> Iterator[list]:
    before, alone, helped = map(laid_out, ("before", "alone", "helped"))
    in_turn(alone)
    table = filled(helped, "--min-confidence", "0")[0]
    for language in LANGUAGES:
        chrf, refused, changed = judged(before, helped, language)
        own = table[language]
        yield [
            language,
            judged(before, alone, language)[0],
            chrf,
            own["expected_chrf"],
            own["via"] or "",
            refused,
            changed,
        ]


def time() -> Iterator[list]:
    seconds = in_turn(laid_out("project"))
    commands = ([*common.GIATI, "fill", laid_out("project"), *flags] for flags in (["--via", "none"], []))
    yield [common.measure(command).wall / seconds for command in commands]


def languages() -> Iterator[list]:
    """Without helpers, since each language here has nine twins."""
    few, many = (filled(laid_out("project", more), "--via", "none")[1] for more in ([], MORE))
    yield [many.wall / few.wall, many.memory / few.memory]


TABLES = {
    "quality": (["Language", "`train` and `translate`", "`fill`", "Expected", "Helper", "Refused", "Changed"], quality),
    "time": (["Time over `train` and `translate`, without helpers", "With them"], time),
    "languages": (["Time of 40 languages over 4", "Memory"], languages),
}

if __name__ == "__main__":
    common.warm_up()
    common.print_tables(TABLES, sys.argv[1:])
