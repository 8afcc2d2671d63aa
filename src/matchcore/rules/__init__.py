"""Named splits, one to a file, and `solve`, which picks among them."""
