"""The checks that every translation passes: one module for each kind of fault. `checker.py` runs them all."""
