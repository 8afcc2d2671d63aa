"""The least core: the splits whose largest excess ε is least."""
