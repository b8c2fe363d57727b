"""The TNTP format: `<TAG> value` lines, `~` comments, then rows."""
