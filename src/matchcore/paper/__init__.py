"""The constructions of Sanità and Verberk, "A Note on the Core of 2-Matching Games", in the paper's names.

They share nothing with the default method but the matching kernel and the LP solver, so each checks the other.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
