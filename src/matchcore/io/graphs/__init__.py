"""Graph formats. Each is read here, since networkx turns decimals into floats and refuses repeated labels."""
