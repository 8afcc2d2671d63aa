"""Questions about the core: value, worst coalition, subsidy, optimising, least core."""
