"""The *tryout*: a model that has just been made translates a sample, and its score is logged.

A score that is far too low gets a warning with the likely cause. A tryout never changes the model or stops the run.
"""
