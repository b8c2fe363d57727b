"""The files round a GMNS network. The spec defines no demand or class, so each tool has its own."""
