"""The sizes of corpus, in source words, at which training changes its defaults."""

# Below this, a model is small as it is, so it keeps every n-gram and phrase, and its numbers are not rounded.
TINY_TEXT = 20_000
# Below this, a model keeps long phrase pairs that were seen only once.
SMALL_TEXT = 100_000
# Below this, so many words are rare that their letters and pieces are worth learning from, and memory is no concern.
MEDIUM_TEXT = 1_000_000
# Above this, n-grams are pruned by `LARGE_TEXT_THRESHOLDS` unless the user says otherwise.
LARGE_TEXT = 5_000_000
# By order, the count at or below which an n-gram is dropped: from order 3 up, those that were seen once.
LARGE_TEXT_THRESHOLDS = (0, 0, 1)
