"""Learn a finite-state translator from parallel text by grammatical inference.

The names in `__all__` are public, and docs/api.md describes them. Start with `train` and `load`.

Each name is imported when it is first used, so that `import giati` and `giati --help` do not wait for Numba.
"""

import importlib
import os
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# In a checkout, decoding/ and training/ lie beside this package instead of inside it. With their parent on the
# package's path, they are imported as giati.decoding and giati.training all the same.
_package_folder = os.path.dirname(os.path.abspath(__file__))
if not os.path.isdir(os.path.join(_package_folder, "decoding")):
    __path__.append(os.path.dirname(_package_folder))

if TYPE_CHECKING:
    from .api import align, distill, train
    from .decoding.translation import Segment, Translation
    from .documents.counts import UnitCounts
    from .drafting.filling import fill
    from .errors import GiatiError, InputError, ModelError
    from .evaluation.metrics import evaluate
    from .formats.corpora.corpus import read_corpus
    from .formats.lattices.reading import read_lattices
    from .learning import Learnt
    from .model import Model, load
    from .steps.method import infer, inverse_label, label
    from .steps.values import Automaton
    from .text.tags import TaggedPair
    from .wfst import Transducers

__all__ = [
    "Automaton",
    "GiatiError",
    "InputError",
    "Learnt",
    "Model",
    "ModelError",
    "Segment",
    "TaggedPair",
    "Transducers",
    "Translation",
    "UnitCounts",
    "align",
    "distill",
    "evaluate",
    "fill",
    "infer",
    "inverse_label",
    "label",
    "load",
    "read_corpus",
    "read_lattices",
    "train",
]

# The module that defines each public name. The imports above say the same to type checkers.
_NAMES_BY_MODULE = {
    "api": ("align", "distill", "train"),
    "formats.corpora.corpus": ("read_corpus",),
    "decoding.translation": ("Segment", "Translation"),
    "documents.counts": ("UnitCounts",),
    "drafting.filling": ("fill",),
    "errors": ("GiatiError", "InputError", "ModelError"),
    "formats.lattices.reading": ("read_lattices",),
    "evaluation.metrics": ("evaluate",),
    "learning": ("Learnt",),
    "model": ("Model", "load"),
    "steps.method": ("infer", "inverse_label", "label"),
    "steps.values": ("Automaton",),
    "text.tags": ("TaggedPair",),
    "wfst": ("Transducers",),
}


def __getattr__(name: str) -> Any:
    """Import a public name from its module. Python calls this for a name that the package does not have yet."""
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(importlib.import_module(f".{module}", __name__), name)
    raise AttributeError(f"module 'giati' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
