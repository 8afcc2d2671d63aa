"""A bench for researchers: generate games, enumerate them, and search them for counterexamples."""

from matchcore.research.generators import generate
from matchcore.research.source_text import as_python
from matchcore.research.sources import random_games, small_games
from matchcore.research.sweeps import Search, search, sweep

__all__ = ["Search", "as_python", "generate", "random_games", "search", "small_games", "sweep"]
