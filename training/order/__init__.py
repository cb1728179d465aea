"""Learning the order of the target from the links of a corpus."""
