"""Ways to change one of giati's constants or rules for a while, so that a benchmark can measure it."""

import contextlib
from collections.abc import Iterator
from typing import Any
from unittest import mock


@contextlib.contextmanager
def changed(record: Any, **values: Any) -> Iterator[None]:
    """Give some fields of a frozen parameter record other values."""
    before = {name: getattr(record, name) for name in values}
    vars(record).update(values)
    try:
        yield
    finally:
        vars(record).update(before)


def returning(owner: Any, name: str, value: Any) -> contextlib.AbstractContextManager:
    """Make a function of a module, or a method of a class, always return one value."""
    return mock.patch.object(owner, name, lambda *_, **__: value)


def skipped(owner: Any, name: str, argument: int = 0) -> contextlib.AbstractContextManager:
    """Make a function or a method return one of its arguments unchanged. For a method, `self` is argument 0."""
    return mock.patch.object(owner, name, lambda *arguments, **_: arguments[argument])
