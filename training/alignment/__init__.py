"""Word alignment, which comes before the method's three steps: finding which words of a pair translate each other."""
