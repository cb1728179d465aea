"""Small models with categories, for the tests of training them and of decoding with them."""

import functools
from pathlib import Path

import giati

DATA = Path(__file__).parent.parent / "data"
SPANISH_PATTERNS = DATA / "categories" / "es-en.txt"
CATEGORY_RECIPES = ("word", "phrase", "full", "cascade")

ROOMS = [("dos tres", "two three"), ("ciento doce", "one one two"), ("cuatro cero uno", "four oh one")]
DATES = [("tres de mayo", "May the third"), ("diez de abril", "April the tenth"), ("seis", "the sixth")]
TIMES = [("las dos y media", "half past two"), ("las cinco", "five"), ("la una en punto", "one o'clock")]
FRAMES = [
    ("la llave de la habitación {} , por favor", "the key to room {} , please", ROOMS),
    ("suba la maleta a la habitación {}", "take the suitcase up to room {}", ROOMS),
    ("me voy el {} por la mañana", "I leave on {} in the morning", DATES),
    ("tengo una reserva hasta el {}", "I have a booking until {}", DATES),
    ("llame a {}", "call at {}", TIMES),
]
HOTEL_PAIRS = [
    (source_frame.format(source), target_frame.format(target))
    for source_frame, target_frame, fillers in FRAMES
    for source, target in fillers
] * 3


@functools.cache
def hotel_model(recipe):
    options = {"categories": SPANISH_PATTERNS, "tokenize": "none", "keep_counts": True, "threads": 1}
    return giati.train(HOTEL_PAIRS, recipe=recipe, **options)


def train_with_patterns(folder, pairs, patterns, recipe="cascade", **options):
    """Train a model with the text of a pattern file, which is written to `folder`."""
    path = folder / "patterns.txt"
    path.write_text(patterns, "utf-8")
    return giati.train(pairs, recipe=recipe, categories=[path], threads=1, **options)
