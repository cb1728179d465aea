"""Explaining why a model translated as it did, for `Model.explain`, `giati decode --explain` and the served page.

`explanation` builds an explanation, whose data is defined in `fields`. `terminal` and `html_view` present it.
"""
