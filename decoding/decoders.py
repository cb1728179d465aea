"""Opening the decoder that a model's settings name."""

import importlib
from typing import NamedTuple

import numpy as np

from ..errors import ModelError
from ..modelfile import Contents
from ..settings import Settings
from ..text.modes import load_tokenizer
from ..text.tokenization import Tokenizer
from ..vocabulary import Vocabulary
from .results import Decoder


class DecoderKind(NamedTuple):
    """A decoder's class, which takes the contents and the two vocabularies, and what others may ask of it."""

    module: str
    name: str
    widens: bool = True  # a wider search gives a second pass more to choose from
    exact_on_lattices: bool = False  # a path of a lattice scores as its sentence does
    pronounces: bool = False  # it takes `lookup` and `mass`
    has_machines: bool = False  # it composes OpenFst machines, which can also align
    ngrams: bool = True  # its automata's states are histories
    learns: bool = False  # its search takes the offers of an overlay


KINDS = {
    "plain": DecoderKind("viterbi.decoder", "PlainDecoder", exact_on_lattices=True, learns=True),
    "automaton": DecoderKind("viterbi.partial", "PartialDecoder", exact_on_lattices=True, ngrams=False),
    "beam": DecoderKind("stack.decoder", "StackDecoder", learns=True),
    "forms": DecoderKind("forms.decoder", "FormsDecoder", learns=True),
    "categories": DecoderKind("categories.labelled", "CategoryDecoder"),
    "preordered": DecoderKind("order.decoder", "PreorderedDecoder"),
    "cascade": DecoderKind("categories.cascade", "CascadeDecoder"),
    "g2p": DecoderKind("recipes.g2p", "Pronouncer", widens=False, pronounces=True, learns=True),
    "templates": DecoderKind("recipes.templates", "TemplateDecoder"),
    "wfst": DecoderKind("wfst.decoder", "WfstDecoder", widens=False, has_machines=True),
}


def kind_of(settings: Settings) -> DecoderKind:
    if settings.decoder not in KINDS:
        raise ModelError(f"The model needs the decoder {settings.decoder!r}, which this giati lacks. Upgrade giati.")
    return KINDS[settings.decoder]


def takes_offers(settings: Settings) -> bool:
    return kind_of(settings.but(decoder=settings.preorder.decoder) if settings.preorder else settings).learns


def vocabularies_of(contents: Contents) -> tuple[Vocabulary, Vocabulary]:
    source, target = (
        Vocabulary.from_array(contents.get(side, np.ndarray)) for side in ("source_words", "target_words")
    )
    return source, target


def tokenizers_of(contents: Contents) -> tuple[Tokenizer, Tokenizer]:
    source, target = map(load_tokenizer, contents.settings.tokenizers)
    return source, target


def open_decoder(contents: Contents, vocabularies: tuple[Vocabulary, Vocabulary]) -> Decoder:
    """The model's first pass."""
    kind = kind_of(contents.settings)
    return getattr(importlib.import_module(f".{kind.module}", __package__), kind.name)(contents, *vocabularies)
