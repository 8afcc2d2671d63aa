"""Named splits, one to a module, and the table of them."""
