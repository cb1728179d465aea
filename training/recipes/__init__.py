"""The builders of the recipes. Each module's `build(job, bitext)` estimates one kind of model from an aligned corpus.

Start with `plain.py`, which is the method of the GIATI paper.
"""
