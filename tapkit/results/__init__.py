"""What runs yield, as plain data."""
