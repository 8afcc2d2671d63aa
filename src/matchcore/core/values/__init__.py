"""What a coalition earns, and which coalition gains most by leaving a split."""
