"""Asking a person about each item in a terminal."""

import contextlib
import sys
from collections import Counter
from collections.abc import Iterator, Sequence

from ..documents.units import Unwritable
from ..errors import InputError
from ..projects.gaps import messages_for
from ..system.terminal import visible
from .items import ReviewItem
from .reviewer import Reviewer
from .typed_text import as_typed, spell_typed

# The decision for each answer. A whole word may be typed for its first letter.
_ANSWERS = {"a": "approve", "e": "edit", "r": "reject", "s": "skip", "q": "quit"}
_PAST_TENSE = {"approve": "approved", "edit": "edited", "reject": "rejected", "skip": "skipped"}
_PROMPT = "[a]pprove, [e]dit, [r]eject, [s]kip, [q]uit? "
# How a line break is shown and typed, since an answer takes one line.
_TYPED_LINE_BREAK = r"\n"


def describe(item: ReviewItem) -> list[str]:
    """Return the lines that show an item: where it is, each source with its text, and why it is doubtful."""
    rows = []
    for form in item.texts:
        suffix = f" ({form})" if len(item.texts) > 1 else ""
        rows.append((f"source{suffix}", item.plain_source(form)))
        rows.append((f"{item.kind.value}{suffix}", item.plain_text(form) or "(no draft)"))
    if item.confidence is not None:
        rows.append(("confidence", f"{item.confidence:.2f}"))
    if item.doubt:
        rows.append(("why", item.doubt))
    width = max(len(title) for title, _ in rows)
    lines = [f"{item.language}  {item.file}  {item.key}", *(f"  {title:{width}}  {text}" for title, text in rows)]
    return list(map(visible, lines))


def go_through(items: Sequence[ReviewItem], reviewer: Reviewer) -> None:
    """Ask about each item, until the person quits or the input ends. Then say what was done."""
    counts = Counter[str]()
    with contextlib.suppress(EOFError):
        for number, item in enumerate(items, 1):
            print(f"\n[{number}/{len(items)}] " + "\n".join(describe(item)))
            decision = _decide(item, reviewer)
            if decision == "quit":
                break
            counts[decision] += 1
    done = ", ".join(f"{counts[decision]} {past}" for decision, past in _PAST_TENSE.items())
    print(f"\n{done}; {len(items) - counts.total() + counts['skip']} left to review")


def _decide(item: ReviewItem, reviewer: Reviewer) -> str:
    """Ask until a decision has been carried out, and return it."""
    while True:
        answer = _ask(_PROMPT).strip().lower()
        decision = answer if answer in _ANSWERS.values() else _ANSWERS.get(answer)
        try:
            if decision == "approve":
                reviewer.approve(item)
            elif decision == "reject":
                reviewer.reject(item)
            elif decision == "edit" and not _edit(item, reviewer):
                continue
        except InputError as error:
            print(visible(str(error)))
            continue
        if decision:
            return decision


def _edit(item: ReviewItem, reviewer: Reviewer) -> bool:
    """Ask for the text of each form, and write them. Return False if the person leaves one empty, to go back."""
    typed = {}
    for form, message in messages_for(item.message, item.editable_forms).items():
        has_line_break = "\n" in as_typed(message)
        text = item.plain_text(form)
        try:
            spell_typed(message, text)
        except Unwritable:  # The source shows which markup to keep.
            text = as_typed(message)
        title = f"text ({form})" if len(item.texts) > 1 else "text"
        with _starting_with(visible(text)):
            answer = _ask(f"{visible(title)}: ")
        if not answer.strip():
            return False
        if answer == visible(text):
            typed[form] = text
        else:
            typed[form] = answer.replace(_TYPED_LINE_BREAK, "\n") if has_line_break else answer
    reviewer.edit(item, typed)
    return True


def _ask(prompt: str) -> str:
    """Return a line that the person types. One that is not UTF-8 is asked for again."""
    while True:
        try:
            answer = input(prompt)
            answer.encode()
        except UnicodeError:
            print("That is not UTF-8. Check the terminal's encoding.")
        else:
            return answer


@contextlib.contextmanager
def _starting_with(text: str) -> Iterator[None]:
    """Let the line that is typed in the block start with a text, if the terminal can edit lines."""
    try:
        import readline
    except ImportError:  # Windows has none.
        yield
        return
    if sys.stdin.isatty():
        readline.set_startup_hook(lambda: readline.insert_text(text))
    try:
        yield
    finally:
        readline.set_startup_hook()
