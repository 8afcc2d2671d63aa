"""The verdict on the core, and the least subsidy."""
