"""Even shares of the pairs' weights: the least side payments in total, and then the least distance from halves."""
