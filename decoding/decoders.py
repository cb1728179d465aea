"""Opening the decoder that a model's settings name."""

import importlib

import numpy as np

from ..errors import ModelError
from ..modelfile import Contents
from ..text.tokenization import Tokenizer, load_tokenizer
from ..vocabulary import Vocabulary
from .results import Decoder

# Each class is called with the model's contents and its two vocabularies, and imported only when used.
_DECODERS = {
    "plain": ("viterbi.decoder", "PlainDecoder"),
    "beam": ("stack.decoder", "BeamDecoder"),
    "categories": ("categories.labelled", "CategoryDecoder"),
    "cascade": ("categories.cascade", "CascadeDecoder"),
    "g2p": ("recipes.g2p", "Pronouncer"),
    "templates": ("recipes.templates", "TemplateDecoder"),
    "wfst": ("wfst.decoder", "WfstDecoder"),
}


def vocabularies_of(contents: Contents) -> tuple[Vocabulary, Vocabulary]:
    source, target = (
        Vocabulary.from_array(contents.get(side, np.ndarray)) for side in ("source_words", "target_words")
    )
    return source, target


def tokenizers_of(contents: Contents) -> tuple[Tokenizer, Tokenizer]:
    source, target = map(load_tokenizer, contents.settings["tokenizers"])
    return source, target


def open_decoder(contents: Contents, vocabularies: tuple[Vocabulary, Vocabulary]) -> Decoder:
    """The model's first pass."""
    if (name := contents.settings["decoder"]) not in _DECODERS:
        raise ModelError(f"The model needs the decoder {name!r}, which this giati lacks. Upgrade giati.")
    module, kind = _DECODERS[name]
    return getattr(importlib.import_module(f".{module}", __package__), kind)(contents, *vocabularies)
