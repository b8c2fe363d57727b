"""From files to a `Problem`."""
