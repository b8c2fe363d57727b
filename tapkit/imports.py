"""Imports that need care."""

import importlib
import sys


def import_igraph_lightly() -> None:
    """igraph imports matplotlib if it can, for drawing. That takes longer than a small run."""
    if "matplotlib" not in sys.modules:
        sys.modules["matplotlib"] = None  # type: ignore[assignment]
        try:
            importlib.import_module("igraph")
        finally:
            del sys.modules["matplotlib"]
