"""Learning from a corpus what the checks of `decoding/checks` need to know about its words."""
