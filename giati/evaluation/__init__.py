"""Scoring output against references: translations, n-best lists, word alignments and word lists."""
