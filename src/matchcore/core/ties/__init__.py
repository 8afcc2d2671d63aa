"""Ties among best matchings: whether there are any, and the choice among them."""
