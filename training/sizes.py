"""The sizes of corpus, in source words, at which training changes its ways."""

# A smaller model is small as it is, and keeps every n-gram, phrase and digit.
TINY_TEXT = 20_000
# A smaller corpus keeps long phrase pairs that were seen once.
SMALL_TEXT = 100_000
# In a smaller corpus so many words are rare that their letters and pieces are worth learning from, and memory is no
# concern.
MEDIUM_TEXT = 1_000_000
# Above this, n-grams of order 3 and more that were seen once are pruned unless told otherwise.
LARGE_TEXT = 5_000_000
