"""The roles that plugins fill, and how their components are registered, found and built."""
