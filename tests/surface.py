"""Listing giati's public surface, its names, signatures and flags, for the tests that pin and document it."""

import argparse
import inspect

from giati import cli, model


def flags_by_command(parser=None, name=""):
    """Return the flags of each command, and under "" those of giati itself. A flag maps to its choices, if any."""
    flags = {name: {}}
    for action in (parser or cli.build_parser())._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command, subparser in action.choices.items():
                flags |= flags_by_command(subparser, f"{name} {command}".strip())
        elif action.dest != "help":
            flags[name] |= dict.fromkeys(action.option_strings, tuple(action.choices or ()))
    return flags


def members(kind):
    """Return the public methods and attributes that a class defines itself, by name."""
    return {name: value for name, value in sorted(vars(kind).items()) if not name.startswith("_")}


def option_names():
    """Return the names of the `**options` of the translating methods."""
    return (*model._SEARCH_OPTIONS, *model._CONSTRAINTS)


def signature(function):
    """Return a function's parameters and their defaults, without annotations."""
    bare = [
        parameter.replace(annotation=parameter.empty) for parameter in inspect.signature(function).parameters.values()
    ]
    return str(inspect.Signature(bare))
