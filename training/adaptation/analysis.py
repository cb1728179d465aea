"""Working out what one new pair teaches: its links, and which of the model's words the person corrected.

The pair is compared with the model's frozen tables and with the model's own translation of it, and never with other
learnt pairs. So the time that this takes does not grow with the model or with what it has learnt.
"""

import functools
from collections import Counter
from collections.abc import Iterator, Sequence

from ...decoding.adaptation.pairs import LearntPair, PairKind
from ...decoding.adaptation.parameters import EVIDENCE
from ...decoding.order.parser import best_order, orderer_of
from ...decoding.requests import Search
from ...decoding.translator import Translator
from ...transducer import Symbols
from ...vocabulary import UNK
from .affinities import KnownTranslations, TableLookup, affinities, folded
from .corrections import detect_correction, may_be_mistyped
from .frequencies import WordFrequencies, phrase_votes, term_votes
from .pair_alignment import align_pair
from .parameters import ALIGNMENT, CORRECTIONS
from .plausibility import ComparedPair, adds_meaning, is_far
from .post_edits import find_edited_terms
from .whole_words import WholeWords, WordGrouper


class PairAnalyser:
    """Fills in the fields of a `LearntPair`. A word's first token carries what is found for the whole word."""

    def __init__(self, translator: Translator) -> None:
        contents = translator.contents
        self._first_pass = translator.first
        self._vocabularies = translator.vocabularies
        self._knowledge = translator.knowledge
        self._frequencies = WordFrequencies(contents, self._vocabularies[0])
        self._orderer = orderer_of(contents)
        self._is_monotone = contents.settings.recipe["aligner"] == "monotone"
        self._source_grouper, self._target_grouper = map(WordGrouper.for_tokenizer, contents.settings.tokenizers)
        self._table = TableLookup(contents, self._vocabularies, self._target_grouper)
        self._letter_symbols: dict[int, int] | None = None  # for a model of letters, each symbol's id by its key
        if contents.settings.decoder == "g2p":
            keys = contents.get("symbols", Symbols).keys().tolist()
            self._letter_symbols = {key: symbol for symbol, key in enumerate(keys)}

    def analyse(self, pair: LearntPair) -> LearntPair:
        """Return a pair, which must be in reading order, with its links and its corrections."""
        typed_source = list(pair.typed_source)
        compared = self._compare(pair)
        if self._letter_symbols is not None:
            # A letter is never corrected for all words, so the pair is compared with no translation.
            pair = self._detect_corrections(self._link(pair, compared), self._target_grouper.group(()))
            return pair._replace(symbols=self._spell_in_symbols(pair, typed_source, self._letter_symbols))

        # A pair of the corpus is no slip, and nor is one whose every link the user gave.
        may_be_a_slip = pair.kind == PairKind.NEW
        alone = pair._replace(kind=PairKind.ALONE)
        if may_be_a_slip and is_far(compared, self._vocabularies[1].ids):
            return alone
        model_translation = self._target_grouper.group(self._translate(typed_source))
        pair = self._detect_corrections(self._link(pair, compared), model_translation)
        if pair.kind != PairKind.LINKED:
            pair = self._link_edited_terms(pair, compared, model_translation)
        if may_be_a_slip and adds_meaning(compared, pair.links, self._knowledge):
            return alone
        return _with_votes(self._restore_case(pair), compared)

    def _compare(self, pair: LearntPair) -> ComparedPair:
        """Look up what the model knows of a pair's whole words."""
        source = self._source_grouper.group(pair.source)
        target = self._target_grouper.group(pair.target)
        known = self._known_translations(source)
        rates = [self._frequencies.rate(source.tokens_of([number])) for number in range(len(source.words))]
        return ComparedPair(source, target, known, rates, affinities(source.words, target.words, known))

    def in_reading_order(self, pair: LearntPair) -> LearntPair:
        """Put the source in the order that a pre-ordered model's search reads it."""
        order = best_order(self._orderer, list(pair.source)) if self._orderer else []
        if not order:
            return pair
        return pair._replace(source=[pair.source[k] for k in order], links=[pair.links[k] for k in order], order=order)

    def _spell_in_symbols(self, pair: LearntPair, letters: Sequence[str], symbols: dict[int, int]) -> list[int]:
        """Return the model's symbol for each letter with what it became, or UNK if the model has no such symbol."""
        sources = self._vocabularies[0].encode([[letter] for letter in letters])
        targets = self._vocabularies[1].encode([pair.linked_tokens(place) for place in range(len(letters))])
        return [symbols.get(key, UNK) for key in Symbols(sources, targets).keys().tolist()]

    def _translate(self, source: list[str]) -> list[str]:
        """Return what the model writes for a source, without its overlay and without any check."""
        (best,) = self._first_pass.decode([source], Search())
        if best and best[0].words:
            return best[0].words
        # A transducer that delays its output may write nothing for a label. Each word's usual translation serves then.
        usual = (Counter(self._table.translations((token,))).most_common(1) for token in source)
        return [word for top in usual for word, _ in top]

    def _known_translations(self, source: WholeWords) -> list[KnownTranslations]:
        return [self._table.translations(source.tokens_of([number])) for number in range(len(source.words))]

    def _link(self, pair: LearntPair, compared: ComparedPair) -> LearntPair:
        """Align the whole words of a pair, and give each token the links of its word. The user's links stay."""
        if pair.kind == PairKind.LINKED:
            return pair._replace(trust=[1.0] * len(pair.source))
        source, target, known, _, grid = compared
        best_affinities = zip(target.places, grid.max(axis=0), strict=True)
        unexplained = {places[0] for places, best in best_affinities if best < ALIGNMENT.explained_character}
        regrouped = self._target_grouper.group(pair.target, unexplained)
        if regrouped.words != target.words:
            target = regrouped
            grid = affinities(source.words, target.words, known)
        word_links, word_trust = align_pair(grid, monotone=self._is_monotone)
        word_of_token = [number for number, places in enumerate(source.places) for _ in places]
        links = [[position for j in word_links[i] for position in target.places[j]] for i in word_of_token]
        return pair._replace(links=links, trust=[word_trust[i] for i in word_of_token])

    def _detect_corrections(self, pair: LearntPair, model_translation: WholeWords) -> LearntPair:
        """Note which source words are new, and which the person translated otherwise than the model surely would."""
        source = self._source_grouper.group(pair.source)
        corrected = [0.0] * len(pair.source)
        replaced: list[Sequence[str] | None] = [()] * len(pair.source)
        for word, places, known in zip(source.words, source.places, self._known_translations(source), strict=True):
            first = places[0]
            if not known:
                corrected[first] = round(pair.trust[first], 2)
                replaced[first] = None
                continue
            words_with_these_links = sum(
                not set(pair.links[first]).isdisjoint(pair.links[other[0]]) for other in source.places
            )
            person_words = self._target_grouper.group(pair.linked_tokens(first)).words
            correction = detect_correction(
                word, known, person_words, model_translation.words, is_shared=words_with_these_links > 1
            )
            corrected[first] = round(correction.sure * pair.trust[first], 2)
            if len(places) == 1:  # Replacements are looked up by token, and a piece may start other words too.
                replaced[first] = model_translation.tokens_of(correction.replaced)
        spelt = f" {' '.join(model_translation.tokens)} "
        return pair._replace(corrected=corrected, replaced=replaced, model_translation=spelt)

    def _link_edited_terms(self, pair: LearntPair, compared: ComparedPair, model_translation: WholeWords) -> LearntPair:
        """Where the person replaced a term in the model's translation, link it to its source word and to no other."""
        source, target, known, _, grid = compared
        edits = find_edited_terms(
            list(map(folded, model_translation.words)),
            list(map(folded, target.words)),
            affinities(source.words, model_translation.words, known),
            grid,
        )
        for number, old, new in edits:
            old_tokens = model_translation.tokens_of(old)
            places = source.places[number]
            positions = [position for j in new for position in target.places[j]]
            if not known[number]:
                pair = _with_term(pair, places, positions, replaced=None)
            elif self._is_new_term(source.words[number], known[number], old_tokens, target.tokens_of(new)):
                pair = _with_term(pair, places, positions, replaced=old_tokens if len(places) == 1 else ())
        return pair

    def _is_new_term(self, word: str, known: KnownTranslations, old: Sequence[str], new: Sequence[str]) -> bool:
        """Tell whether the `new` tokens are another term than the `old` ones, and not just another form of them."""
        old_words = self._target_grouper.group(old, unexplained=range(len(old))).words
        new_words = self._target_grouper.group(new, unexplained=range(len(new))).words
        sure_of_the_old = {**known, **dict.fromkeys(map(folded, old_words), 1.0)}
        return detect_correction(word, sure_of_the_old, new_words, old_words).sure > 0

    def _restore_case(self, pair: LearntPair) -> LearntPair:
        """Decide the case of new target words whose capitals may be only those of a sentence's start or of a label.

        The tokenizer undoes such capitals only for words that it knows. A word that replaces one in small letters gets
        small letters. For the translation of a new first word it is left open, to follow the source in each sentence.
        """
        target = list(pair.target)
        first_may_be_lower = False
        for place, position in self._unknown_with_doubtful_case(pair):
            old = pair.replaced[place]
            if old and old[0].islower() and pair.source[place].islower():
                target[position] = target[position].lower()
            elif old is None and place == 0 and pair.source[0].istitle():
                first_may_be_lower = not self._nouns_have_capitals
        return pair._replace(target=target, first_may_be_lower=first_may_be_lower)

    @functools.cached_property
    def _nouns_have_capitals(self) -> bool:
        """Tell whether the target language writes its nouns with a capital, as German does."""
        source, target = (sum(map(str.istitle, side.words)) / len(side) for side in self._vocabularies)
        return target > source + CORRECTIONS.more_capitals

    def _unknown_with_doubtful_case(self, pair: LearntPair) -> Iterator[tuple[int, int]]:
        """Yield the links (place, position) from a corrected or new word to an unknown token whose case says little."""
        is_all_capitals = any(source.isupper() for source, _ in pair.texts)
        for place, links in enumerate(pair.links):
            for position in links:
                is_unknown = pair.target[position] not in self._vocabularies[1].ids
                if pair.corrected[place] and is_unknown and (position == 0 or is_all_capitals):
                    yield place, position


def _with_votes(pair: LearntPair, compared: ComparedPair) -> LearntPair:
    """Give each token the corpus's votes for the old translation of its word. An unknown word has none."""
    for_phrases = [0.0] * len(pair.source)
    for_terms = [0.0] * len(pair.source)
    source = compared.source
    for word, places, known, rate in zip(source.words, source.places, compared.known, compared.rates, strict=True):
        if not known:
            continue
        usual_translation = max(known, key=known.__getitem__)
        old_term = "".join(pair.replaced[places[0]] or ())
        against_term = term_votes(rate, word, old_term or usual_translation)
        if may_be_mistyped(old_term, "".join(pair.linked_tokens(places[0]))):
            against_term = max(against_term, EVIDENCE.votes_against_typo)
        for place in places:
            for_phrases[place] = phrase_votes(rate)
            for_terms[place] = against_term
    return pair._replace(phrase_votes=for_phrases, term_votes=for_terms)


def _with_term(pair: LearntPair, places: range, positions: list[int], replaced: Sequence[str] | None) -> LearntPair:
    """Return a pair in which the source word at `places` is surely corrected to the target tokens at `positions`."""
    links = [[position for position in row if position not in positions] for row in pair.links]
    trust = list(pair.trust)
    for place in places:
        links[place] = positions
        trust[place] = 1.0
    corrected = list(pair.corrected)
    corrected[places[0]] = 1.0
    all_replaced = list(pair.replaced)
    all_replaced[places[0]] = replaced
    return pair._replace(links=links, trust=trust, corrected=corrected, replaced=all_replaced)
