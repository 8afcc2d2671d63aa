"""Games with quantities: the best trade of each period, its prices, and the model that rules ask."""
