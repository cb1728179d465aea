"""Learning what `decoding/forms` needs to guess at word forms that training never saw. `building.py` is the way in."""
