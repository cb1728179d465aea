"""Layout and syntax are not language: taking them off a line, and putting them back round its translation."""
