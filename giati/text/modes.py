"""Makes the tokenizer for each mode of `--tokenize`: by learning it from a corpus, or from its state in a model.

A model has one tokenizer for each side of its corpus. The modules of the larger ones are imported only when they are
used, so that `--help` can list the modes quickly.
"""

import logging
import unicodedata
from collections.abc import Sequence
from typing import Any

from ..errors import InputError, ModelError, missing_extra
from ..locales.tags import language_code
from .tags import TaggedTokenizer
from .tokenization import BlankTokenizer, CharacterTokenizer, Tokenizer

_log = logging.getLogger("giati")

# The values of --tokenize.
MODES = ("default", "none", "chars", "moses")
# The modes that take text as people write it, whose layout and placeholders are therefore taken off first.
RAW_MODES = ("default", "moses")


class MosesTokenizer:
    """Tokenises by the rules of Moses for `language`, without its XML escapes, and gives words their usual case.

    `casing` is a saved state of the true-caser. If it is None, one is learnt from `lines`.
    """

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
        """Tell whether Moses has rules for this language. Japanese and Korean have some, but no abbreviations."""
        from sacremoses.corpus import NonbreakingPrefixes

        with_abbreviations = NonbreakingPrefixes().available_langs.values()
        return self._language in {*with_abbreviations, "ja", "ko"}

    def _cut(self, text: str) -> list[str]:
        """Return the tokens of a line, cased as written."""
        return self._splitter.tokenize(unicodedata.normalize("NFC", text), escape=False)

    def split(self, text: str) -> list[str]:
        return self._casing.normalise(self._cut(text))

    def join(self, tokens: Sequence[str], source: str = "") -> str:
        cased = self._casing.restore(tokens, self._cut(source))
        return self._joiner.detokenize(cased, unescape=False)

    def state(self) -> dict[str, Any]:
        return {"mode": self.mode, "language": self._language, "casing": self._casing.state()}


def learn_tokenizer(
    mode: str, lines: Sequence[str], *, language: str | None = None, writing: dict[str, str] | None = None
) -> Tokenizer:
    """Return the tokenizer of a mode for one side of a corpus. Only `moses` uses `language`, by default English.

    Only `default` uses `writing`, the state of a writing system that is known already. Without it, it learns one.
    """
    if mode not in MODES:
        raise InputError(f"--tokenize {mode} is not known. Choose one of: {', '.join(MODES)}.")
    if mode == "default":
        from .default_tokenizer import RawTokenizer

        return RawTokenizer.learn(lines, writing)
    if mode == "moses":
        tokenizer = MosesTokenizer(language_code(language or "en"), None, lines)
        if not tokenizer.has_rules():
            _log.warning("warning: --tokenize moses has no rules for %r, and uses general ones", language)
        return tokenizer
    return load_tokenizer({"mode": mode})  # The other modes learn nothing.


def load_tokenizer(state: dict[str, Any]) -> Tokenizer:
    """Return the tokenizer whose `state()` this is. Raise `ModelError` if the state cannot be read."""
    try:
        if "merges" in state:  # Another tokenizer's words are cut further, into pieces or letters.
            from .units import UnitTokenizer

            word_state = {key: value for key, value in state.items() if key != "merges"}
            return UnitTokenizer.load(load_tokenizer(word_state), state["merges"])
        if state["mode"] == "default":
            from .default_tokenizer import RawTokenizer

            return RawTokenizer.load(state)
        if state["mode"] == "moses":
            return MosesTokenizer(state["language"], state["casing"])
        if state["mode"] == "letters":
            from .letters import LetterTokenizer

            return LetterTokenizer(state["known"])
        if state["mode"] == "tagged":
            return TaggedTokenizer(load_tokenizer(state["word"]))
        stateless: dict[str, Tokenizer] = {"none": BlankTokenizer(), "chars": CharacterTokenizer()}
        return stateless[state["mode"]]
    except (LookupError, TypeError, ValueError, AttributeError):
        raise ModelError("The model's tokenisation is damaged or from a later version of giati.") from None
