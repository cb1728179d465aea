"""True-casing: words take their usual form on the way in, and the sentence its capitals on the way out."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from .pretokenizer import PROTECTED, bare

_SENTENCE_ENDS = frozenset(".!?")
_OPENERS = frozenset("¿¡\"'«“„‘([-–—")
_CLOSERS = frozenset("»”’)]")
_LONGEST_QUOTE = 200  # tokens


def sentence_starts(tokens: Sequence[str]) -> Iterator[int]:
    """The position of the first word of each sentence in a line."""
    waiting, first = True, True
    for position, token in enumerate(tokens):
        if not waiting:
            waiting = token in _SENTENCE_ENDS
        elif token[0].isalnum():
            yield position
            waiting = first = False
        elif not first:
            mark = bare(token)
            closes = mark in _CLOSERS or (mark == '"' and _quote_is_open(tokens, position))
            # '"Stop." She left' has two sentences, '"Why?" she said' one.
            waiting = tokens[position - 1] == "." if closes else token in _SENTENCE_ENDS or mark in _OPENERS


def _quote_is_open(tokens: Sequence[str], position: int) -> bool:
    return sum(bare(token) == '"' for token in tokens[max(0, position - _LONGEST_QUOTE) : position]) % 2 == 1


def is_shouted(tokens: Sequence[str]) -> bool:
    """Whether a line is in capitals throughout, and is more than a short acronym."""
    letters = 0
    for token in tokens:
        if token.isupper():
            letters += sum(map(str.isupper, token))
        elif token != token.upper() and not PROTECTED.fullmatch(bare(token)):
            return False
    return letters > 3


def _is_capitalised(word: str) -> bool:
    return word[0].istitle() and word[1:] == word[1:].lower()


class Casing:
    """The forms of the words of one language.

    `forms` lists every form seen, a word's usual one first. `capitals` is the share of sentences that
    begin with a capital.
    """

    def __init__(self, forms: Sequence[str], capitals: float) -> None:
        self._forms, self.capitals = list(forms), capitals
        self._known = frozenset(forms)
        self._usual = {form.lower(): form for form in reversed(forms)}

    @classmethod
    def learn(cls, sentences: Iterator[list[str]]) -> "Casing":
        """A capital at the start of a sentence, or in a line of capitals, is no evidence of a word's form."""
        everywhere: Counter[str] = Counter()
        initial: Counter[str] = Counter()
        shouted: Counter[str] = Counter()
        for tokens in sentences:
            if is_shouted(tokens):
                shouted.update(tokens)
            else:
                everywhere.update(tokens)
                initial.update(tokens[position] for position in sentence_starts(tokens))
        upper = Counter({word: count for word, count in initial.items() if word[0].istitle()})
        lower = sum(count for word, count in initial.items() if word[0].islower())
        evidence = everywhere - Counter({word: n for word, n in upper.items() if _is_capitalised(word)})
        forms = sorted(evidence, key=lambda word: (-evidence[word], word.swapcase()))
        seen = {form.lower() for form in forms}
        for word in sorted(upper) + sorted(shouted):
            if word.lower() not in seen:
                seen.add(word.lower())
                forms.append(word)
        cased = [form for form in forms if form.lower() != form.upper() and not PROTECTED.fullmatch(bare(form))]
        return cls(cased, round(upper.total() / max(1, upper.total() + lower), 3))

    def state(self) -> dict[str, Any]:
        return {"forms": " ".join(self._forms), "capitals": self.capitals}

    @classmethod
    def load(cls, state: dict[str, Any]) -> "Casing":
        return cls([form for form in state["forms"].split(" ") if form], float(state["capitals"]))

    def normalise(self, tokens: list[str]) -> list[str]:
        """Give the usual form to first words, to forms never seen, and to all of a line in capitals."""
        known, usual = self._known, self._usual
        if is_shouted(tokens):
            return [usual.get(token.lower(), token) for token in tokens]
        result = [token if token in known else usual.get(token.lower(), token) for token in tokens]
        for position in sentence_starts(tokens):
            if _is_capitalised(word := tokens[position]):
                result[position] = usual.get(word.lower(), word)
        return result

    def restore(self, tokens: Sequence[str], source: Sequence[str]) -> list[str]:
        """Case `tokens` as the line they translate was cased. A language seen without capitals gets none."""
        result = self._with_copied_forms(tokens, source)
        if not self.capitals:
            return result
        if is_shouted(source):
            return [token if PROTECTED.fullmatch(bare(token)) else token.upper() for token in result]
        model = next((source[position] for position in sentence_starts(source)), "")
        usually = self.capitals >= 0.5
        capital = model[:1].istitle() or (usually and not (model.islower() and model[0].isalpha()))
        for position in sentence_starts(result):
            word = result[position]
            if capital and word.islower() and not PROTECTED.fullmatch(word):
                result[position] = word[0].title() + word[1:]
            capital = capital and usually
        return result

    def _with_copied_forms(self, tokens: Sequence[str], source: Sequence[str]) -> list[str]:
        """A word foreign to this language was copied, so it is written as the source wrote it."""
        known = self._known
        if not any(token not in known and token[0].isalpha() for token in tokens):
            return list(tokens)
        exact, written = set(source), {word.lower(): word for word in source}
        return [t if t in known or t in exact else written.get(t.lower(), t) for t in tokens]
