"""Words are linked by way of their parts, and by a vote of several ways to cut them."""

import itertools

from giati.training.alignment.views import View, cut_side, link_by_view, link_by_vote
from giati.training.bitext import Bitext, unpack_links
from giati.training.runtime.workers import Workers
from giati.vocabulary import Vocabulary

VERBS = {"open": "öffnen", "close": "schließen", "print": "drucken", "share": "teilen"}
NOUNS = {"note": "Notiz", "map": "Karte", "list": "Liste", "folder": "Ordner"}
PAIRS = [(f"{verb} {noun}", f"{NOUNS[noun]} {VERBS[verb]}") for verb, noun in itertools.product(VERBS, NOUNS)]
PAIRS += [
    (f"print {one} {other}", f"{NOUNS[one]} {NOUNS[other]} drucken") for one, other in itertools.permutations(NOUNS, 2)
]
PAIRS.append(("open map list", "Karte-Liste öffnen"))
WORDS = (Vocabulary(), Vocabulary())
BITEXT = Bitext.unaligned(*(WORDS[side].add([pair[side].split() for pair in PAIRS]) for side in (0, 1)))


def view(cut):
    return View(cut_side(BITEXT.source, WORDS[0], cut), cut_side(BITEXT.target, WORDS[1], cut))


AT_HYPHENS = view(lambda word: word.split("-"))
WHOLE = view(lambda word: [word])


def test_a_compound_is_linked_to_the_word_of_each_part():
    links = link_by_vote(BITEXT, [WHOLE, AT_HYPHENS], Workers(threads=1))
    assert unpack_links(links)[-1] == [(0, 1), (1, 0), (2, 0)]


def test_a_vote_of_one_view_gives_its_sure_links():
    voted = link_by_vote(BITEXT, [AT_HYPHENS], Workers(threads=1))
    assert unpack_links(voted) == unpack_links(link_by_view(AT_HYPHENS, Workers(threads=1), "posterior"))
