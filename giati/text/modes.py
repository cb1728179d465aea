"""The tokenisation modes. A tokenizer is learnt for each side of a corpus and stored in the model."""

import logging
import unicodedata
from collections.abc import Sequence
from typing import Any

from ..errors import InputError, ModelError, missing_extra
from .languages import language_code
from .tokenization import BlankTokenizer, CharacterTokenizer, Tokenizer

_log = logging.getLogger("giati")
MODES = ("default", "none", "chars", "moses")
# The modes that take text as people write it, whose layout and syntax are therefore taken off.
RAW_MODES = ("default", "moses")


class MosesTokenizer:
    """The rules of Moses for `language`, without its XML escapes, and true-casing."""

    mode = "moses"

    def __init__(self, language: str, casing: dict[str, Any] | None, lines: Sequence[str] = ()) -> None:
        from .truecasing import Casing

        try:
            import sacremoses
        except ImportError:
            raise missing_extra("moses", "--tokenize moses") from None
        self._language = language
        self._splitter = sacremoses.MosesTokenizer(language)
        self._joiner = sacremoses.MosesDetokenizer(language)
        self._casing = Casing.load(casing) if casing else Casing.learn(map(self._cut, lines))

    def has_rules(self) -> bool:
        from sacremoses.corpus import NonbreakingPrefixes

        return self._language in {*NonbreakingPrefixes().available_langs.values(), "ja", "ko"}

    def _cut(self, text: str) -> list[str]:
        return self._splitter.tokenize(unicodedata.normalize("NFC", text), escape=False)

    def split(self, text: str) -> list[str]:
        return self._casing.normalise(self._cut(text))

    def join(self, tokens: Sequence[str], source: str = "") -> str:
        return self._joiner.detokenize(self._casing.restore(tokens, self._cut(source)), unescape=False)

    def state(self) -> dict[str, Any]:
        return {"mode": self.mode, "language": self._language, "casing": self._casing.state()}


def learn_tokenizer(mode: str, lines: Sequence[str], *, language: str | None = None) -> Tokenizer:
    """The tokenizer for one side of a corpus. Only `moses` uses `language` (English by default)."""
    if mode not in MODES:
        raise InputError(f"--tokenize {mode} is not known. Choose one of: {', '.join(MODES)}.")
    if mode == "default":
        from .default_tokenizer import RawTokenizer

        return RawTokenizer.learn(lines)
    if mode == "moses":
        tokenizer = MosesTokenizer(language_code(language or "en"), None, lines)
        if not tokenizer.has_rules():
            _log.warning("warning: --tokenize moses has no rules for %r, and uses general ones", language)
        return tokenizer
    return load_tokenizer({"mode": mode})


def load_tokenizer(state: dict[str, Any]) -> Tokenizer:
    """The tokenizer whose `state()` this is."""
    try:
        if "merges" in state:
            from .units import UnitTokenizer

            words = load_tokenizer({key: value for key, value in state.items() if key != "merges"})
            return UnitTokenizer.load(words, state["merges"])
        if state["mode"] == "default":
            from .default_tokenizer import RawTokenizer

            return RawTokenizer.load(state)
        if state["mode"] == "moses":
            return MosesTokenizer(state["language"], state["casing"])
        if state["mode"] == "letters":
            from .letters import LetterTokenizer

            return LetterTokenizer(state["known"])
        plain: dict[str, Tokenizer] = {"none": BlankTokenizer(), "chars": CharacterTokenizer()}
        return plain[state["mode"]]
    except (LookupError, TypeError, ValueError, AttributeError):
        raise ModelError("The model's tokenisation is damaged or from a later version of giati.") from None
