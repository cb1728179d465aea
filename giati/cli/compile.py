"""Compile the kernels of some recipes ahead of time, as for a Docker image or a CI cache, so that later runs need not.

They are kept in NUMBA_CACHE_DIR if that is set, and else with giati's own files or in the user's cache folder.
"""

import argparse
import contextlib
import logging
from collections.abc import Iterator

from ..errors import GiatiError, check_choice
from ..system.interrupts import temporary_folder
from ..system.progress import progress_bar
from ..training.settings import DEFAULT_RECIPE, RECIPES

_log = logging.getLogger("giati")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "recipes",
        metavar="RECIPE",
        nargs="*",
        help=f"any of {', '.join(RECIPES)} (default: {DEFAULT_RECIPE}, which `giati fill` uses too)",
    )


def run(args: argparse.Namespace) -> None:
    """Rehearse each recipe on a made-up corpus, which compiles and caches whatever it calls."""
    recipes = list(dict.fromkeys(args.recipes or [DEFAULT_RECIPE]))
    for recipe in recipes:
        check_choice("recipe", recipe, tuple(RECIPES))
    from ..arrays import kernel_cache
    from .compile_rehearsal import rehearsals_of

    rehearsals = [rehearsal for recipe in recipes for rehearsal in rehearsals_of(recipe)]
    compiled_before = len(kernel_cache.compiled_names)
    with _without_messages(), progress_bar(rehearsals, unit=" steps") as bar:
        for rehearsal in bar:
            bar.set_description(f"compiling {rehearsal.recipe}")
            with temporary_folder("giati-") as folder:
                rehearsal.run(folder)
            if kernel_cache.unsaved_names:
                raise GiatiError(
                    "The compiled kernels cannot be saved. Set NUMBA_CACHE_DIR to a writable folder. "
                    "If it is one, install a version of Numba that giati is tested with."
                )
    compiled_count = len(kernel_cache.compiled_names) - compiled_before
    _log.info("ready for %s; kernels that had to be compiled: %d", ", ".join(recipes), compiled_count)


@contextlib.contextmanager
def _without_messages() -> Iterator[None]:
    """Hold back what training logs in the block, since it is about the made-up corpus."""
    usual_level = _log.level
    _log.setLevel(logging.ERROR)
    try:
        yield
    finally:
        _log.setLevel(usual_level)
