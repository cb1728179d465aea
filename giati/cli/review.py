"""Go through the drafts of giati fill, and approve, edit, reject or skip each. Flags do the same for a script."""

import argparse
import logging
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..errors import InputError
from . import shared

if TYPE_CHECKING:
    from ..review.items import ReviewItem
    from ..review.reviewer import Reviewer

_log = logging.getLogger("giati")

# The exit status if some of the project's files could not be used.
_BAD_FILES = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the project, and the flags that decide without questions."""
    shared.add_project(parser)
    script = parser.add_argument_group("without questions", "KEY is a draft's key, its source, or its id in --list.")
    script.add_argument("--list", action="store_true", help="print what there is to review")
    script.add_argument("--json", action="store_true", help="print what there is to review, as JSON")
    script.add_argument("--approve", metavar="KEY", action="extend", nargs="+", default=[], help="approve these drafts")
    script.add_argument("--reject", metavar="KEY", action="extend", nargs="+", default=[], help="reject these drafts")
    script.add_argument(
        "--edit",
        metavar=("KEY", "TEXT"),
        action="append",
        nargs="+",
        default=[],
        help="write this text and approve it; give one for each form of a plural",
    )
    shared.add_encoding(parser)


def run(args: argparse.Namespace) -> int:
    """Carry out the decisions of the flags, or else ask for them, and return the exit status."""
    from ..projects.languages import open_project
    from ..review.dialogue import describe, go_through
    from ..review.reviewer import Reviewer

    project = open_project(args.project, args.source_lang, args.encoding)
    reviewer = Reviewer(project)
    languages = project.chosen(args.language or ())
    items = [item for language in languages for item in reviewer.items(language)]
    has_decisions = bool(args.approve or args.reject or args.edit)
    if has_decisions:
        _carry_out(args, items, reviewer)
        items = [item for language in languages for item in reviewer.items(language)]
        _log.info("%d left to review", len(items))
    if args.json:
        shared.print_json([item.to_json() for item in items])
    elif args.list:
        shared.print_lines(f"{item.id}  " + "\n".join(describe(item)) for item in items)
    elif not has_decisions and items:
        shared.print_in_utf_8()
        go_through(items, reviewer)
    elif not has_decisions:
        _log.info("there is nothing to review. Drafts come from giati fill.")
    for error in project.errors:
        _log.error("error: %s", error)
    return _BAD_FILES if project.errors else 0


def _carry_out(args: argparse.Namespace, items: Sequence["ReviewItem"], reviewer: "Reviewer") -> None:
    """Carry out the flags' decisions. If any names no one item, none is carried out."""
    approved = [_find(items, key, "--approve") for key in args.approve]
    rejected = [_find(items, key, "--reject") for key in args.reject]
    edits = [_edit_of(_find(items, key, "--edit"), texts) for key, *texts in args.edit]
    ids = [item.id for item in (*approved, *rejected, *(item for item, _ in edits))]
    if len(set(ids)) < len(ids):
        raise InputError("A draft is named twice. Give one decision for each.")
    for item, typed in edits:
        reviewer.edit(item, typed)
    for item in approved:
        reviewer.approve(item)
    for item in rejected:
        reviewer.reject(item)


def _edit_of(item: "ReviewItem", texts: Sequence[str]) -> tuple["ReviewItem", dict[str, str]]:
    """Return an item with the text that --edit gives for each of its forms."""
    forms = item.editable_forms
    if len(texts) != len(forms):
        wanted = "one text" if len(forms) == 1 else f"a text for each of its forms: {', '.join(forms)}"
        raise InputError(f"--edit {item.key}: give {wanted}.")
    return item, dict(zip(forms, texts, strict=True))


def _find(items: Sequence["ReviewItem"], name: str, flag: str) -> "ReviewItem":
    """Return the one item that a user means by its id, its key or its source."""
    matches = [item for item in items if name in (item.key, item.id)]
    if not matches:
        matches = [item for item in items if name in item.other_names]
    if not matches:
        raise InputError(f"{flag} {name}: no draft has that key, source or id. --list shows the drafts.")
    if len(matches) > 1:
        listing = ", ".join(f"{item.id} ({item.language}, {item.file})" for item in matches)
        raise InputError(f"{flag} {name}: that names several drafts. Give --language, or one of their ids: {listing}.")
    return matches[0]
