"""A run's result, and the folder that stores it."""
