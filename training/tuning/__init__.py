"""Tuning: fitting the weights of a model's features, and how hard it searches, on held-out pairs (the dev set).

`weights` is the entry for a model's first pass and `second_pass` for its second. Both run the loop in `loop`.
"""
