"""Imports run one way, and help needs no compiler."""

import ast
import configparser
import graphlib
import importlib.util
import subprocess
import sys
from pathlib import Path

import giati
from giati.cli import COMMANDS

ROOT = Path(__file__).parent.parent
# A module imports only from its own layer and lower ones. What is not listed is shared, and in layer 0.
LAYERS = {"decoding": 1, "training": 2} | dict.fromkeys(
    ("__init__", "__main__", "api", "cli", "drafting", "export", "inspection", "learning", "model", "steps", "wfst"), 3
)
# A folder imports only those before it.
FOLDERS = """
    system arrays locales text layout drawing formats record documents catalogues catalogues.formats
    formats.corpora formats.lattices evaluation projects borrowing
    decoding.adaptation decoding.networks.symbol
    decoding.rescoring decoding.networks decoding.stack decoding.forms decoding.viterbi decoding.recipes decoding.wfst
    decoding.edits
    decoding.order decoding.checks decoding.confidence decoding.lines decoding.categories decoding.explaining
    decoding.serving training.runtime training.inference training.networks training.checks training.screening
    training.corpus training.alignment training.edits training.tuning training.labelling training.phrases
    training.background training.categories training.recipes
    training.forms training.units training.order training.networks.symbol training.distillation training.adaptation
    training.tryout steps drafting review cli
""".split()
SOURCES = sorted(path for folder in ("giati", "decoding", "training") for path in (ROOT / folder).rglob("*.py"))


def module_of(path):
    """Return the name by which a source file is imported."""
    return ".".join(("giati", *path.relative_to(ROOT).with_suffix("").parts)).replace("giati.giati.", "giati.")


def layer(module):
    return LAYERS.get(module.split(".")[1], 0) if module.startswith("giati.") else 0


def imports(path):
    """Yield the full name of everything that a file imports, inside functions too."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name(
                "." * node.level + (node.module or ""), module_of(path).rpartition(".")[0]
            )
            yield from (f"{base}.{alias.name}" for alias in node.names)


def test_imports_run_from_shared_through_decoding_and_training_to_the_api():
    edges = [(module_of(path), name) for path in SOURCES for name in imports(path)]
    assert any(layer(user) == 2 and layer(used) == 1 for user, used in edges)
    assert [(user, used) for user, used in edges if layer(used) > layer(user)] == []


def modules_imported(path):
    """Return those of giati's modules that a file imports, or imports from."""
    known = {module_of(source) for source in SOURCES}
    modules = (name if name in known else name.rpartition(".")[0] for name in imports(path))
    return known.intersection(modules)


def test_no_modules_import_each_other_in_a_circle():
    graphlib.TopologicalSorter({module_of(path): modules_imported(path) for path in SOURCES}).prepare()


def folder_of(module):
    return module.removeprefix("giati.").rpartition(".")[0]


def test_folders_import_in_order():
    edges = {(folder_of(module_of(path)), folder_of(used)) for path in SOURCES for used in modules_imported(path)}
    assert {folder for edge in edges for folder in edge} - {"", "decoding", "training"} == set(FOLDERS)
    assert [(a, b) for a, b in edges if {a, b} <= set(FOLDERS) and FOLDERS.index(b) > FOLDERS.index(a)] == []


def test_every_folder_of_source_is_packaged():
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg")
    assert {module_of(path).rpartition(".")[0] for path in SOURCES} == set(setup["options"]["packages"].split())


def test_every_public_name_exists():
    assert all(getattr(giati, name).__doc__ for name in giati.__all__)


def test_help_imports_no_numba():
    script = """
import contextlib, sys
from giati import cli
for command in [[], *([name] for name in cli.COMMANDS)]:
    with contextlib.suppress(SystemExit):
        cli.run([*command, "--help"])
sys.exit("numba" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0
    assert done.stderr == ""
    assert done.stdout.count("usage: giati") == 1 + len(COMMANDS)
