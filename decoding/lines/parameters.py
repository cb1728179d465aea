"""The constants that say how hard giati tries to mend a translation that has failed a check.

All were set by hand, as a balance of time against the faults that remain. `benchmarks/rules.py` measures their worth.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class LadderParameters:
    """The lengths of the lists in which a sound translation is looked for, and how it is chosen."""

    # How far down a sentence's list to look for a translation with no fault. It is short, since forcing comes next.
    mending_list: int = 12
    # How far down to look for sound alternatives, or for a sound text of a whole line. Forcing cannot mend those.
    long_list: int = 40
    # A sentence or a line with more tokens than this gets no such lists, which would take long.
    most_tokens_for_lists: int = 200
    # How much lower a translation may score, in natural logs, for each slight fault that it is free of.
    slight_fault_cost: float = 2.0
    # How many translations of a word by itself are looked at, to find one that loses and invents nothing.
    translations_alone: int = 20
    # How many of those a forced word may become, so that the language model can still choose its inflection.
    forced_choices: int = 3


LADDER = LadderParameters()
