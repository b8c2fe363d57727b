"""The convex program that the loop solves: a plain graph, its costs, and points on it."""
