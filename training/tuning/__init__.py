"""Fitting weights on a dev set."""
