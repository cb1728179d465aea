"""One file a system. `plain.py` is the paper."""
