"""The core as a linear program over the payoffs."""
