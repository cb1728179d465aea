"""Step 1 of the method, labelling: from aligned pairs to strings of extended symbols.

An *extended symbol* is a few source words with the target words that translate them. It *reads* its source half and
*writes* its target half.
"""
