"""The manual runs as written, its links resolve, and it names what the program has."""

import argparse
import gzip
import inspect
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from surface import flags_by_command, members, option_names

import giati
from giati import cli
from giati.training.settings import RECIPES, SETTINGS

ROOT = Path(__file__).parent.parent
MANUAL = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PAGES = [*MANUAL, ROOT / "CONTRIBUTING.md", ROOT / "data" / "README.md"]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# Lines that install, download, measure or need a server. The server and the cluster have their own tests.
NOT_RUN = re.compile(
    r"(\w+=\S+ +)*(pip|make|curl|dask|git|giati serve|python3? (benchmarks/|-m (venv|pip))\S*|(\.|source) \S+activate)"
    r"(\s|$)|.*--scheduler"
)
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")


def for_each_page(pages):
    """Return a decorator that runs a test for each of the pages."""
    return pytest.mark.parametrize("page", pages, ids=[page.relative_to(ROOT).as_posix() for page in pages])


def blocks(page):
    """Return the language and the text of each of a page's fenced blocks."""
    return FENCE.findall(page.read_text("utf-8"))


def prose(page):
    """Return a page's text without its fenced blocks."""
    return FENCE.sub("", page.read_text("utf-8"))


def spans(page):
    """Return the spans of `code` in a page's prose."""
    return re.findall(r"`([^`]+)`", prose(page))


def lines_of(script):
    """Return the lines of a script, with continued ones joined."""
    return script.replace("\\\n", " ").splitlines()


def stand_in_for_download(page, folder):
    """Write parts of the sample under the names that the page's curl command would give its files."""
    for parts, sides in re.findall(r"/\{([\w,]+)\}\.\{([\w,]+)\}\.gz", page.read_text("utf-8")):
        for part, sample, size in zip(parts.split(","), ("train", "dev", "test"), (400, 40, 100), strict=True):
            for side, language in zip(sides.split(","), ("en", "es"), strict=True):
                lines = (ROOT / "data" / "sample" / f"{sample}.{language}").read_bytes().splitlines(keepends=True)
                (folder / f"{part}.{side}.gz").write_bytes(gzip.compress(b"".join(lines[:size])))


def run_shell(script):
    """Run a block of shell commands with the giati of this checkout, and return what it printed."""
    python = shlex.quote(sys.executable)
    start = f'set -euo pipefail\npython() {{ {python} "$@"; }}\ngiati() {{ python -m giati "$@"; }}\n'
    kept = "\n".join(line for line in lines_of(script) if not NOT_RUN.match(line))
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        ["bash", "-c", start + kept], env=environment, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, f"{script}\n{done.stderr}"
    return done.stdout


@for_each_page([page for page in MANUAL if blocks(page)])
def test_page_runs_as_written(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for folder in ("data", "examples"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    stand_in_for_download(page, tmp_path)
    names = {"__name__": "__main__"}
    printed = ""
    for language, text in blocks(page):
        if language == "sh":
            printed = run_shell(text)
        elif language == "python":
            exec(compile(text, str(page), "exec"), names)
            printed = capsys.readouterr().out
        elif language == "output":
            assert printed.strip() == text.strip()


def anchors(page):
    """Return the anchors that GitHub gives a page's headings."""
    titles = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@for_each_page(PAGES)
def test_links_and_images_resolve(page):
    def resolves(link):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        return target.exists() and (not anchor or anchor in anchors(target))

    links = re.findall(r"\]\((?!https?:)([^)\s]+)\)", re.sub(r"`[^`]+`", "", prose(page)))
    assert [link for link in links if not resolves(link)] == []


def test_the_readme_leads_to_every_page():
    readme = MANUAL[0].read_text("utf-8")
    assert [page.name for page in MANUAL[1:] if f"docs/{page.name}" not in readme] == []


def flags_without_help(parser):
    """Yield the command and the name of each flag that has no help."""
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for inner in action.choices.values():
                yield from flags_without_help(inner)
        elif not action.help:
            yield parser.prog, action.dest


def test_every_flag_and_recipe_is_documented():
    """`--help` is the reference of the flags."""
    assert list(flags_without_help(cli.build_parser())) == []
    assert set(RECIPES) <= set(spans(ROOT / "docs" / "recipes.md"))


@for_each_page(PAGES)
def test_every_documented_flag_exists(page):
    commands = {name: {"--help", *flags} for name, flags in flags_by_command().items()}
    every = set().union(*commands.values())
    for text in [*spans(page), *(line for _, block in blocks(page) for line in lines_of(block))]:
        if text.startswith("--"):
            assert set(FLAG.findall(text)) <= every, text
        for command, rest in re.findall(r"(?:^|[|;] *)giati (categories draft|[a-z]+) ([^|;]*)", text):
            assert set(FLAG.findall(rest)) <= commands[command], text


def test_every_public_name_and_argument_is_documented():
    wanted = {*giati.__all__, *SETTINGS, *option_names()}
    for name in giati.__all__:
        value = getattr(giati, name)
        named_values = members(value) if inspect.isclass(value) else {name: value}
        wanted.update(named_values)
        for function in filter(inspect.isfunction, named_values.values()):
            wanted.update(inspect.signature(function).parameters)
    documented = set(re.findall(r"\w+", " ".join(spans(ROOT / "docs" / "api.md"))))
    assert wanted - documented == {"self", "settings"}
