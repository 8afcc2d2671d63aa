"""Questions about a core that is not empty: ranges, optima, vertices and nearest points."""
