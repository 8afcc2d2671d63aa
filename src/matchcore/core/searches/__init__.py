"""Branching and integer programs, for what one matching cannot settle."""
