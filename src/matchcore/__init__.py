"""Stable splits in matching markets: exact, with proofs that anyone can check.

The public names are listed in __init__.pyi. Each is loaded on first use, so that the command line starts quickly.
"""

import lazy_loader

from matchcore import api, hooks
from matchcore.version import __version__

hooks.register(api.load_conveniences)
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
