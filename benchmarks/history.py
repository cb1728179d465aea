"""Replay a real repository's history, with `giati fill` after each commit that changes its source strings.

Usage: history.py GIT_FOLDER SOURCE_FILE TRANSLATED_FILE [COMMITS]

The two files are flat JSON or Android's XML, given by their paths in the repository. At each commit the people's
translations are merged with the drafts so far, as a maintainer would merge them. Python's own parsers then judge what
`fill` did. Every draft is written, so that there are many to follow.
"""

import json
import logging
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import common

import giati

COLUMNS = {
    "commits": "Commits",
    "written": "Drafts written",
    "outdated": "Drafts whose source changed or went",
    "outdated missed": "Of those, missed",
    "stale": "People's texts whose source changed",
    "stale missed": "Of those, missed",
    "wrongly stale": "Wrongly called stale",
    "changed": "People's texts that changed",
    "lost": "Drafts taken for a person's",
}


def git(folder: str, *arguments: str) -> str:
    return subprocess.run(["git", "-C", folder, *arguments], check=True, capture_output=True).stdout.decode()


def strings_in(path: Path) -> dict[str, str]:
    """Return a file's plain strings by their keys."""
    if path.suffix == ".json":
        return {key: text for key, text in json.loads(path.read_text("utf-8")).items() if text}
    elements = ElementTree.parse(path).getroot().findall("string")
    return {element.attrib["name"]: "".join(element.itertext()) for element in elements}


def merge_drafts(path: Path, upstream: str, keys: set[str]) -> None:
    """Give a file the text that it has `upstream`, and keep those of its drafts, by their `keys`, which that lacks."""
    old_text = path.read_text("utf-8") if keys else ""
    path.write_text(upstream, "utf-8")
    keys = keys - strings_in(path).keys()
    if keys and path.suffix == ".json":
        drafts = {key: text for key, text in json.loads(old_text).items() if key in keys}
        path.write_text(json.dumps(json.loads(upstream) | drafts, indent=4, ensure_ascii=False), "utf-8")
    elif keys:
        elements = ElementTree.fromstring(old_text).findall("string")
        lines = [ElementTree.tostring(element, "unicode") for element in elements if element.attrib["name"] in keys]
        path.write_text(upstream.replace("</resources>", "".join(lines) + "</resources>"), "utf-8")


def key_of(reason: str) -> str:
    """Return the key in a remark such as "stale string/save"."""
    return reason.partition(" ")[2].removeprefix("string/")


class Replay:
    """A copy of two files of a repository, with what is truly known of each translation."""

    def __init__(self, source_name: str, target_name: str) -> None:
        self.folder = common.scratch("history")
        shutil.rmtree(self.folder, ignore_errors=True)
        self.source = self.folder / source_name
        self.target = self.folder / target_name
        for path in (self.source, self.target):
            path.parent.mkdir(parents=True, exist_ok=True)
        self.counts = Counter[str]()
        # For each key, its text and the source that this was made for.
        self._drafts: dict[str, tuple[str, str]] = {}
        self._by_people: dict[str, tuple[str, str | None]] = {}
        self._ever_stale: set[tuple[str, str]] = set()

    def step(self, source_text: str, target_text: str) -> None:
        """Take in a commit's two files, fill the project, and count what happened."""
        self.source.write_text(source_text, "utf-8")
        merge_drafts(self.target, target_text, set(self._drafts))
        sources = strings_in(self.source)
        before = strings_in(self.target)
        self._drafts = {key: draft for key, draft in self._drafts.items() if before.get(key) == draft[0]}
        self._note_peoples_texts(before, sources)

        report = giati.fill(self.folder, min_confidence=0, threads=1)
        after = strings_in(self.target)
        self.counts["commits"] += 1
        self.counts["changed"] += sum(after.get(key) != text for key, (text, _) in self._by_people.items())
        self._count_stale({key_of(remark.reason) for remark in report.stale} & after.keys(), sources)
        written = {draft["key"].removeprefix("string/") for draft in report.drafts} & after.keys()
        self._count_drafts(written, after, sources)

    def _note_peoples_texts(self, texts: dict[str, str], sources: dict[str, str]) -> None:
        by_people = {}
        for key in texts.keys() - self._drafts.keys():
            old_text, old_source = self._by_people.get(key, ("", None))
            by_people[key] = texts[key], old_source if old_text == texts[key] and old_source else sources.get(key)
        self._by_people = by_people

    def _count_stale(self, reported: set[str], sources: dict[str, str]) -> None:
        made_for = {key: source or "" for key, (_, source) in self._by_people.items() if key in sources}
        stale = {key for key, source in made_for.items() if source.split() != sources[key].split()}
        self._ever_stale |= {(key, sources[key]) for key in stale}
        self.counts["stale"] = len(self._ever_stale)
        self.counts["stale missed"] += len(stale - reported)
        self.counts["wrongly stale"] += len(reported - stale)

    def _count_drafts(self, written: set[str], texts: dict[str, str], sources: dict[str, str]) -> None:
        outdated = {key for key, (_, source) in self._drafts.items() if source != sources.get(key)}
        self.counts["outdated"] += len(outdated)
        self.counts["outdated missed"] += len((outdated & texts.keys()) - written)
        self.counts["written"] += len(written)
        self._drafts = {key: draft for key, draft in self._drafts.items() if key not in outdated}
        self._drafts |= {key: (texts[key], sources[key]) for key in written}
        check = giati.fill(self.folder, check=True, reviewed=True)
        self.counts["lost"] += len(self._drafts.keys() - {key_of(remark.reason) for remark in check.unreviewed})


def main(repository: str, source_name: str, target_name: str, commits: str = "12") -> None:
    logging.getLogger("giati").setLevel(logging.ERROR)
    changes = git(repository, "log", "--first-parent", "--format=%H", "HEAD", "--", source_name).split()
    # Every fifth change is taken, so that the replay spans more of the history.
    replay = Replay(source_name, target_name)
    for commit in reversed(changes[::5][: int(commits)]):
        replay.step(*(git(repository, "show", f"{commit}:{name}") for name in (source_name, target_name)))
    common.table(list(COLUMNS.values()), [[replay.counts[name] for name in COLUMNS]])


if __name__ == "__main__":
    main(*sys.argv[1:])
