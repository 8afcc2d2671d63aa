"""A page for each party, with nothing of the deals that it has no part in."""
