"""GMNS folders. The spec defines no demand, delay or centroid, so each tool has its dialect.

Every choice made here is recorded in `Reading.chosen`, with the option that overrides it.
"""

from tapkit.readers.gmns.folder import draft_gmns, is_gmns

__all__ = ["draft_gmns", "is_gmns"]
