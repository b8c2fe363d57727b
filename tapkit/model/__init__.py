"""The problem as users state it: a network and its demand, with their own ids."""
