"""Confidence: an estimate, from 0 to 1, of the chrF that a translation would get against a person's.

`training/tuning/confidence.py` fits the curves that this package applies.
"""
