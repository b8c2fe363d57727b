"""The built-in line searches, each a plugin of its own."""
