"""True-casing: words take their usual form on the way in, and the sentence its capitals on the way out."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from .pretokenizer import PROTECTED, STAND_IN, bare

_SENTENCE_ENDS = frozenset(".!?")
_OPENERS = frozenset("¿¡\"'«“„‘([-–—")
_CLOSERS = frozenset("»”’)]")
_DOTTED_LOWER = str.maketrans("İI", "iı")
_DOTTED_UPPER = str.maketrans("i", "İ")
_LONGEST_QUOTE = 200  # tokens


def sentence_starts(tokens: Sequence[str]) -> Iterator[int]:
    """The position of the first word of each sentence in a line."""
    if tokens and tokens[0][0].isalnum() and _SENTENCE_ENDS.isdisjoint(tokens[:-1]):
        yield 0
        return
    waiting, first = True, True
    for position, token in enumerate(tokens):
        if not waiting:
            waiting = token in _SENTENCE_ENDS
        elif token[0].isalnum() or STAND_IN.search(token):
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
        elif (token != token.upper() or token[0].isalpha()) and not PROTECTED.fullmatch(bare(token)):
            return False
    return letters > 3


def _is_capitalised(word: str) -> bool:
    return word[0].istitle() and word[1:] == word[1:].lower()


def _dots_its_i(words: Collection[str]) -> bool:
    """Whether the capital of i is İ, as in Turkish: by the words seen in both cases, or else by how common ı is."""
    dotted, plain = (sum(word[0] == capital and "i" + word[1:] in words for word in words) for capital in "İI")
    return dotted > plain or (not plain and sum("ı" in word or "İ" in word for word in words) > len(words) / 20)


def _lower_dotted(word: str) -> str:
    return word.translate(_DOTTED_LOWER).lower()


class Casing:
    """The forms of the words of one language.

    `forms` lists every form seen, a word's usual one first. `capitals` is the share of sentences that
    begin with a capital. `dotted` says that i and ı are two letters, with the capitals İ and I.
    """

    def __init__(self, forms: Sequence[str], capitals: float, dotted: bool = False) -> None:
        self._forms = list(forms)
        self.capitals = capitals
        self._dotted = dotted
        self._lower = _lower_dotted if dotted else str.lower
        self._known = frozenset(forms)
        self._usual = {self._lower(form): form for form in reversed(forms)}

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
        dotted = _dots_its_i(everywhere.keys() | shouted.keys())
        small = _lower_dotted if dotted else str.lower
        seen = set(map(small, forms))
        for word in sorted(upper) + sorted(shouted):
            if small(word) not in seen:
                seen.add(small(word))
                forms.append(word)
        cased = [form for form in forms if form.lower() != form.upper() and not PROTECTED.fullmatch(bare(form))]
        return cls(cased, round(upper.total() / max(1, upper.total() + lower), 3), dotted)

    def state(self) -> dict[str, Any]:
        return {"forms": " ".join(self._forms), "capitals": self.capitals, "dotted": self._dotted}

    @classmethod
    def load(cls, state: dict[str, Any]) -> "Casing":
        forms = [form for form in state["forms"].split(" ") if form]
        dotted = state["dotted"] if "dotted" in state else not state["forms"].isascii() and _dots_its_i(set(forms))
        return cls(forms, float(state["capitals"]), dotted)

    def normalise(self, tokens: list[str]) -> list[str]:
        """Give the usual form to first words, to forms never seen, and to all of a line in capitals."""
        known, usual, lower = self._known, self._usual, self._lower
        if is_shouted(tokens):
            return [usual.get(lower(token), token) for token in tokens]
        result = [token if token in known else usual.get(lower(token), token) for token in tokens]
        for position in sentence_starts(tokens):
            if _is_capitalised(word := tokens[position]):
                result[position] = usual.get(lower(word), word)
        return result

    def restore(self, tokens: Sequence[str], source: Sequence[str]) -> list[str]:
        """Case `tokens` as the line they translate was cased. A language seen without capitals gets none."""
        result = self._with_copied_forms(tokens, source)
        if not self.capitals:
            return result
        if is_shouted(source):
            return [token if PROTECTED.fullmatch(bare(token)) else self._upper(token) for token in result]
        model = next((source[position] for position in sentence_starts(source)), "")
        usually = self.capitals >= 0.5
        capital = model[:1].istitle() or (usually and not (model.islower() and model[0].isalpha()))
        for position in sentence_starts(result):
            word = result[position]
            if capital and word.islower() and not PROTECTED.fullmatch(word):
                result[position] = ("İ" if self._dotted and word[0] == "i" else word[0].title()) + word[1:]
            capital = capital and usually
        return result

    def _upper(self, word: str) -> str:
        """Unicode gives Georgian capitals, but no title case, since its sentences do without them."""
        if word[0].islower() and word[0].title() == word[0]:
            return word
        return (word.translate(_DOTTED_UPPER) if self._dotted else word).upper()

    def _with_copied_forms(self, tokens: Sequence[str], source: Sequence[str]) -> list[str]:
        """An acronym, or a word foreign to this language, was copied, so it is written as the source wrote it."""
        known = self._known
        rest = "".join(source)[1:]
        inner = [] if rest.islower() else [word for word in source if word[1:].lower() != word[1:]]
        if inner and not (len(source) > 1 and is_shouted(source)):
            acronyms = {word.lower(): word for word in inner}
            tokens = [token if token in source else acronyms.get(token.lower(), token) for token in tokens]
        if not any(token[0].isalpha() for token in set(tokens) - known):
            return list(tokens)
        exact = set(source)
        written = {word.lower(): word for word in source}
        return [t if t in known or t in exact else written.get(t.lower(), t) for t in tokens]
