"""Learn a finite-state translator from parallel text by grammatical inference."""

import os

__version__ = "0.1.0"

# In a checkout, decoding/ and training/ lie beside this package instead of inside it.
_here = os.path.dirname(os.path.abspath(__file__))
if not os.path.isdir(os.path.join(_here, "decoding")):
    __path__.append(os.path.dirname(_here))
