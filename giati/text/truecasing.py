"""True-casing: words take their usual case on the way into a model, and sentences their capitals on the way out.

So "The" and "the" are one word to the model, while "Paris" keeps its capital. A *form* is one way to case a word, and a
line is *shouted* if it is all in capitals.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

from .pretokenizer import PROTECTED, STAND_IN, without_glue

_SENTENCE_ENDS = frozenset(".!?")
# The marks that may stand before the first word of a sentence.
_OPENING_MARKS = frozenset("¿¡\"'«“„‘([-–—")
# The marks that may follow the stop of a sentence.
_CLOSING_MARKS = frozenset("»”’)]")
# How many tokens back the opening of a straight quote is looked for.
_MAX_QUOTE_TOKENS = 200
# A line with no more capitals than this may be an acronym, and is not shouted.
_MAX_ACRONYM_LETTERS = 3
# In Turkish and some other languages, i and ı are two letters, whose capitals are İ and I.
_DOTTED_TO_LOWER = str.maketrans("İI", "iı")
_DOTTED_TO_UPPER = str.maketrans("i", "İ")
# Without better evidence, a language is taken for one of those if more than one word in so many has ı or İ.
_WORDS_PER_DOTTED_WORD = 20


def sentence_starts(tokens: Sequence[str]) -> Iterator[int]:
    """Yield the position of the first word of each sentence in a line. A stand-in counts as a word.

    A *stand-in* is the private-use character that takes the place of something such as %s.
    """
    is_one_plain_sentence = tokens and tokens[0][0].isalnum() and _SENTENCE_ENDS.isdisjoint(tokens[:-1])
    if is_one_plain_sentence:
        yield 0
        return
    is_between_sentences = True
    has_seen_a_word = False
    for position, token in enumerate(tokens):
        if not is_between_sentences:
            is_between_sentences = token in _SENTENCE_ENDS
        elif token[0].isalnum() or STAND_IN.search(token):
            yield position
            is_between_sentences = False
            has_seen_a_word = True
        # Any marks may precede a line's first word. After a stop, only some leave room for a new sentence.
        elif has_seen_a_word:
            is_between_sentences = _sentence_may_follow(tokens, position)


def _sentence_may_follow(tokens: Sequence[str], position: int) -> bool:
    """Tell whether a new sentence may still start after the mark at this position, which comes after a stop."""
    token = tokens[position]
    mark = without_glue(token)
    if mark in _CLOSING_MARKS or (mark == '"' and _quote_is_open(tokens, position)):
        return tokens[position - 1] == "."  # '"Stop." She left' has two sentences, but '"Why?" she said' has one.
    return token in _SENTENCE_ENDS or mark in _OPENING_MARKS


def _quote_is_open(tokens: Sequence[str], position: int) -> bool:
    """Tell whether an odd number of straight quotes come before this position, so that one here would close."""
    earlier = tokens[max(0, position - _MAX_QUOTE_TOKENS) : position]
    return sum(without_glue(token) == '"' for token in earlier) % 2 == 1


def is_shouted(tokens: Sequence[str]) -> bool:
    """Tell whether a line is all in capitals, but for placeholders and addresses, and is more than an acronym."""
    capitals = 0
    for token in tokens:
        if token.isupper():
            capitals += sum(map(str.isupper, token))
            continue
        has_other_letters = token != token.upper() or token[0].isalpha()
        if has_other_letters and not PROTECTED.fullmatch(without_glue(token)):
            return False
    return capitals > _MAX_ACRONYM_LETTERS


def _is_capitalised(word: str) -> bool:
    """Tell whether a word starts with a capital and has no other."""
    return word[0].istitle() and word[1:] == word[1:].lower()


def _has_dotted_capital_i(words: Collection[str]) -> bool:
    """Tell whether the capital of i is İ, as in Turkish: by words seen in both cases, or else by how common ı is."""
    with_dotted_capital = sum(word[0] == "İ" and "i" + word[1:] in words for word in words)
    with_plain_capital = sum(word[0] == "I" and "i" + word[1:] in words for word in words)
    if with_dotted_capital or with_plain_capital:
        return with_dotted_capital > with_plain_capital
    return sum("ı" in word or "İ" in word for word in words) > len(words) / _WORDS_PER_DOTTED_WORD


def _lower_dotted(word: str) -> str:
    return word.translate(_DOTTED_TO_LOWER).lower()


def _rank_forms(evidence: Counter[str], fallbacks: Sequence[str], lower: Callable[[str], str]) -> list[str]:
    """Return the forms that have case, the commonest first, and small letters before capitals in a tie.

    A word that has no `evidence` takes its first form among the `fallbacks`.
    """
    # Capitals sort before small letters, and `swapcase` turns that round.
    forms = sorted(evidence, key=lambda form: (-evidence[form], form.swapcase()))
    words = set(map(lower, forms))
    for form in fallbacks:
        if lower(form) not in words:
            words.add(lower(form))
            forms.append(form)
    return [form for form in forms if form.lower() != form.upper() and not PROTECTED.fullmatch(without_glue(form))]


class Casing:
    """How the words of one language are cased.

    Args:
        forms: Every form seen, with a word's usual one before its others.
        capitals: The share of sentences that begin with a capital.
        dotted: Whether i and ı are two letters, with the capitals İ and I.
    """

    def __init__(self, forms: Sequence[str], capitals: float, dotted: bool = False) -> None:
        self._forms = list(forms)
        self.capitals = capitals
        self._dotted = dotted
        self._lower = _lower_dotted if dotted else str.lower
        self._known = frozenset(forms)
        self._usual = {self._lower(form): form for form in reversed(forms)}  # Reversed, so that the first form wins.

    @classmethod
    def learn(cls, lines: Iterator[list[str]]) -> "Casing":
        """Learn from the tokens of each line.

        A capital at the start of a sentence, or in a shouted line, is no evidence of a word's form.
        """
        everywhere: Counter[str] = Counter()
        at_start: Counter[str] = Counter()
        shouted: Counter[str] = Counter()
        for tokens in lines:
            if is_shouted(tokens):
                shouted.update(tokens)
            else:
                everywhere.update(tokens)
                at_start.update(tokens[position] for position in sentence_starts(tokens))
        capital_starts = Counter({word: count for word, count in at_start.items() if word[0].istitle()})
        small_start_count = sum(count for word, count in at_start.items() if word[0].islower())
        capital_share = capital_starts.total() / max(1, capital_starts.total() + small_start_count)

        # A form such as "PDF" owes its capitals to no position, so it stays evidence even at the start.
        forced_capitals = Counter({word: count for word, count in capital_starts.items() if _is_capitalised(word)})
        dotted = _has_dotted_capital_i(everywhere.keys() | shouted.keys())
        forms = _rank_forms(
            evidence=everywhere - forced_capitals,
            fallbacks=sorted(capital_starts) + sorted(shouted),
            lower=_lower_dotted if dotted else str.lower,
        )
        return cls(forms, round(capital_share, 3), dotted)

    def state(self) -> dict[str, Any]:
        return {"forms": " ".join(self._forms), "capitals": self.capitals, "dotted": self._dotted}

    @classmethod
    def load(cls, state: dict[str, Any]) -> "Casing":
        """Make it again from its `state()`. Older models did not save "dotted", so their forms decide it."""
        forms = [form for form in state["forms"].split(" ") if form]
        if "dotted" in state:
            dotted = state["dotted"]
        else:
            dotted = not state["forms"].isascii() and _has_dotted_capital_i(set(forms))
        return cls(forms, float(state["capitals"]), dotted)

    def knows(self, word: str) -> bool:
        """Tell whether training saw a word, however it was cased. No word of a script without case is recorded."""
        return self._lower(word) in self._usual

    def normalise(self, tokens: list[str]) -> list[str]:
        """Give the usual form to the first word of each sentence, to forms never seen, and to all of a shouted line."""
        known = self._known
        usual = self._usual
        lower = self._lower
        if is_shouted(tokens):
            return [usual.get(lower(token), token) for token in tokens]
        result = [token if token in known else usual.get(lower(token), token) for token in tokens]
        for position in sentence_starts(tokens):
            word = tokens[position]
            if _is_capitalised(word):
                result[position] = usual.get(lower(word), word)
        return result

    def restore(self, tokens: Sequence[str], source: Sequence[str]) -> list[str]:
        """Case a translation's tokens as the `source` tokens are cased. A language seen without capitals gets none.

        Acronyms and unknown words take the source's form, and a shouted source gives a shouted translation. Otherwise
        it starts with a capital if the source does, or if this language usually does and the source does not start
        small.
        """
        result = self._restore_unknown_words(_restore_acronyms(tokens, source), source)
        if not self.capitals:
            return result
        if is_shouted(source):
            return [token if PROTECTED.fullmatch(without_glue(token)) else self._upper(token) for token in result]
        first_source_word = next((source[position] for position in sentence_starts(source)), "")
        source_starts_small = first_source_word.islower() and first_source_word[0].isalpha()
        capitals_are_usual = self.capitals >= 0.5
        wants_capital = first_source_word[:1].istitle() or (capitals_are_usual and not source_starts_small)
        if wants_capital:
            self._capitalise_sentences(result, only_first=not capitals_are_usual)
        return result

    def _capitalise_sentences(self, tokens: list[str], *, only_first: bool) -> None:
        """Give a capital, in place, to the first word of each sentence, unless it has one anywhere or is an address."""
        for position in sentence_starts(tokens):
            word = tokens[position]
            if word.islower() and not PROTECTED.fullmatch(word):
                capital = "İ" if self._dotted and word[0] == "i" else word[0].title()
                tokens[position] = capital + word[1:]
            if only_first:
                break

    def _upper(self, word: str) -> str:
        """Return a word in capitals. Georgian stays: Unicode gives it capitals, but its sentences do without them."""
        has_no_title_case = word[0].islower() and word[0].title() == word[0]
        if has_no_title_case:
            return word
        if self._dotted:
            word = word.translate(_DOTTED_TO_UPPER)
        return word.upper()

    def _restore_unknown_words(self, tokens: Sequence[str], source: Sequence[str]) -> list[str]:
        """Case each word that this language lacks as the source has it, since it must have been copied from there."""
        known = self._known
        if not any(token[0].isalpha() for token in set(tokens) - known):
            return list(tokens)
        source_forms = set(source)
        source_form_of = {word.lower(): word for word in source}
        return [
            token if token in known or token in source_forms else source_form_of.get(token.lower(), token)
            for token in tokens
        ]


def _restore_acronyms(tokens: Sequence[str], source: Sequence[str]) -> Sequence[str]:
    """Case each token as the source has it, if it has a capital there after its first letter, as PDF and iPhone do.

    A shouted source is passed over, since all its words would look like acronyms.
    """
    if "".join(source)[1:].islower():  # a quick way to see that most lines have none
        return tokens
    acronyms = {word.lower(): word for word in source if word[1:].lower() != word[1:]}
    if not acronyms or (len(source) > 1 and is_shouted(source)):
        return tokens
    return [token if token in source else acronyms.get(token.lower(), token) for token in tokens]
