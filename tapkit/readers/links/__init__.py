"""The one link reader: from a table in any format and dialect to a network's columns.

Every choice made here is recorded in `Reading.chosen`, with the option that overrides it.
"""
