"""A bench for researchers: generate games, enumerate them, and search them for counterexamples."""

from matchcore.research.generators import generate

__all__ = ["generate"]
