"""The built-in delay functions, each a plugin of its own. In all of them u = flow / capacity."""
