"""Distillation: inferring a small, quick plain transducer, the student, from the translations of another model."""
