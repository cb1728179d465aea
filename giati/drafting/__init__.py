"""`giati fill`: drafting what each language of a project lacks, with a model learnt from its own strings."""
