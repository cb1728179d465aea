"""Public names, signatures, flags and routes are kept for good. Add to public_surface.txt; never take from it."""

import inspect
from pathlib import Path

import pytest
from surface import flags_by_command, members, option_names, signature

import giati
from giati.training.settings import SETTINGS

PINNED = Path(__file__).with_name("public_surface.txt")


def python_lines():
    """Yield a line for each public function, class, member, setting and option."""
    for name in giati.__all__:
        value = getattr(giati, name)
        if not inspect.isclass(value):
            yield name + signature(value)
            continue
        yield f"class {name}({', '.join(base.__name__ for base in value.__bases__)})"
        for member, inner in members(value).items():
            yield f"{name}.{member}{signature(inner) if inspect.isfunction(inner) else ''}"
    yield "Transducers" + signature(giati.Transducers)
    yield f"Segment fields: {' '.join(giati.Segment._fields)}"
    yield from (f"setting {name}" for name in sorted(SETTINGS))
    yield from (f"option {name}" for name in sorted(option_names()))


def command_lines():
    """Yield a line for each flag of each command, with its choices."""
    for command, flags in flags_by_command().items():
        for flag, choices in sorted(flags.items()):
            yield " ".join(filter(None, ("giati", command, flag, "|".join(choices))))


def route_lines():
    """Return a line for each of the server's routes."""
    pytest.importorskip("fastapi")
    from giati.decoding.serving.app import make_app

    app = inspect.getclosurevars(make_app(None, None)).nonlocals["app"]
    return sorted(f"{method} {route.path}" for route in app.routes for method in route.methods)


@pytest.mark.parametrize("section", [python_lines, command_lines, route_lines])
def test_the_surface_is_as_pinned(section):
    pinned = {}
    for paragraph in PINNED.read_text("utf-8").split("\n\n"):
        title, *lines = paragraph.splitlines()
        pinned[title] = lines
    assert list(section()) == pinned[f"[{section.__name__}]"]
