"""Learning to translate word forms that were never seen."""
