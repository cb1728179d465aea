"""`giati review`: going through a project's drafts, and carrying out what a person decides about each."""
