"""The public networks of Transportation Networks for Research, fetched into a cache."""
