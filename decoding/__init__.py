"""Searching a model: options, beam search, n-best lists, rescoring and serving."""
