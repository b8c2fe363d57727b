"""Results and comparisons, stored in folders and read back."""
