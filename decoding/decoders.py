"""The table of the kinds of decoder, and the functions that open a model's decoder, vocabularies and tokenizers.

A decoder is the search that finds a model's translations, and the model's settings name its kind. The class is imported
only when such a model is opened, since some need optional libraries, and some wrap another decoder, which they open
through this module.
"""

import importlib
from typing import NamedTuple

import numpy as np

from ..errors import ModelError
from ..modelfile import Contents
from ..settings import WORD_BACKOFF, Settings
from ..text.modes import load_tokenizer
from ..text.tokenization import Tokenizer
from ..vocabulary import Vocabulary
from .results import Decoder


class DecoderKind(NamedTuple):
    """Where a decoder's class is, and what the rest of giati may expect of it.

    The class is called with the model's contents, its source vocabulary and its target vocabulary.
    """

    module: str  # relative to `giati.decoding`
    name: str  # of the class
    # If the model has a second pass, which scores the search's translations again, that pass may widen the search to
    # have more to choose from. Without this flag it runs the search as the user asked for it.
    widens: bool = True
    # A path of an input lattice gets the same score as the sentence that it spells. Without this flag, `--search exact`
    # is refused for a lattice that has too many paths to translate one by one.
    exact_on_lattices: bool = False
    # It turns letters into phones. Only then are the options `--lookup` and `--mass` accepted, and a model that is
    # distilled from this one keeps its n-gram order.
    pronounces: bool = False
    # It composes OpenFst transducers. `giati.Transducers` needs that, and so does using the model as an aligner.
    has_machines: bool = False
    # Its automata are back-off n-gram models. The ARPA export needs that.
    ngrams: bool = True
    # Its automata give every string a probability, which one that a user built or one without smoothing does not.
    # Pruning and the orders in an explanation need that.
    smoothed: bool = True
    # Its search can use phrase pairs that were added after training. Any other model has to be estimated again from its
    # kept counts to learn a new sentence pair.
    learns: bool = False


# The keys are the values of `Settings.decoder`, which saved models hold.
KINDS = {
    "plain": DecoderKind("viterbi.decoder", "PlainDecoder", exact_on_lattices=True, learns=True),
    WORD_BACKOFF: DecoderKind("viterbi.decoder", "PlainDecoder", exact_on_lattices=True, ngrams=False, learns=True),
    "automaton": DecoderKind("viterbi.partial", "PartialDecoder", exact_on_lattices=True, ngrams=False, smoothed=False),
    "beam": DecoderKind("stack.decoder", "StackDecoder", learns=True),
    "forms": DecoderKind("forms.decoder", "FormsDecoder", learns=True),
    "categories": DecoderKind("categories.labelled", "CategoryDecoder"),
    "preordered": DecoderKind("order.decoder", "PreorderedDecoder"),
    "cascade": DecoderKind("categories.cascade", "CascadeDecoder"),
    "g2p": DecoderKind("recipes.g2p", "Pronouncer", widens=False, pronounces=True, learns=True),
    "edits": DecoderKind(
        "edits.decoder", "EditDecoder", widens=False, pronounces=True, ngrams=False, smoothed=False, learns=True
    ),
    "templates": DecoderKind("recipes.templates", "TemplateDecoder"),
    "wfst": DecoderKind("wfst.decoder", "WfstDecoder", widens=False, has_machines=True),
}


def kind_of(settings: Settings) -> DecoderKind:
    """Return the kind of decoder that a model needs. Raise `ModelError` if this version of giati does not have it."""
    if settings.decoder not in KINDS:
        raise ModelError(f"The model needs the decoder {settings.decoder!r}, which this giati lacks. Upgrade giati.")
    return KINDS[settings.decoder]


def inner_kind_of(settings: Settings) -> DecoderKind:
    """Return the kind of the decoder that does a model's search.

    A pre-ordered model has the kind "preordered", which is only a wrapper: it puts the source words into the target's
    order, and hands the search to an inner decoder.
    """
    return kind_of(settings.but(decoder=settings.inner_decoder))


def can_use_learnt_phrases(settings: Settings) -> bool:
    """Return whether a model's search can use phrase pairs that were added after training."""
    return inner_kind_of(settings).learns


def vocabularies_of(contents: Contents) -> tuple[Vocabulary, Vocabulary]:
    """Return a model's source and target vocabularies."""
    source = Vocabulary.from_array(contents.get("source_words", np.ndarray))
    target = Vocabulary.from_array(contents.get("target_words", np.ndarray))
    return source, target


def tokenizers_of(contents: Contents) -> tuple[Tokenizer, Tokenizer]:
    """Return a model's source and target tokenizers."""
    source, target = map(load_tokenizer, contents.settings.tokenizers)
    return source, target


def open_decoder(contents: Contents, vocabularies: tuple[Vocabulary, Vocabulary]) -> Decoder:
    """Return the decoder of a model's first pass: its search, without any rescoring."""
    kind = kind_of(contents.settings)
    module = importlib.import_module(f".{kind.module}", __package__)
    decoder_class = getattr(module, kind.name)
    return decoder_class(contents, *vocabularies)
