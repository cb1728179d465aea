"""Inferring a plain transducer from another model's translations."""
