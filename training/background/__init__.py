"""Learning from a *background* corpus beside the *main* one, whose usage wins.

The background teaches the words and phrases that the main corpus lacks. Two things keep it from outvoting the main
corpus, however large it is. `conflicts.py` hides whatever in it goes against the main corpus's terms and habits.
`features.py` tells the search what the main corpus has, and tuning on held-out main pairs decides how much that counts.
"""
