"""The built-in stopping criteria, each a plugin of its own."""
