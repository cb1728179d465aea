"""Numba and flat-array tools. Nothing here is about translation."""
