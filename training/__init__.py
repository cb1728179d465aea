"""Making a model: alignment, labelling, estimation, tuning and recipes."""
