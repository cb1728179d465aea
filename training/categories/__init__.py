"""Training with categories: reading the user's bilingual patterns, and labelling the corpus with their matches.

`decoding/categories` defines patterns and labels. `memory_index` serves the translation memory of the `cascade` recipe.
"""
