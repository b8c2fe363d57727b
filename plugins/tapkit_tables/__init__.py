"""Table formats. Each imports its library only when a file needs it."""
