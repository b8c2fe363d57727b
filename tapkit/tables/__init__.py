"""From the bytes of a file to a table of cells. It knows nothing of roads or trips."""
