"""Translating with a trained model: the searches, the second pass, the checks of a translation, and the server."""
