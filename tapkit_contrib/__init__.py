"""Further directions that the paper reviews, written against the public API alone."""
