"""Learn a finite-state translator from parallel text by grammatical inference.

The names in `__all__` are public, and each is imported when first used.
"""

import importlib
import os
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# In a checkout, decoding/ and training/ lie beside this package instead of inside it.
_here = os.path.dirname(os.path.abspath(__file__))
if not os.path.isdir(os.path.join(_here, "decoding")):
    __path__.append(os.path.dirname(_here))

if TYPE_CHECKING:
    from .api import align, distill, train
    from .decoding.translation import Segment, Translation
    from .documents.counts import UnitCounts
    from .drafting.project import fill
    from .errors import GiatiError, InputError, ModelError
    from .evaluation.metrics import evaluate
    from .formats.corpora.corpus import read_corpus
    from .formats.lattices.reading import read_lattices
    from .model import Model, load
    from .steps.method import infer, inverse_label, label
    from .steps.values import Automaton
    from .wfst import Transducers

__all__ = [
    "Automaton",
    "GiatiError",
    "InputError",
    "Model",
    "ModelError",
    "Segment",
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

_HOMES = {
    "api": ("align", "distill", "train"),
    "formats.corpora.corpus": ("read_corpus",),
    "decoding.translation": ("Segment", "Translation"),
    "documents.counts": ("UnitCounts",),
    "drafting.project": ("fill",),
    "errors": ("GiatiError", "InputError", "ModelError"),
    "formats.lattices.reading": ("read_lattices",),
    "evaluation.metrics": ("evaluate",),
    "model": ("Model", "load"),
    "steps.method": ("infer", "inverse_label", "label"),
    "steps.values": ("Automaton",),
    "wfst": ("Transducers",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f".{module}", __name__), name)
    raise AttributeError(f"module 'giati' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
