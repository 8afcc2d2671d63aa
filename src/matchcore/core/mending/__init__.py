"""Pairs to forbid and players to leave out, so that the core is not empty."""
