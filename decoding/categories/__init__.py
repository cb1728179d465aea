"""Translating with bilingual patterns: categories and translation memory (Vogel and Ney 2000).

A *pattern* such as `DATE # el DAY de MONTH # MONTH the DAY` has a *label*, which names its category, a source and a
target. Its source may hold other labels, so patterns nest. `grammar` holds them, `chart` finds their matches, and
`matching` is the way to call that. Two decoders use the matches: `labelled`, for a model that was trained with labels
in place of words, and `cascade`, for the recipe of that name. `docs/categories.md` is the user's guide.
"""
