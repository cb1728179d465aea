"""Reading the public surface off the program."""

import argparse
import inspect

from giati import cli, model


def flags_by_command(parser=None, name=""):
    """The flags of the program, under "", and of each command. A flag maps to its choices, if it has any."""
    found = {name: {}}
    for action in (parser or cli.build_parser())._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command, inner in action.choices.items():
                found |= flags_by_command(inner, f"{name} {command}".strip())
        elif action.dest != "help":
            found[name] |= dict.fromkeys(action.option_strings, tuple(action.choices or ()))
    return found


def members(kind):
    """A class's own public methods and attributes."""
    return {name: value for name, value in sorted(vars(kind).items()) if not name.startswith("_")}


def option_names():
    """The `**options` of the translating methods."""
    return (*model._SEARCH_OPTIONS, *model._CONSTRAINTS)


def signature(function):
    """The parameters and their defaults, without annotations."""
    bare = [
        parameter.replace(annotation=parameter.empty) for parameter in inspect.signature(function).parameters.values()
    ]
    return str(inspect.Signature(bare))
