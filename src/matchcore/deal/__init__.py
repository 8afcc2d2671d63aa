"""From a split to a deal: whole units, contracts, explanations, and what a change would do."""
