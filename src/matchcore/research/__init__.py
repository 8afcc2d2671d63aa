"""A bench for researchers: generate games, enumerate them, and search them for counterexamples."""

from matchcore.research.exchange import CoalitionTable, characteristic_function, coalition_table
from matchcore.research.generators import generate
from matchcore.research.source_text import as_python
from matchcore.research.sources import Games, random_games, small_games
from matchcore.research.splits import sample_splits
from matchcore.research.sweeps import Search, search, sweep

__all__ = [
    "CoalitionTable",
    "Games",
    "Search",
    "as_python",
    "characteristic_function",
    "coalition_table",
    "generate",
    "random_games",
    "sample_splits",
    "search",
    "small_games",
    "sweep",
]
